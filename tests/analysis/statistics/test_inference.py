"""Our statistics against SciPy's, and against cases worked by hand."""

from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from frpexp.analysis import compare
from frpexp.analysis.statistics.inference import (
    bootstrap_means,
    friedman,
    holm,
    interval,
    shifted_geometric_mean,
    signed_rank,
)
from frpexp.analysis.statistics.seed_tests import mann_whitney


@pytest.mark.parametrize("n", [2, 5, 8, 14, 30, 50, 51, 400])
def test_wilcoxon_without_ties_is_scipys(n):
    differences = np.random.default_rng(n).normal(0.4, 1, n)
    ours, theirs = signed_rank(differences), stats.wilcoxon(differences)
    assert (ours.statistic, ours.p) == pytest.approx((theirs.statistic, theirs.pvalue))


@pytest.mark.parametrize("n", range(1, 15))
def test_wilcoxon_with_ties_and_zeros_agrees_with_all_choices_of_signs(n):
    rng, signs = np.random.default_rng(n), np.array(list(product([-1, 1], repeat=n)))
    for _ in range(20):
        differences = rng.integers(-2, rng.integers(1, 6), n).astype(float)
        signed = np.sign(differences) * stats.rankdata(np.abs(differences))
        ours = signed_rank(differences)
        assert ours.p == pytest.approx((np.abs(signs @ signed) >= abs(signed.sum())).mean())
        assert (
            ours.statistic
            == min(signed[signed > 0].sum(), -signed[signed < 0].sum())
            + stats.rankdata(np.abs(differences))[signed == 0].sum() / 2
        )


def test_wilcoxon_on_a_large_sample_with_zeros_is_near_random_signs():
    rng = np.random.default_rng(0)
    differences = rng.integers(-4, 5, 300) * (rng.random(300) < 0.6) + 0.0
    differences[:12] = 3
    signed = np.sign(differences) * stats.rankdata(np.abs(differences))
    simulated = (np.abs(rng.choice([-1, 1], (20_000, 300)) @ signed) >= abs(signed.sum())).mean()
    assert signed_rank(differences).p == pytest.approx(simulated, abs=0.01)


@pytest.mark.parametrize(("m", "n"), [(2, 2), (1, 9), (3, 10), (7, 7), (9, 4)])
@pytest.mark.parametrize("levels", [1, 2, 4, 1000])
def test_mann_whitney_agrees_with_all_splits_of_the_runs(m, n, levels):
    pooled = np.random.default_rng(levels).integers(0, levels, (5, m + n))
    splits = np.array(list(combinations(range(m + n), m)))
    for values, p, a12 in zip(pooled, *mann_whitney(pooled[:, :m], pooled[:, m:]), strict=True):
        distances = np.abs(stats.rankdata(values)[splits].sum(axis=1) - m * (m + n + 1) / 2)
        assert p == pytest.approx((distances >= distances[0]).mean())
        first, second = values[:m, None], values[m:]
        assert a12 == pytest.approx((first < second).mean() + (first == second).mean() / 2)


@pytest.mark.parametrize("levels", [2, 3, 20])
def test_the_approximation_for_very_many_tests_with_ties_errs_on_the_safe_side(levels, monkeypatch):
    rng = np.random.default_rng(levels)
    first, second = (
        rng.integers(1, levels, (300, n)) * (rng.random((300, n)) < share)
        for n, share in ((10, 0.1), (15, 0.6))
    )
    exact, _ = mann_whitney(first, second)
    monkeypatch.setattr("frpexp.analysis.statistics.seed_tests.MOST_EXACT", 0)
    approximate, _ = mann_whitney(first, second)
    small = exact < 0.01
    assert small.sum() > 50
    assert (approximate[small] >= exact[small]).all()
    assert (approximate[small] < 0.05).all()


def test_one_stray_run_among_ties_is_no_difference():
    """The normal approximation gives p = 0.002 here; but the stray run is among these three 1 time in 11."""
    p, _ = mann_whitney(np.array([[0, 0, 1]]), np.zeros((1, 30), int))
    assert p[0] == pytest.approx(3 / 33)


def test_the_tests_on_each_instance_are_scipys_and_corrected_together():
    rng = np.random.default_rng(0)
    samples = {(i, m): rng.normal(100 + 0.4 * at, 1, 12) for i in "xy" for at, m in enumerate("ab")}
    samples |= {(i, "fixed"): np.array([102.0]) for i in "xy"}
    rows = [(*key, seed, value) for key, values in samples.items() for seed, value in enumerate(values)]
    tests = compare(pd.DataFrame(rows, columns=["instance", "method", "seed", "objective"])).per_instance
    assert len(tests) == 6
    for test in tests.itertuples():
        first, second = samples[test.instance, test.a], samples[test.instance, test.b]
        theirs = (
            stats.binomtest(int((first < 102).sum()), 12)
            if test.b == "fixed"
            else stats.mannwhitneyu(first, second)
        )
        assert test.p == pytest.approx(theirs.pvalue)
    assert tests["p_adjusted"].min() == pytest.approx(6 * tests["p"].min())


def test_ranks_and_friedman_are_scipys():
    rng = np.random.default_rng(0)
    for k in range(3, 9):
        values = rng.integers(0, 4, (15, k)).astype(float)
        ours, theirs = compare(pd.DataFrame(values)), stats.friedmanchisquare(*values.T)
        assert [ours.ranks[str(at)] for at in range(k)] == pytest.approx(
            stats.rankdata(values, axis=1).mean(axis=0)
        )
        assert (ours.friedman.statistic, ours.friedman.p) == pytest.approx((theirs.statistic, theirs.pvalue))


def test_two_instances_that_agree_do_not_give_a_p_of_zero():
    assert friedman(np.array([[1.0, 2, 3], [1, 2, 3]])).iman_davenport_p > 0.1


def test_holm_steps_down_and_never_falls():
    assert holm(np.array([0.04, 0.01, 0.03, 0.005, 0.9])) == pytest.approx([0.09, 0.04, 0.09, 0.025, 0.9])
    assert holm(np.array([0.02, 0.01]), family=10) == pytest.approx([0.18, 0.1])


def test_the_bootstrap_interval_is_near_scipys():
    values = np.random.default_rng(1).exponential(size=60)
    theirs = stats.bootstrap((values,), np.mean, method="percentile", rng=np.random.default_rng(2))
    ours = interval(bootstrap_means(values[:, None]))[:, 0]
    assert ours == pytest.approx(list(theirs.confidence_interval), abs=0.04)


def test_shifted_geometric_mean():
    assert shifted_geometric_mean([0, 30], 10) == pytest.approx(10)
    assert shifted_geometric_mean([0, 30], 0) == 0
