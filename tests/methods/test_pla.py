"""The piecewise linear approximation."""

import numpy as np
import pytest
from scipy.stats import norm

import frpexp

TABLE_4 = {
    "A": [0, 2, 4, 6],
    "B": [0, 2, 4],
    "profit": [0, 5, 10, 15, 20, 25],
    "quality": [0, 5, 10, 15, 20],
    "resource 1": [4, 8, 12],
    "resource 2": [5, 10, 15],
}
EXACT = [115.339361, 146.950653]


@pytest.mark.parametrize("backend", ["cbc", "highs"])
def test_nematians_breakpoints_give_the_known_point_with_sos_sets_and_with_binaries(examples, backend):
    goals = {
        "objectives.profit.goal": {"zero": 112.4509, "one": 114.9417},
        "objectives.quality.goal": {"zero": 146.3167, "one": 150.0315},
    }
    parameters = {"breakpoints": TABLE_4, "backend": backend}
    result = frpexp.solve(examples / "nematian.yaml", "pla", changes=goals, parameters=parameters)
    assert result.x == pytest.approx([4.1636, 2.1188], abs=1e-4)
    a, b = result.x
    assert result.criteria[0] == pytest.approx(19.5 * a + 29.25 * b - norm.ppf(0.9) * np.hypot(5 * a, 4 * b))
    assert (result.status, result.bound) == ("feasible", None)


def test_32_segments_come_within_a_thousandth(examples):
    result = frpexp.solve(examples / "nematian.yaml", "pla", parameters={"segments": 32})
    assert result.criteria == pytest.approx(EXACT, rel=1e-3)


def test_a_tolerance_refines_a_coarse_start(examples):
    coarse = frpexp.solve(examples / "nematian.yaml", "pla", parameters={"segments": 2})
    refined = frpexp.solve(examples / "nematian.yaml", "pla", parameters={"segments": 2, "tolerance": 1e-6})
    assert coarse.criteria != pytest.approx(EXACT, rel=1e-3)
    assert refined.criteria == pytest.approx(EXACT, rel=1e-5)


def one_row(kind, risk):
    return frpexp.Problem(
        model="mean_chance",
        variables={"count": 2, "type": kind, "upper": 10},
        objectives=[{"sense": "max", "coefficients": [3, 2]}],
        constraints=[{"coefficients": {"center": [2, 1], **risk}, "rhs": 20, "confidence": 0.95}],
    )


@pytest.mark.parametrize("kind", ["continuous", "integer"])
def test_a_point_that_breaks_the_true_constraint_is_not_passed_on(kind):
    """One long chord of σ² understates σ so much that the approximation's own optimum is invalid."""
    parameters = {"breakpoints": {"c1": [0, 200]}, "segments": 10}
    result = frpexp.solve(one_row(kind, {"std": [1, 1]}), "pla", parameters=parameters)
    assert result.status == "feasible"
    assert 0 < result.x @ [2, 1] + norm.ppf(0.95) * np.hypot(*result.x) <= 20 + 1e-6


def test_a_singular_covariance_is_made_separable():
    problem = one_row("continuous", {"covariance": [[1, -2], [-2, 4]]})
    approximate = frpexp.solve(problem, "pla", parameters={"tolerance": 1e-5})
    assert approximate.objective == pytest.approx(frpexp.solve(problem).objective, rel=1e-3)


def test_breakpoints_for_an_unknown_name_are_refused(examples):
    result = frpexp.solve(examples / "nematian.yaml", "pla", parameters={"breakpoints": {"profti": [0, 9]}})
    assert result.status == "unsupported"
    assert "did you mean 'profit'" in result.message
