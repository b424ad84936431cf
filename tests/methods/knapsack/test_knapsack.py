"""The dynamic programs for one linear row, against the textbook's table and published optima."""

import csv

import numpy as np
import pytest

import frpexp
from benchmarks.families import PISINGER_CLASSES, PISINGER_HARD_CLASSES, pisinger
from frpexp.methods.knapsack import expanding_core, state_relaxation
from frpexp.methods.knapsack.cardinality import cardinality_bound
from frpexp.methods.knapsack.items import Incumbent, Items, as_whole_numbers

KNAPSACK = {"backend": "knapsack"}


def by_table(profits, weights, capacity, copies=None):
    """Bellman's recursion over every capacity."""
    best = np.zeros(int(capacity) + 1)
    for j in np.repeat(np.arange(len(profits)), 1 if copies is None else copies):
        if (weight := int(weights[j])) <= capacity:
            best[weight:] = np.maximum(best[weight:], best[: len(best) - weight] + profits[j])
    return best[-1]


def numbers_of(problem):
    program = frpexp.prepare(problem)
    return program.aim.gain, program.matrix.toarray()[0], program.row_upper[0]


def knapsack(profits, weights, capacity, **variables):
    return frpexp.Problem(
        variables={"count": len(profits), "type": "integer" if variables else "binary", **variables},
        objectives=[{"sense": "max", "coefficients": profits}],
        constraints=[{"coefficients": weights, "rhs": capacity}],
    )


@pytest.mark.parametrize("kind", [*PISINGER_CLASSES, *PISINGER_HARD_CLASSES])
def test_each_algorithm_alone_finds_the_optimum_of_each_class(kind, monkeypatch):
    # So narrow that the first rounds must merge and drop states.
    monkeypatch.setattr(state_relaxation, "FIRST_WIDTH", 2)
    for seed in range(4):
        profits, weights, capacity = numbers_of(pisinger(kind, 90, 10 if "similar" in kind else 600, seed))
        optimum = by_table(profits, weights, capacity)
        items = Items.of(profits, weights, capacity, np.zeros(90), np.ones(90))
        assert optimum <= cardinality_bound(items, -np.inf) <= items.lp_bound + 1e-6
        for search in (
            state_relaxation.state_relaxation,
            lambda *both: expanding_core.expanding_core(*both, 9),
        ):
            incumbent = Incumbent(items.greedy[0], np.arange(items.split), 1.0, np.inf)
            for _ in search(items, incumbent):
                assert incumbent.profit <= optimum <= incumbent.bound
            x = items.point(incumbent.taken)
            assert incumbent.is_optimal
            assert (profits @ x, weights @ x <= capacity) == (optimum, True)


def test_the_count_of_items_alone_proves_a_strongly_correlated_knapsack():
    problem = pisinger("strongly correlated", 300, 1000, 0)
    items = Items.of(*numbers_of(problem), np.zeros(300), np.ones(300))
    assert int(cardinality_bound(items, -np.inf)) == by_table(*numbers_of(problem)) < items.lp_bound - 1


@pytest.mark.parametrize("seed", range(12))
def test_bounded_and_unbounded_integers(seed):
    rng = np.random.default_rng(seed)
    weights, copies = rng.integers(20, 200, 25), rng.integers(0, 14, 25)
    profits = weights + rng.integers(5, 12, 25) if seed % 2 else rng.uniform(1, 90, 25)
    for upper, counted in ((copies, copies), (np.inf, 3001 // weights), (10**12, 3001 // weights)):
        result = frpexp.solve(knapsack(profits, weights, 3001, upper=upper), parameters=KNAPSACK)
        optimum = by_table(profits, weights, 3001, counted)
        assert (result.status, result.objective) == ("optimal", pytest.approx(optimum, rel=1e-6))


def test_one_unit_in_fourteen_digits_counts():
    big = 10**13
    problem = knapsack([big + 3, big + 1, big + 2, 1], [big + 3, big + 1, big + 2, 5], 2 * big + 4)
    result = frpexp.solve(problem, parameters=KNAPSACK)
    assert (result.status, result.objective, result.bound) == ("optimal", 2 * big + 4, 2 * big + 4)


def test_decimals_are_whole_numbers_in_their_own_unit():
    whole, unit = as_whole_numbers(np.array([0.1, 0.25, 1.15]) * 1e-6)
    assert (whole.tolist(), unit) == ([2, 5, 23], pytest.approx(5e-8))
    assert as_whole_numbers(np.array([1.0, np.pi])) is None
    # In floats, 0.1 + 0.2 is above 0.3.
    assert frpexp.solve(knapsack([2, 2, 3], [0.1, 0.2, 0.3], 0.3), parameters=KNAPSACK).objective == 4


def test_at_the_cap_on_memory_the_tree_takes_over(monkeypatch):
    problem = pisinger("almost strongly correlated", 150, 20_000, 2)
    frpexp.solve(problem, parameters={"backend": "tree"})
    monkeypatch.setattr(expanding_core, "MOST_STATES", 1024)
    monkeypatch.setattr(state_relaxation, "MOST_STORED", 100)
    optimum = by_table(*numbers_of(problem))
    alone, result = frpexp.solve(problem, parameters=KNAPSACK), frpexp.solve(problem)
    assert alone.status == "feasible"
    assert alone.objective <= optimum <= alone.bound
    assert (result.status, result.objective, result.notes["route"]) == ("optimal", optimum, "tree")


def test_a_time_limit_holds_and_leaves_a_point_and_a_bound():
    # Even weights cannot fill an odd capacity, and one item that never helps hides their common divisor.
    weights = np.append(2 * np.random.default_rng(0).integers(1, 10**10, 200), 3)
    problem = knapsack(np.append(weights[:-1], 1), weights, weights.sum() // 4 * 2 + 1)
    result = frpexp.solve(problem, parameters=KNAPSACK, time_limit=0.05)
    assert (result.status, result.cpu_time < 1) == ("feasible", True)
    assert result.objective < result.bound


@pytest.mark.filterwarnings("ignore::frpexp.InputWarning")
@pytest.mark.parametrize("folder", ["pisinger", "jooken", "chance", "chance-large"])
def test_every_published_optimum_is_proved(folder, data):
    with (data / folder / "optima.csv").open() as table:
        rows = list(csv.DictReader(table))
    assert len(rows) >= 10
    for row in rows:
        result = frpexp.solve(data / folder / row["file"], parameters=KNAPSACK)
        # One published value is rounded to four decimals.
        assert (result.status, result.objective) == (
            "optimal",
            pytest.approx(float(row["value"]), abs=1e-4, rel=0),
        )
