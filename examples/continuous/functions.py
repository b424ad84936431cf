"""Continuous test functions in a box, with SciPy's differential evolution and pymoo's PSO as methods."""

from typing import Literal

import numpy as np
from pymoo.algorithms.soo.nonconvex.pso import PSO
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination
from scipy.optimize import differential_evolution

import frpexp

FUNCTIONS = {
    "sphere": lambda z: z @ z,
    "rosenbrock": lambda z: np.sum(100 * ((z[:-1] + 1) ** 2 - (z[1:] + 1)) ** 2 + z[:-1] ** 2),
    "rastrigin": lambda z: np.sum(z**2 + 10 * (1 - np.cos(2 * np.pi * z))),
}


class Shifted:
    """A function whose minimum of 0 is moved to a random place in [−5, 5]ⁿ, so that the centre is no help."""

    sense = "min"
    best_known = 0.0
    solution_ndim = 1  # So a two-dimensional array is a batch of solutions.

    def __init__(self, function, optimum):
        self._function, self._optimum = function, optimum
        self.n = len(optimum)
        self.features = {"function": function, "n": self.n}

    def evaluate(self, x):
        if len(x) != self.n or np.abs(x).max() > 5:
            raise frpexp.Infeasible("not a point of the box")
        return FUNCTIONS[self._function](x - self._optimum)


def shifted(rng, *, function: Literal["sphere", "rosenbrock", "rastrigin"] = "sphere", n: int = 5):
    """A test function of n variables."""
    return Shifted(function, rng.uniform(-4, 4, n))


def evolution(instance, run, *, strategy: str = "best1bin", population: int = 15):
    """SciPy's differential evolution. `population` is a multiple of the number of variables."""
    differential_evolution(
        run.evaluate,
        [(-5, 5)] * instance.n,
        strategy=strategy,
        popsize=population,
        rng=run.rng,
        # The run's budget is the only stopping rule.
        callback=lambda intermediate_result: run.done,
        maxiter=10**9,
        tol=0,
        polish=False,
    )


def swarm(instance, run, *, particles: int = 25):
    """pymoo's particle swarm optimisation, which evaluates a whole swarm at a time."""

    class Box(Problem):
        def _evaluate(self, points, out):
            out["F"] = run.evaluate(points)

    algorithm = PSO(pop_size=particles)
    box = Box(n_var=instance.n, xl=-5.0, xu=5.0)
    algorithm.setup(box, termination=NoTermination(), seed=int(run.rng.integers(2**31)))
    while not run.done:
        algorithm.next()
