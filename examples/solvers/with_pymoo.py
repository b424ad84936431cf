"""pymoo's genetic algorithm as a method. It takes every model, since it only evaluates points."""

import numpy as np
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination
from pymoo.operators.crossover.ux import UniformCrossover
from pymoo.operators.mutation.bitflip import BitflipMutation
from pymoo.operators.sampling.rnd import BinaryRandomSampling

import frpexp


class Adapter(Problem):
    """pymoo minimises F subject to G ≤ 0."""

    def __init__(self, program):
        super().__init__(n_var=program.n, n_obj=1, n_ieq_constr=1, xl=0, xu=1, vtype=bool)
        self.program = program

    def _evaluate(self, points, out, *args, **kwargs):
        out["F"] = self.program.objective(points) * (-1 if self.program.sense == "max" else 1)
        out["G"] = self.program.violation(points)


def genetic(program, run, *, population: int = 100):
    """pymoo's GA with uniform crossover and bit flips."""
    if not program.integer.all() or np.any(program.lower < 0) or np.any(program.upper > 1):
        raise frpexp.Unsupported("these operators are for 0-1 variables")
    algorithm = GA(
        population, BinaryRandomSampling(), crossover=UniformCrossover(), mutation=BitflipMutation()
    )
    algorithm.setup(Adapter(program), termination=NoTermination(), seed=int(run.rng.integers(2**31)))
    # pymoo ends the search itself once it can breed nothing new.
    while algorithm.has_next() and run.remaining > 0:
        algorithm.next()
        if program.feasible(best := algorithm.opt[0].X):
            run.offer(best)
    run.note(evaluations=algorithm.evaluator.n_eval)
