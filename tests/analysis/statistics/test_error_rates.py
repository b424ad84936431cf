"""By simulation, from tables of runs: how often a difference is claimed where there is none, or is one.

The tests run a tenth of the experiments, and all of them with FRPEXP_LONG=1. `-s` prints the counts.
"""

import os

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from frpexp.analysis import compare
from frpexp.analysis.statistics import inference

LONG = bool(os.environ.get("FRPEXP_LONG"))


@pytest.fixture(autouse=True)
def _few_resamples(monkeypatch):
    """The intervals play no part in a claim, and would take most of the time."""
    monkeypatch.setattr(inference, "RESAMPLES", 2)


def experiment(rng, instances, seeds, hits=0.3, failures=0.02, zeros=0.0, worse=0.0):
    """Whole objectives, often at the optimum, on instances of varying hardness.

    The last method may be worse.
    """
    method = np.tile(np.repeat(np.arange(len(seeds)), seeds), instances)
    instance = np.repeat(np.arange(instances), sum(seeds))
    optimum = np.where(rng.random(instances) < zeros, 0, rng.integers(500, 5000, instances))[instance]
    excess = np.maximum(
        rng.normal(-stats.norm.ppf(hits), 1, len(method)) + worse * (method == len(seeds) - 1), 0
    )
    objective = optimum + np.ceil(excess * rng.lognormal(2, 1, instances)[instance])
    failed = rng.random(len(method)) < failures
    columns = {"instance": instance, "method": method, "seed": np.arange(len(method)), "objective": objective}
    return compare(pd.DataFrame(columns).assign(sense="min", status=np.where(failed, "error", "feasible")))


DESIGNS = {
    "two methods": {"instances": 20, "seeds": [10, 10]},
    "four methods": {"instances": 12, "seeds": [12, 12, 12, 12]},
    "unequal seeds": {"instances": 12, "seeds": [5, 30]},
    "unequal seeds, mostly ties": {"instances": 12, "seeds": [3, 30, 10], "hits": 0.9},
    "unequal seeds, optima of zero": {"instances": 20, "seeds": [5, 20], "zeros": 0.3, "hits": 0.6},
    "unequal seeds, many instances": {"instances": 60, "seeds": [3, 15], "hits": 0.7, "failures": 0.05},
}


@pytest.mark.parametrize("design", DESIGNS if LONG else ["unequal seeds, mostly ties"])
def test_identical_methods_differ_in_at_most_six_percent(design):
    rng, count = np.random.default_rng(0), 2000 if LONG else 200
    comparisons = (experiment(rng, **DESIGNS[design]) for _ in range(count))
    claims = np.array(
        [[each["significant"].any() for each in (c.pairs, c.per_instance)] for c in comparisons]
    )
    print(f"\n{design}: of {count}, across instances and on each: {claims.sum(axis=0)}")
    assert (claims.mean(axis=0) <= 0.06).all()


@pytest.mark.parametrize("seeds", [[3, 3], [3, 3, 3, 3], [3, 10]] if LONG else [[3, 10]], ids=str)
def test_a_real_difference_is_found(seeds):
    """The last method is worse by one standard deviation of a run; it must lose to the first."""
    rng, count = np.random.default_rng(1), 200 if LONG else 40
    pair = "0", str(len(seeds) - 1)
    found = sum(pair in experiment(rng, 30, seeds, failures=0.01, worse=1).victories() for _ in range(count))
    print(f"\nseeds {seeds}: found in {found} of {count}")
    assert found > 0.75 * count
