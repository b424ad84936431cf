"""What `ga` and `memetic` both promise."""

import itertools
import subprocess
import sys

import numpy as np
import pytest
from scipy import sparse

import frpexp
from frpexp.core.execution import execute
from frpexp.generators.drawing import generate
from frpexp.methods import METHODS
from frpexp.methods.ga.evolution import evolve
from frpexp.methods.heuristics import pacing
from frpexp.methods.memetic.breeding import breed
from tests import oracle
from tests.methods.test_against_enumeration import SEEDS, check_claims, close

SHORT = {"ga": {"generations": 60}, "memetic": {"evaluations": 60_000}}
both = pytest.mark.parametrize("method", SHORT)


def linear(profits, rows, sense="max", **variables):
    return frpexp.Problem(
        variables={"count": len(profits), "type": "integer", **variables},
        objectives=[{"sense": sense, "coefficients": profits}],
        constraints=[{"coefficients": a, "sense": relation, "rhs": b} for a, relation, b in rows],
    )


def test_most_small_problems_of_every_model_are_solved_and_every_claim_is_true():
    """Also, one compiled version of each kernel serves them all, so none is compiled on the clock."""
    found, solvable = {"ga": 0, "memetic": 0}, 0
    for seed in SEEDS:
        content = oracle.draw(seed)
        program, truth = frpexp.prepare(frpexp.Problem.from_dict(content)), oracle.truth(content)
        solvable += truth.optimum is not None
        for method in found:
            result = execute(program, METHODS.find(method), {}, time_limit=None, seed=seed)
            check_claims(result, truth, (method, seed))
            found[method] += truth.optimum is not None and result.objective == close(truth.optimum)
    assert found["ga"] >= 0.9 * solvable
    assert found["memetic"] >= 0.98 * solvable
    assert len(evolve.signatures) == len(breed.signatures) == 1


@both
@pytest.mark.parametrize("generator", ["binary_knapsack", "two_level"])
def test_a_seed_fixes_the_search_however_it_is_sliced_in_time(method, generator, monkeypatch):
    problem = generate(generator, 0, n=150, m=20)

    def search(seed, seconds, time_limit):
        monkeypatch.setattr(pacing, "SLICE", seconds)
        result = frpexp.solve(problem, method, parameters=SHORT[method], seed=seed, time_limit=time_limit)
        return result.x.tolist(), result.notes, [objective for _, objective, _ in result.trace]

    finely = search(1, 0.0, None)
    assert finely[:2] == search(1, 10.0, 1000)[:2]
    assert finely != search(2, 0.0, None)


@both
def test_the_time_limit_ends_a_search_that_has_no_other_end(method):
    endless = (
        {"generations": 10**30, "min_generations": 10**30} if method == "ga" else {"evaluations": 10**30}
    )
    result = frpexp.solve(generate("binary_knapsack", 0, n=100), method, parameters=endless, time_limit=0.3)
    assert result.status == "feasible"
    assert result.runtime >= 0.3


@both
def test_bounds_below_zero_and_above_it_with_an_equality_and_an_infeasible_zero(method):
    lower, upper, profits = [-4, 2, -6, 0, 3], [3, 7, -1, 5, 3], [5, -3, 4, 7, 1]
    rows = [([2, 1, -1, 3, 1], "==", 17), ([3, -2, 1, 4, 0], "<=", -2), ([1, 1, 1, 1, 1], ">=", 4)]
    points = np.array(list(itertools.product(*(range(a, b + 1) for a, b in zip(lower, upper, strict=True)))))
    sums = points @ np.array([row[0] for row in rows]).T
    best = (points @ profits)[(sums[:, 0] == 17) & (sums[:, 1] <= -2) & (sums[:, 2] >= 4)].max()
    problem = linear(profits, rows, lower=lower, upper=upper)
    # The optimum is far from the relaxation's, which would hold `ga` back.
    parameters = {"guidance": False} if method == "ga" else {}
    results = [frpexp.solve(problem, method, parameters=parameters, seed=seed) for seed in range(20)]
    assert max(result.objective for result in results) == best


@both
def test_bounds_are_taken_from_the_rows_where_the_variables_have_none(method):
    assert frpexp.solve(linear([5, 4], [([6, 4], "<=", 24), ([1, 2], "<=", 6)]), method).objective == 20


@both
def test_wide_ranges_are_searched_to_the_last_unit(method):
    problem = linear([5, 4], [([6, 4], "<=", 24_000_003), ([1, 2], "<=", 6_000_001)], upper=1e12)
    assert frpexp.solve(problem, method).objective == frpexp.solve(problem, "exact").objective


@both
@pytest.mark.parametrize(
    ("problem", "best"),
    [
        (linear([3], [], upper=4), 12),
        (linear([3, 1], [([1, 1], "<=", 9)], lower=2, upper=2), 8),
        (linear([0, 0], [([1, 1], ">=", 3)], upper=2), 0),
        (linear([2, 3], [([1, 1], "<=", 5)], sense="min", upper=4), 0),
    ],
    ids=["one variable and no row", "all fixed", "no objective", "zero is best"],
)
def test_degenerate_problems(method, problem, best):
    assert frpexp.solve(problem, method).objective == best


@both
def test_a_problem_with_only_fractional_points_is_proved_infeasible(method):
    assert frpexp.solve(linear([1, 1, 1], [([2, 2, 2], "==", 7)], upper=5), method).status == "infeasible"


@both
@pytest.mark.parametrize(
    ("variables", "reason"),
    [({"type": ["integer", "continuous"], "upper": 5}, "b is continuous"), ({}, "no bound on")],
)
def test_what_cannot_be_searched_is_declined_by_name(method, variables, reason):
    result = frpexp.solve(linear([1, -2], [([1, -1], "<=", 3)], names=["a", "b"], **variables), method)
    assert result.status == "unsupported"
    assert reason in result.message


@both
def test_a_huge_sparse_problem_is_searched_without_a_dense_table(method):
    """As a table, these rows would take 40 GB. At most one of each pair is allowed."""
    n = 100_000
    pairs = sparse.csr_array((np.ones(n), np.arange(n), np.arange(0, n + 1, 2)))
    profits = np.random.default_rng(0).integers(1, 100, n)
    problem = frpexp.Problem(
        variables={"count": n, "type": "binary"},
        objectives=[{"sense": "max", "coefficients": profits}],
        constraints=[{"coefficients": pairs, "rhs": np.full(n // 2, 1.5)}],
    )
    brief = {"ga": {"population": 6, "generations": 2}, "memetic": {"evaluations": 2000}}[method]
    result = frpexp.solve(problem, method, parameters=brief)
    assert result.notes["evaluations"] > 0
    assert result.objective >= 0.8 * profits.reshape(-1, 2).max(axis=1).sum()


def test_checking_parameters_does_not_load_numba():
    code = """
import sys
from frpexp.methods import METHODS
for name in ("ga", "memetic"):
    METHODS.find(name).check({}, name)
sys.exit("numba" in sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@both
def test_where_certainty_is_asked_for_only_what_has_no_risk_is_chosen(method):
    objective = {
        "sense": "max",
        "coefficients": {"center": [9, 2, 8, 3], "std": [1, 0, 2, 0]},
        "level": 1,
        "probability_goal": {"zero": 0.5, "one": 1},
    }
    problem = frpexp.Problem(
        model="necessity_fractile",
        variables={"count": 4, "type": "integer", "upper": 3},
        objectives=[objective],
        constraints=[{"coefficients": [1, 1, 1, 1], "rhs": 5}],
    )
    assert frpexp.solve(problem, method).x.tolist() == [0, 2, 0, 3]
