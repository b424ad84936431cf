"""What must never change a comparison, on seeded random tables."""

import numpy as np
import pandas as pd
import pytest

from frpexp.analysis import compare

pytestmark = pytest.mark.parametrize("seed", range(12))


def table(rng, failures=0.1):
    """Objectives of any sign and size, with ties, zeros, both senses, unequal seeds and failures."""
    rows = []
    for instance in range(7):
        centre, step = rng.choice([0, 3, -40, 1e6]), rng.choice([1, 2.5, 100])
        sense = rng.choice(["min", "max"])
        for method, seeds in zip("abcd", (1, 3, 3, 5), strict=True):
            rows += [
                (f"i{instance}", method, seed, sense, centre + step * 8 * rng.integers(-2, 4))
                for seed in range(seeds)
            ]
    runs = pd.DataFrame(rows, columns=["instance", "method", "seed", "sense", "objective"])
    return runs.assign(status=np.where(rng.random(len(runs)) < failures, "error", "feasible"))


def outcome(comparison, names=None):
    """The ranks and each pair's p-values, whichever of the two is listed first."""
    name = (names or {}).get
    found = {name(method, method): rank for method, rank in comparison.ranks.items()}
    for test in [
        *comparison.pairs.assign(instance="all").itertuples(),
        *comparison.per_instance.itertuples(),
    ]:
        found[str([name(test.instance, test.instance), *sorted(name(m, m) for m in (test.a, test.b))])] = (
            test.p_adjusted
        )
    return found


def test_the_order_of_rows_columns_and_labels_changes_nothing(seed):
    rng = np.random.default_rng(seed)
    runs = table(rng)
    shuffled, before = runs.sample(frac=1, random_state=seed)[rng.permutation(runs.columns)], compare(runs)
    pd.testing.assert_frame_equal(compare(shuffled).pairs, before.pairs)
    labels = [*runs["method"].unique(), *runs["instance"].unique()]
    new = dict(zip(labels, (f"x{number}" for number in rng.permutation(len(labels))), strict=True))
    renamed = compare(shuffled.replace({"method": new, "instance": new}))
    assert outcome(renamed, {name: old for old, name in new.items()}) == pytest.approx(outcome(before))


def test_the_order_of_a_wide_tables_columns_changes_nothing(seed):
    rng = np.random.default_rng(seed)
    wide = pd.DataFrame(rng.integers(90, 99, (9, 4)), columns=list("abcd")).assign(BKS=90)
    pd.testing.assert_frame_equal(
        compare(wide[rng.permutation(wide.columns)][::-1]).pairs, compare(wide).pairs
    )


@pytest.mark.parametrize("metric", ["deviation", "objective"])
def test_negating_the_objective_and_flipping_the_sense_changes_nothing(seed, metric):
    runs = table(np.random.default_rng(seed))
    mirrored = runs.assign(
        objective=-runs["objective"], sense=runs["sense"].map({"min": "max", "max": "min"})
    )
    assert outcome(compare(mirrored, metric=metric)) == pytest.approx(outcome(compare(runs, metric=metric)))


def test_shifting_and_scaling_an_instance_keeps_the_ranks(seed):
    rng = np.random.default_rng(seed)
    runs = table(rng, failures=0)
    runs["objective"] -= 1e6 * (runs["objective"] > 1e5)  # So that every difference is beyond the tolerance.
    instance = pd.factorize(runs["instance"])[0]
    shift, scale = rng.choice([0, 16, -1000.5], 7)[instance], rng.choice([1e-9, 1e-3, 7, 1e9], 7)[instance]
    assert compare(runs.assign(objective=(runs["objective"] + shift) * scale)).ranks == compare(runs).ranks


@pytest.mark.parametrize("aggregate", ["mean", "median", "best"])
def test_a_better_run_never_worsens_its_methods_rank(seed, aggregate):
    rng = np.random.default_rng(seed)
    runs = table(rng, failures=0.1 * (seed % 2))
    ranks = compare(runs, aggregate=aggregate).ranks
    for row in rng.choice(runs.index[runs["status"] == "feasible"], 2):
        better = runs.copy()
        better.loc[row, "objective"] += rng.choice([1, 30, 1e4]) * (1 if runs["sense"][row] == "max" else -1)
        method = runs["method"][row]
        assert compare(better, aggregate=aggregate).ranks[method] <= ranks[method]
