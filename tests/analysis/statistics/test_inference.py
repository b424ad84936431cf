"""Our statistics against SciPy's, and against cases worked by hand."""

import numpy as np
import pytest
from scipy import stats

from frpexp.analysis.statistics.inference import (
    bootstrap_means,
    friedman,
    holm,
    interval,
    shifted_geometric_mean,
    signed_rank,
)
from frpexp.analysis.statistics.scores import Scores


@pytest.mark.parametrize("n", [2, 5, 8, 14, 30, 50, 51, 400])
@pytest.mark.parametrize("ties", [False, True])
def test_wilcoxon_is_scipys_with_split_zeros(n, ties):
    rng = np.random.default_rng(n)
    for _ in range(4):
        differences = rng.integers(-3, 5, n).astype(float) if ties else rng.normal(0.4, 1, n)
        ours, theirs = signed_rank(differences), stats.wilcoxon(differences, zero_method="zsplit")
        assert (ours.statistic, ours.p) == pytest.approx((theirs.statistic, theirs.pvalue))


def test_ranks_and_friedman_are_scipys():
    rng = np.random.default_rng(0)
    for k in range(3, 9):
        values = rng.integers(0, 4, (15, k)).astype(float)
        ranks = Scores(list("abcdefgh"[:k]), values, np.zeros_like(values)).ranks
        assert (ranks == stats.rankdata(values, axis=1)).all()
        ours, theirs = friedman(ranks), stats.friedmanchisquare(*values.T)
        assert (ours.statistic, ours.p) == pytest.approx((theirs.statistic, theirs.pvalue))


def test_two_instances_that_agree_do_not_give_a_p_of_zero():
    assert friedman(np.array([[1.0, 2, 3], [1, 2, 3]])).iman_davenport_p > 0.1


def test_holm_steps_down_and_never_falls():
    assert holm(np.array([0.04, 0.01, 0.03, 0.005, 0.9])) == pytest.approx([0.09, 0.04, 0.09, 0.025, 0.9])
    assert holm(np.array([0.02, 0.01]), family=10) == pytest.approx([0.18, 0.1])


def test_the_bootstrap_interval_is_near_scipys():
    values = np.random.default_rng(1).exponential(size=60)
    theirs = stats.bootstrap((values,), np.mean, method="percentile", rng=np.random.default_rng(2))
    ours = interval(bootstrap_means(values[:, None]))[:, 0]
    assert ours == pytest.approx(theirs.confidence_interval, abs=0.025)


def test_shifted_geometric_mean():
    assert shifted_geometric_mean([0, 30], 10) == pytest.approx(10)
    assert shifted_geometric_mean([0, 30], 0) == 0
