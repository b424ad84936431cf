"""The search for δ, against all the points of small problems."""

import numpy as np
import pytest

import frpexp
from frpexp.dialogues import Dialogue
from frpexp.generators.drawing import generate


def attainable_ratios(problem):
    """Δ at every point whose memberships no other point beats."""
    program = frpexp.prepare(problem)
    points = np.indices((program.upper + 1).astype(int)).reshape(program.n, -1).T.astype(float)
    points = points[program.feasible(points)]
    grades = np.column_stack(
        [membership(membership.criterion.score(points)) for membership in program.memberships]
    )
    grades = grades[np.lexsort((-grades[:, 1], -grades[:, 0]))]
    first, second = grades[grades[:, 1] >= np.maximum.accumulate(grades[:, 1])].T
    return second[first > 0] / first[first > 0]


def searched(problem, ratio, method="exact"):
    dialogue = Dialogue(problem, method, changes={"decision.ratio": list(ratio)})
    dialogue.auto()
    return dialogue


@pytest.mark.parametrize("model", ["probability", "possibility_fractile"])
def test_the_search_ends_in_the_range_exactly_when_some_point_is_in_it(model):
    rng, outcomes = np.random.default_rng(2), set()
    for number in range(5):
        problem = generate("two_level", number, n=4, upper=6, m=3, model=model, conflict=0.8)
        ratios = attainable_ratios(problem)
        for low in rng.uniform(0.1, 1.6, 4):
            high = low + rng.choice([0.01, 0.2])
            dialogue = searched(problem, (low, high))
            exists = bool(((low <= ratios) & (ratios <= high)).any())
            assert (low <= (dialogue.rounds[-1].ratio or -1) <= high) == exists
            assert dialogue.notes[-1].startswith("No δ gives") != exists
            outcomes.add(exists)
    assert outcomes == {True, False}


def test_a_jump_is_shown_by_the_two_points_on_its_sides(examples):
    file = examples / "two-level-probability.yaml"
    ratios = attainable_ratios(file)
    text = searched(file, (0.7, 0.74)).notes[-1]
    assert f"jump over it, from Δ = {ratios[ratios > 0.74].min():.6g}" in text
    assert f"to Δ = {ratios[ratios < 0.7].max():.6g}" in text


@pytest.mark.parametrize(
    ("ratio", "reason"), [((0, 0.001), "the most that can be met"), ((1e4, 1e5), "No δ gives")]
)
def test_a_range_beyond_every_point_is_out_of_reach(ratio, reason, examples):
    assert reason in searched(examples / "two-level-probability.yaml", ratio).notes[-1]


def test_a_heuristic_proves_no_jump(examples):
    dialogue = searched(examples / "two-level-probability.yaml", (0.7, 0.74), "ga")
    assert "which is no proof" in dialogue.notes[-1]


def test_continuous_variables_reach_a_narrow_range(examples):
    dialogue = searched(examples / "nematian.yaml", (0.5, 0.501))
    assert 0.5 <= dialogue.rounds[-1].ratio <= 0.501
