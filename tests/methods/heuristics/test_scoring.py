"""The compiled score against the program's own."""

import numpy as np
import pytest
from numba import njit

import frpexp
from frpexp.methods.heuristics.scoring import aim_of, score
from frpexp.program.compiled_form import SLOPE
from tests import oracle


@njit
def scores_of(aim, numbers):
    return [score(aim, row) for row in numbers]


def compiled_scores(program, points):
    aim, forms = aim_of(program)
    return np.array(
        scores_of(aim, np.array([np.concatenate([form.at(x) for form in forms]) for x in points]))
    )


def some_points(program):
    drawn = np.random.default_rng(0).integers(program.lower, program.upper + 1, (40, program.n))
    return np.vstack([np.zeros(program.n), drawn])


@pytest.mark.parametrize("seed", range(48))
def test_it_agrees_with_the_program_for_every_model_and_decision(seed):
    program = frpexp.prepare(frpexp.Problem.from_dict(oracle.draw(seed)))
    points = some_points(program)
    ours = np.maximum(compiled_scores(program, points), program.aim.span[0])
    assert program.aim.value_of(ours) == pytest.approx(program.objective(points), rel=1e-9, abs=2e-5)


@pytest.mark.parametrize("name", ["two-level-probability.yaml", "sakawa.yaml"])
def test_a_reversed_criterion_has_the_opposite_score(name, examples):
    program = frpexp.prepare(examples / name)
    points, criterion = np.random.default_rng(0).integers(1, 3, (20, program.n)), program.criteria[0]
    reversed_scores = compiled_scores(program.aiming_at(criterion.reversed()), points)
    assert reversed_scores == pytest.approx(-criterion.score(points.astype(float)))


def test_where_a_membership_is_zero_the_score_still_shows_the_way_up():
    objectives = [
        {"sense": "max", "coefficients": [1, 0], "goal": {"zero": 50, "one": 60}},
        {"sense": "max", "coefficients": [0, 1], "goal": {"zero": 0, "one": 1}},
    ]
    program = frpexp.prepare(frpexp.Problem(variables={"count": 2, "type": "integer"}, objectives=objectives))
    scores = compiled_scores(program, np.array([[x, 1.0] for x in range(51)]))
    assert (np.diff(scores) > 0).all()
    assert scores.min() >= -SLOPE
