"""By simulation, from tables of runs: how often a difference is claimed where there is none, or is one.

The tests run one design 400 times, and all of them 2,000 times with FRPEXP_LONG=1. `-s` prints the counts.
"""

import os
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from frpexp.analysis import compare
from frpexp.analysis.reading.columns import PLAIN
from frpexp.analysis.statistics.comparison import compare_scores
from frpexp.analysis.statistics.evaluation import evaluate
from frpexp.analysis.statistics.inference import holm
from frpexp.analysis.statistics.seed_tests import seed_tests

LONG = bool(os.environ.get("FRPEXP_LONG"))
BATCH = 200

DESIGNS = {
    "two methods": {"instances": 20, "seeds": [10, 10]},
    "four methods": {"instances": 12, "seeds": [12, 12, 12, 12]},
    "unequal seeds": {"instances": 12, "seeds": [5, 30]},
    "unequal seeds, mostly ties": {"instances": 12, "seeds": [3, 30, 10], "hits": 0.9},
    "unequal seeds, optima of zero": {"instances": 20, "seeds": [5, 20], "zeros": 0.3, "hits": 0.6},
    "unequal seeds, many instances": {"instances": 60, "seeds": [3, 15], "hits": 0.7, "failures": 0.05},
}


@pytest.fixture(autouse=True)
def _as_in_one_experiment(monkeypatch):
    """A batch has so many tests that they would be approximated, which those of one experiment are not."""
    monkeypatch.setattr("frpexp.analysis.statistics.seed_tests.MOST_EXACT", np.inf)


def simulated(rng, instances, seeds, hits=0.3, failures=0.02, zeros=0.0, worse=0.0):
    """Whole objectives, often at the optimum, on instances of varying hardness.

    The last method is `worse` by so many standard deviations of a run.
    """
    method = np.tile(np.repeat(np.arange(len(seeds)), seeds), instances)
    instance = np.repeat(np.arange(instances), sum(seeds))
    optimum = np.where(rng.random(instances) < zeros, 0, rng.integers(500, 5000, instances))[instance]
    draws = rng.normal(-stats.norm.ppf(hits), 1, len(method)) + worse * (method == len(seeds) - 1)
    objective = optimum + np.ceil(np.maximum(draws, 0) * rng.lognormal(2, 1, instances)[instance])
    status = np.where(rng.random(len(method)) < failures, "error", "feasible")
    columns = {"instance": instance, "method": method, "seed": np.arange(len(method)), "objective": objective}
    return pd.DataFrame(columns).assign(sense="min", status=status)


def experiments(rng, count, instances, **design):
    """Each experiment's comparison, and the least adjusted p of its tests on each instance.

    A batch of experiments is read as one table, which is far faster. The first of each batch is
    also sent through `compare` alone, and must give the same.
    """
    for _ in range(count // BATCH):
        runs = simulated(rng, BATCH * instances, **design)
        evaluation = evaluate(runs, {})
        metric, options = evaluation.metric, evaluation.options
        scores, panel = evaluation.scores(metric), evaluation.panel(metric)
        plain = panel.runs.groupby(panel.rows)[PLAIN].first().to_numpy()
        tests = seed_tests(panel, evaluation.judged(metric), panel.methods, None, options.alpha).tests
        for number, p in enumerate(tests["p"].to_numpy().reshape(BATCH, -1)):
            rows = slice(number * instances, (number + 1) * instances)
            comparison = compare_scores(metric, part_of(scores, rows), options, by_sign=plain[rows].any())
            if not number:
                alone = compare(runs[runs["instance"] < instances])
                assert list(comparison.pairs["p_adjusted"]) == pytest.approx(list(alone.pairs["p_adjusted"]))
                assert holm(p).min() == pytest.approx(alone.per_instance["p_adjusted"].min())
            yield comparison, holm(p).min()


def part_of(scores, rows):
    seeds = scores.seeds and replace(
        scores.seeds, **{name: getattr(scores.seeds, name)[rows] for name in ("counts", "means", "squares")}
    )
    matrices = ("values", "costs", "failed", "slack", "whole", "allowed")
    return replace(scores, seeds=seeds, **{name: getattr(scores, name)[rows] for name in matrices})


@pytest.mark.parametrize("design", DESIGNS if LONG else ["unequal seeds, mostly ties"])
def test_identical_methods_differ_in_at_most_six_percent(design):
    count = 2000 if LONG else 400
    results = experiments(np.random.default_rng(0), count, **DESIGNS[design])
    claims = np.array([[comparison.pairs["significant"].any(), p <= 0.05] for comparison, p in results])
    print(f"\n{design}: of {count}, across instances and on each: {claims.sum(axis=0)}", flush=True)
    assert (claims.mean(axis=0) <= 0.06).all()


@pytest.mark.parametrize("seeds", [[3, 3], [3, 3, 3, 3], [3, 10]] if LONG else [[3, 10]], ids=str)
def test_a_real_difference_is_found(seeds):
    results = experiments(np.random.default_rng(1), BATCH, 30, seeds=seeds, failures=0.01, worse=1)
    found = sum(("0", str(len(seeds) - 1)) in comparison.victories() for comparison, _ in results)
    print(f"\nseeds {seeds}: found in {found} of {BATCH}", flush=True)
    assert found > 0.75 * BATCH
