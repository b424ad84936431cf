"""The relaxation hybrid."""

import numpy as np
import pytest
from scipy.optimize import linprog

import frpexp
from frpexp.generators.drawing import generate


def test_it_misses_the_optimum_of_the_example_and_does_not_claim_it(examples):
    result = frpexp.solve(examples / "hybrid-misses.yaml", "hybrid")
    assert result.status == "feasible"
    assert result.objective == pytest.approx(0.5712, abs=1e-4)
    assert result.bound > 0.607766


@pytest.mark.parametrize("number", range(3))
def test_its_nonconvex_relaxation_is_solved_globally(number):
    """√w is the least of its tangents, so the relaxation's optimum is the best of one LP for each γ."""
    program = frpexp.prepare(
        generate("fuzzy_knapsack", number, n=15, m=3, model="necessity_fractile", risk=0.8)
    )
    aim, rows = program.aim, program.inequalities()
    best = max(
        -linprog(aim.weight * aim.risk.variances / gamma - aim.gain, *rows, bounds=(0, 1)).fun
        - aim.weight * gamma / 4
        for gamma in 2 * np.sqrt(aim.risk.variances.sum()) * np.linspace(0.02, 1, 100)
    )
    assert best - 1e-6 <= frpexp.solve(program.problem, "hybrid").bound <= best * 1.0005


def test_a_core_of_every_variable_is_exact_and_a_small_one_is_not_called_optimal():
    problem = generate("binary_knapsack", 0, n=30, m=5)
    optimum = frpexp.solve(problem).objective
    whole, narrow = (frpexp.solve(problem, "hybrid", parameters={"core": core}) for core in (30, 0))
    assert (whole.status, whole.objective) == ("optimal", optimum)
    assert narrow.status == "feasible"
    assert narrow.objective <= optimum <= narrow.bound


def test_an_infeasible_core_is_widened():
    problem = frpexp.Problem(
        variables={"count": 4, "type": "binary"},
        objectives=[{"sense": "max", "coefficients": [10, 9, 1, 1]}],
        constraints=[{"coefficients": [4, 4, 3, 3], "sense": "==", "rhs": 6}],
    )
    assert frpexp.solve(problem, "hybrid", parameters={"core": 0}).x.tolist() == [0, 0, 1, 1]
