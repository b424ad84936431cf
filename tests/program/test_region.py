"""What "holds" and "equal" mean, as a user's method meets them."""

import numpy as np
import pytest

import frpexp
from frpexp.core.tolerances import equal
from frpexp.program.repair import repaired

UNITS = [1e-6, 1.0, 1e9]


def program_of(rows, gains=(1, 1), **variables):
    constraints = [{"coefficients": a, "sense": sense, "rhs": b} for a, sense, b in rows]
    objective = {"sense": "max", "coefficients": list(gains)}
    variables = {"count": len(gains), **variables}
    return frpexp.prepare(
        frpexp.Problem(variables=variables, objectives=[objective], constraints=constraints)
    )


def verdict(program, x, bound):
    run = frpexp.Run(program)
    run.offer(x)
    run.bound(bound)
    return run.result(runtime=0, cpu_time=0)


@pytest.mark.parametrize("unit", UNITS)
def test_a_continuous_row_holds_to_a_share_of_its_terms_whatever_the_bounds(unit):
    program = program_of([([1, 1], "<=", 10 * unit)], upper=1e14)
    points = np.array([[4, 6 + 5e-6], [4, 6 + 5e-5]]) * unit
    assert program.feasible(points).tolist() == [True, False]


@pytest.mark.parametrize("unit", UNITS)
def test_a_value_that_barely_crosses_a_bound_is_stored_on_it(unit):
    program = program_of([([1, 1], "<=", 10 * unit)], upper=[8 * unit, 1e14])
    assert verdict(program, np.array([8 + 1e-7, -1e-8]) * unit, 10 * unit).x.tolist() == [8 * unit, 0]
    assert not program.feasible(np.array([1, -1e-3]) * unit)


def test_noise_behind_a_closed_switch_is_removed_and_a_leak_is_refused():
    program = program_of([([1, -1e9], "<=", 0), ([1, 0], "<=", 50)], type=["continuous", "binary"])
    assert verdict(program, [1e-9, 1e-8], 60).x.tolist() == [0, 0]
    assert not program.feasible([50, 5e-8])


def test_a_row_of_whole_numbers_holds_exactly_even_past_the_digits_of_a_float():
    program = program_of([([10**10, 1], "<=", 10**10)], type="integer")
    assert program.feasible([[1, 0], [1, 1]]).tolist() == [True, False]
    big = 10**15 - 1
    program = program_of([([big, -big, 1], "<=", 0)], gains=(1, 1, 1), type="integer")
    assert program.feasible([[101, 101, 0], [101, 101, 1]]).tolist() == [True, False]


def test_a_row_of_decimals_forgives_their_rounding():
    assert program_of([([0.1, 0.2], "<=", 0.3)], type="binary").feasible([1, 1])
    assert program_of([([50, 7], "<=", 0.57 * 100)], type="binary").feasible([1, 1])


@pytest.mark.parametrize(
    ("a", "b", "terms", "expected"),
    [
        (1e-9, 2e-9, 0, False),
        (0.5e12 + 0.5, 0.5e12 + 1000.25, 0, True),
        (1e10, 1e10 + 1, 0, False),
        (0.0, 1e-8, 100, True),
        (0.0, 1e-8, 1, False),
        (np.inf, 1e300, 0, False),
    ],
)
def test_equal_values(a, b, terms, expected):
    assert equal(a, b, terms) == expected


@pytest.mark.parametrize("unit", UNITS)
def test_a_proof_and_a_refutation_are_the_same_in_any_unit(unit):
    program = program_of([([1, 1], "<=", 10.5)], gains=(unit, unit))
    statuses = [
        verdict(program, [10, 0.5], 10.5 * unit * share).status for share in (1 + 5e-7, 1 + 5e-6, 1 - 5e-6)
    ]
    assert statuses == ["optimal", "feasible", "invalid"]


def test_a_point_that_gains_only_by_the_tolerance_of_a_row_refutes_no_bound():
    program = program_of([([1, 0], "<=", 1000), ([0, 1], ">=", 999)], gains=(1, -1))
    lucky = verdict(program, [1000.0009, 999], 1)
    assert (lucky.status, lucky.objective) == ("optimal", pytest.approx(1.0009))
    assert lucky.objective - lucky.objective_tolerance <= 1
    assert verdict(program, [1000.0009, 999], 0.99).status == "invalid"


@pytest.mark.parametrize("unit", UNITS)
def test_a_point_just_outside_is_moved_back_onto_every_constraint(unit):
    chance = {
        "coefficients": {"center": [1, 2, 1], "std": [0.3, 0.1, 0.2]},
        "rhs": 14 * unit,
        "confidence": 0.9,
    }
    problem = frpexp.Problem(
        model="mean_chance",
        variables={"count": 3},
        objectives=[{"sense": "max", "coefficients": [3, 5, 2.9]}],
        constraints=[chance, {"coefficients": [1, 1, 1], "sense": "==", "rhs": 10 * unit}],
    )
    program, best = frpexp.prepare(problem), frpexp.solve(problem).x
    outside = best * [1, 1 + 1e-4, 1]
    x = repaired(program.region, outside)
    assert not program.feasible(outside)
    assert x.sum() == pytest.approx(10 * unit, rel=1e-12)
    assert x @ [1, 2, 1] + 1.2815515655446004 * np.linalg.norm(x * [0.3, 0.1, 0.2]) <= 14 * unit * (1 + 1e-11)
    assert x == pytest.approx(best, rel=1e-3, abs=1e-3 * unit)
