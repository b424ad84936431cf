"""The shipped examples give their known answers."""

import numpy as np
import pytest

import frpexp
from frpexp.methods.exact.payoff import payoff_table

REFERENCE, DELTA = "decision.reference", "decision.min_satisfaction"
INTEGER = [
    ("sakawa", {}, 0.505952, "0100000100", {"memberships": [0.506, 0.575, 0.542]}),
    ("sakawa", {REFERENCE: [1, 1, 0.7]}, 0.599583, "0101000110", {"memberships": [0.664, 0.618, 0.3]}),
    ("sakawa", {REFERENCE: [1, 0.8, 0.7]}, 0.608236, "1000100110", {"memberships": [0.608, 0.417, 0.331]}),
    ("necessity-fractile", {}, 225.216245, "011010010110", {}),
    ("hybrid-misses", {}, 0.607766, "000010111111", {}),
    ("unlikely-target", {}, 0.444040, "440024", {}),
    ("two-level-probability", {}, 0.640525, "432011", {}),
    ("two-level-probability", {DELTA: 0.7}, 0.591624, "141032", {"ratio": 0.835}),
    ("two-level-probability", {DELTA: 0.8}, 0.556681, "342011", {"ratio": 0.669}),
    ("two-level-fractile", {}, 0.988747, "000131", {"criteria": [249.985, 184.733]}),
]
CONTINUOUS = [
    ("nematian", {}, 0.630923, [4.0063, 2.2333], [115.339, 146.951]),
    ("nematian", {"model": "mean_value"}, 1, [7.9118, 2.1471], [217.081, 293.235]),
    ("nematian-fuzzy", {}, 1, [6.1280, 2.7134], [211.822, 255.488]),
]


@pytest.mark.parametrize("backend", ["auto", "scip"])
@pytest.mark.parametrize(("name", "changes", "objective", "x", "more"), INTEGER)
def test_integer_examples(examples, backend, name, changes, objective, x, more):
    result = frpexp.solve(examples / f"{name}.yaml", changes=changes, parameters={"backend": backend})
    assert result.status == "optimal"
    assert result.objective == pytest.approx(objective, abs=6e-7)
    assert "".join(f"{value:g}" for value in result.x) == x
    for field, expected in more.items():
        assert getattr(result, field) == pytest.approx(expected, abs=6e-4)


@pytest.mark.parametrize(("name", "changes", "objective", "x", "criteria"), CONTINUOUS)
def test_continuous_examples(examples, name, changes, objective, x, criteria):
    result = frpexp.solve(examples / f"{name}.yaml", changes=changes)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(objective, abs=6e-7)
    assert result.x == pytest.approx(x, abs=6e-5)
    assert result.criteria == pytest.approx(criteria, abs=6e-4)


def test_payoff_table_of_nematians_plan(examples):
    table = payoff_table(frpexp.read_problem(examples / "nematian.yaml"))
    assert table.best == pytest.approx([116.0045, 154.0448], abs=6e-5)
    assert table.worst == pytest.approx([114.2023, 134.8234], abs=6e-5)


def test_sakawas_example_has_368_points_and_the_stated_expected_ranges(examples):
    program = frpexp.prepare(examples / "sakawa.yaml")
    points = (np.arange(1024)[:, None] >> np.arange(10)) & 1
    valid = points[program.feasible(points)]
    expected = valid @ np.array([each.coefficients.center for each in program.problem.objectives]).T
    assert len(valid) == 368
    assert expected.min(axis=0).tolist() == [-13, -13, 1]
    assert expected.max(axis=0).tolist() == [-0.5, 29, 28]


def test_normal_right_hand_sides_give_the_limits_that_kato_and_sakawa_print():
    means = [6753, -3588, 5534, 10225, -2837, 6122, 3169, 5811, 7565, -1433]
    stds = [20, 50, 25, 80, 15, 30, 70, 100, 120, 30]
    confidences = [0.95, 0.80, 0.85, 0.90, 0.90, 0.85, 0.85, 0.95, 0.80, 0.95]
    printed = [6720.10, -3630.08, 5508.09, 10122.48, -2856.22, 6090.91, 3096.45, 5646.51, 7464.01, -1482.35]
    rows = [
        {"coefficients": [1], "rhs": {"center": mean, "std": std}, "confidence": confidence}
        for mean, std, confidence in zip(means, stds, confidences, strict=True)
    ]
    objectives = [{"sense": "max", "coefficients": [1]}]
    problem = frpexp.Problem(
        model="mean_chance", variables={"count": 1}, objectives=objectives, constraints=rows
    )
    assert frpexp.prepare(problem).row_upper == pytest.approx(printed, abs=0.005)
