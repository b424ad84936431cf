"""`program.score` orders points as the objective does, and has a slope where that is flat."""

import numpy as np
import pytest

import frpexp
from frpexp.conformance.cases import cases


@pytest.mark.parametrize("case", [case for case in cases() if case.small], ids=lambda case: case.name)
def test_the_score_is_in_the_order_of_the_objective_and_parts_its_ties(case):
    program = case.program
    points = np.random.default_rng(0).integers(program.lower, program.upper + 1, (300, program.n))
    points = np.unique(points, axis=0)
    scores = program.score(points)
    values = program.objective(points) * (1 if program.sense == "max" else -1)
    assert np.isfinite(scores).all()
    assert scores[:5] == pytest.approx([program.score(x) for x in points[:5]])
    is_better = values[:, None] > values + 1e-9
    assert (scores[:, None] > scores)[is_better].all()
    for flat in (0, 1):
        if not program.is_linear and (values == flat).sum() > 10:
            assert len(set(scores[values == flat])) > 5


def climb(program, run):
    x = np.zeros(program.n)
    score = program.score(x)
    while not run.done and run.score <= 0:
        y, flips = x.copy(), run.rng.integers(program.n, size=2)
        y[flips] = 1 - x[flips]
        if (new_score := program.score(y)) > score and program.feasible(y):
            x, score = y, new_score
            run.offer(x)


def test_a_plain_hill_climber_leaves_the_plateau_of_a_degree():
    problems = [frpexp.generate("fuzzy_knapsack", number) for number in range(10)]
    assert sum(frpexp.solve(problem, climb, evaluations=5000).objective > 0 for problem in problems) >= 9
