"""Evaluations a second of `ga` against pymoo's GA, and how close the papers' parameters come on mknapcb1."""

import time
from statistics import mean
from typing import Any

import numpy as np

import frpexp
from benchmarks.chu_beasley import chu_beasley
from benchmarks.common import Line, Skipped
from frpexp.generators.drawing import generate

SIZES = ((100, 5), (100, 30), (250, 10), (500, 5), (500, 30))


def measure(quick: bool) -> list[Line]:
    try:
        import pymoo  # noqa: F401
    except ImportError:
        raise Skipped("pymoo is not installed; it is in the `bench` extra") from None
    lines = [_rates(n, m, 1 if quick else 3) for n, m in (SIZES[:: len(SIZES) - 1] if quick else SIZES)]
    try:
        return [*lines, _quality(quick)]
    except Skipped:
        return lines


def _rates(n: int, m: int, count: int) -> Line:
    """Our rate is over the whole run, with its relaxation and its rechecks."""
    problems = [generate("binary_knapsack", k, n=n, m=m) for k in range(count)]
    results = [frpexp.solve(problem, "ga") for problem in problems]
    ours = sum(each.notes["evaluations"] for each in results) / sum(each.runtime for each in results)
    advised, bare = (mean(_pymoo_rate(each, distinct) for each in problems) for distinct in (True, False))
    return Line(
        f"`ga`, evaluations a second, n = {n}, m = {m}",
        f"{ours:,.0f}",
        f"pymoo: {advised:,.0f} ({bare:,.0f} if it keeps duplicates)",
        f"{ours / advised:.0f}× ({ours / bare:.0f}×)",
    )


def _pymoo_rate(problem: frpexp.Problem, distinct: bool) -> float:
    """The operators that pymoo's manual gives for 0-1 variables, on a vectorised problem."""
    from pymoo.algorithms.soo.nonconvex.ga import GA
    from pymoo.core.problem import Problem
    from pymoo.operators.crossover.pntx import TwoPointCrossover
    from pymoo.operators.mutation.bitflip import BitflipMutation
    from pymoo.operators.sampling.rnd import BinaryRandomSampling
    from pymoo.optimize import minimize

    program = frpexp.prepare(problem)
    profits, weights = program.aim.guide(), program.matrix.toarray()

    class Knapsack(Problem):
        def _evaluate(self, points: Any, out: dict[str, Any], *_: Any, **__: Any) -> None:
            x = np.asarray(points, dtype=float)
            out["F"], out["G"] = -(x @ profits), x @ weights.T - program.row_upper

    knapsack = Knapsack(n_var=program.n, n_obj=1, n_ieq_constr=len(weights), xl=0, xu=1, vtype=bool)
    operators = {
        "sampling": BinaryRandomSampling(),
        "crossover": TwoPointCrossover(),
        "mutation": BitflipMutation(),
    }
    algorithm = GA(pop_size=100, eliminate_duplicates=distinct, **operators)
    minimize(knapsack, algorithm, ("n_gen", 2), seed=0)
    began = time.perf_counter()
    result = minimize(knapsack, algorithm, ("n_gen", 100), seed=0)
    return float(result.algorithm.evaluator.n_eval / (time.perf_counter() - began))


def _quality(quick: bool) -> Line:
    instances = chu_beasley(1)[:: 10 if quick else 1]
    results = [frpexp.solve(each.problem, "ga") for each in instances]
    distance = mean(each.gap(result.objective) for each, result in zip(instances, results, strict=True))
    return Line(
        f"`ga` with the papers' parameters, mknapcb1 ({len(instances)}): mean gap to the best known",
        f"{distance:.3%} in {mean(each.runtime for each in results):.2f} s an instance",
        "limit 1%",
        "met" if distance <= 0.01 else "missed",
    )
