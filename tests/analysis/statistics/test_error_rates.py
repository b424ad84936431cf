"""By simulation: how often the default procedure claims a difference."""

import numpy as np
import pytest

from frpexp.analysis.options import Options
from frpexp.analysis.statistics import inference
from frpexp.analysis.statistics.comparison import compare_scores
from frpexp.analysis.statistics.scores import Scores


@pytest.fixture(autouse=True)
def _few_resamples(monkeypatch):
    """The intervals play no part in a claim, and would take most of the time."""
    monkeypatch.setattr(inference, "RESAMPLES", 2)


def experiment(rng, instances, worse):
    """Skewed gaps on instances of varying hardness, over three seeds, with ties at zero and failures."""
    shape = (3, instances, len(worse))
    gaps = rng.lognormal(-5, 1, (instances, 1)) * np.maximum(rng.normal(0.7, 1, shape) + worse, 0)
    failed = rng.random(shape) < 0.01
    scores = Scores(list("abcde"[: len(worse)]), np.where(failed, 1, gaps).mean(axis=0), failed.mean(axis=0))
    return compare_scores("gap", scores, Options())


@pytest.mark.parametrize(("methods", "instances"), [(2, 20), (4, 30)])
def test_identical_methods_differ_in_at_most_five_percent(methods, instances):
    rng, count = np.random.default_rng(0), 2000
    claims = [experiment(rng, instances, np.zeros(methods)).pairs["significant"].any() for _ in range(count)]
    assert 0.01 < np.mean(claims) <= 0.05 + 2 * np.sqrt(0.05 * 0.95 / count)


@pytest.mark.parametrize("methods", [2, 4])
def test_a_real_difference_is_found(methods):
    """The last method is worse by one standard deviation of a run; it must lose to `a`."""
    rng, worse = np.random.default_rng(1), np.r_[np.zeros(methods - 1), 1.0]
    comparisons = [experiment(rng, 30, worse) for _ in range(200)]
    found = [frozenset(("a", "abcde"[methods - 1])) in each.differing() for each in comparisons]
    assert np.mean(found) > 0.85
    assert all(list(each.ranks)[-1] == "abcde"[methods - 1] for each in comparisons)
