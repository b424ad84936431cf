"""Checking, changing and writing out a problem."""

import json
import re

import numpy as np
import pytest
from scipy import sparse

import frpexp

C = "objectives.0.coefficients"
BAD = [
    ({"objectives.0.sence": "max"}, "objectives[0].sence: unknown key; did you mean 'sense'?"),
    ({"model": "mean_chanse"}, "did you mean 'mean_chance'?"),
    ({"format": 2}, "format: this frpexp reads format 1"),
    ({f"{C}.center": [1, 2, 3]}, "objectives[0].coefficients.center: expected 2 numbers, got 3"),
    ({f"{C}.center.1": float("nan")}, "center[1]: expected a finite number, got NaN"),
    ({f"{C}.center.1": "many"}, "center[1]: expected a number, got 'many'"),
    ({f"{C}.std": [1, -2]}, "coefficients.std[1]: must not be negative"),
    ({f"{C}.left": -1}, "coefficients.left: must not be negative"),
    ({f"{C}.covariance": [[1, 0], [0, 1]]}, "give 'std' or 'covariance', not both"),
    ({f"{C}.std": None, f"{C}.covariance": [[1, 0.5], [0.4, 1]]}, "covariance: not symmetric: [0][1] is 0.5"),
    ({f"{C}.std": None, f"{C}.covariance": [[1, 2], [2, 1]]}, "covariance: not positive semidefinite"),
    ({f"{C}.std": None, f"{C}.covariance": [[0, 1], [1, 9]]}, "covariance: not positive semidefinite"),
    ({"constraints.1.confidence": 1}, "constraints[1].confidence: must be in (0, 1), got 1"),
    (
        {"constraints.1.confidence": None},
        "constraints[1]: a row with a random part needs the key 'confidence'",
    ),
    ({"constraints.0.sense": "=="}, "constraints[0]: a random equality"),
    ({"constraints.0.rhs": {"distribution": "norm"}}, "the coefficients must not be random"),
    ({"constraints.0.rhs": {"distribution": {"name": "gama"}}}, "did you mean 'gamma'?"),
    ({"constraints.0.rhs": {"distribution": {"name": "gamma", "a": -1}}}, "outside the parameter range"),
    ({"objectives.1.goal": {"zero": 5, "one": 1}}, "objectives[1].goal: the goal points the wrong way"),
    ({"objectives.1.goal": {"zero": 1, "one": 5, "half": 7}}, "goal.half: must lie strictly between"),
    ({"objectives.1.goal": {"points": [[0, 0], [1, 1], [2, 0.5]]}}, "it must be monotone"),
    ({"objectives.1.probability_goal": {"zero": 50, "one": 90}}, "a probability lies in [0, 1]"),
    ({"objectives.0.level": 0}, "objectives[0].level: must be in (0, 1]"),
    ({"model": "probability"}, "objectives[0]: the model 'probability' needs the key 'target'"),
    ({"model": "linear"}, "does not take 'std' here; the models that do: mean_value, mean_chance"),
    ({f"{C}.factor": {"center": [1, 1], "distribution": "norm"}}, "does not take 'factor'"),
    ({"variables.lower": -1}, "a spread multiplies A, which must then be non-negative"),
    ({"variables.upper": [3, -1]}, "B has no value between lower 0 and upper -1"),
    ({"variables.names": ["A", "A"]}, "'A' is given 2 times"),
    ({"variables.count": 10**9}, "variables.count: expected a whole number in [1, 1e+07]"),
    ({"decision.reference": [1]}, "decision.reference: expected 2 numbers, got 1"),
    ({"decision.min_satisfaction": 70}, "decision.min_satisfaction: must be in [0, 1]"),
    ({"objectives.2.level": 1}, "cannot set 'objectives.2.level': there is no item 2"),
    ({"objectives.proft.level": 1}, "did you mean 'profit'?"),
]


@pytest.fixture
def plan(examples):
    return frpexp.read_problem(examples / "nematian.yaml")


@pytest.mark.parametrize(("changes", "message"), BAD)
def test_a_mistake_is_named_with_its_place(plan, changes, message):
    with pytest.raises(frpexp.InputError, match=re.escape(message)):
        plan.changed(changes)


def test_a_path_reaches_by_index_name_or_star_and_leaves_the_original(plan):
    changed = plan.changed(
        {"objectives.*.confidence": 0.8, "objectives[1].constant": 2, "constraints.resource 2.rhs.std": 1}
    )
    assert [(each.confidence, each.constant) for each in changed.objectives] == [(0.8, 0), (0.8, 2)]
    assert changed.constraints[1].rhs.std == [1]
    assert plan.changed({"name": "again"}).objectives[0].confidence == 0.9


def test_setting_one_decision_replaces_the_other(plan):
    decided = plan.changed({"decision.reference.1": 0.5})
    assert decided.to_dict()["decision"] == {"reference": [1, 0.5]}
    assert decided.changed({"decision.min_satisfaction": 0.7}).to_dict()["decision"] == {
        "min_satisfaction": 0.7
    }


def test_arrays_sparse_blocks_and_loose_spelling_give_one_program():
    rows = np.array([[1.0, 0, 2], [0, 3, 0]])
    gains = np.array([3, 1, 2])
    by_array = frpexp.Problem(
        variables={"Count": 3, "Type": "Binary"},
        objectives=[{"sense": "Maximize", "coefficients": gains}],
        constraints=[{"coefficients": sparse.csr_array(rows), "sense": ["≤", "≥"], "rhs": np.array([2, 1])}],
    )
    gains[:] = 0
    for problem in (by_array, frpexp.Problem.from_dict(json.loads(json.dumps(by_array.to_dict())))):
        program = frpexp.prepare(problem)
        assert (program.matrix.toarray() == rows).all()
        assert (program.row_lower.tolist(), program.row_upper.tolist()) == ([-np.inf, 1], [2, np.inf])
        assert frpexp.solve(problem).objective == 4
