"""Tests of two methods on one instance, over their seeds.

- Two samples: the test of Mann and Whitney, Annals of Mathematical Statistics 18 (1947).
- A sample against a deterministic method's one value: the sign test.
- The effect size is the A of Vargha and Delaney, Journal of Educational and Behavioral Statistics 25 (2000):
  the probability that a run of one method beats a run of the other, a tie counting as half.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from frpexp.analysis.reading import columns
from frpexp.analysis.statistics import inference
from frpexp.analysis.statistics.inference import Floats
from frpexp.analysis.statistics.panel import Panel
from frpexp.analysis.statistics.scores import tie_tolerance

COLUMNS = ["instance", "a", "b", "p", "p_adjusted", "a12", "test", "significant"]

MOST_TESTS = 100_000
"""Beyond this many, only the pairs with the best ranked method are listed, corrected for all the pairs."""

_SMALL_SAMPLE = 8
"""Up to this size of the smaller sample, p is exact. SciPy draws its line there too."""

MOST_EXACT = 10_000
"""Exact p-values for more tests than this would take many seconds, so they are kept for small samples."""

_CHEAP, _AFFORDABLE = 3e5, 2e7
"""Bounds on the steps of an exact p: about a third of a millisecond, and about twenty."""


@dataclass(frozen=True)
class SeedTests:
    """A row a test, and the number of tests that Holm's correction covers.

    `attainable` marks the tests that have enough runs for some result to be significant.
    """

    tests: pd.DataFrame
    family: int = 0
    attainable: np.ndarray = field(default_factory=lambda: np.zeros(0, dtype=bool))


def no_tests() -> pd.DataFrame:
    """The table of tests, without a row."""
    return pd.DataFrame(columns=COLUMNS).astype({"significant": bool})


def seed_tests(
    panel: Panel, judged: pd.DataFrame, order: Sequence[str], control: str | None, alpha: float
) -> SeedTests:
    """Test each pair of `order` (the best method first) on each instance where one has several runs."""
    own = panel.restricted(~panel.runs[columns.QUOTED])
    present = set(own.runs["method"].unique())
    methods = [method for method in order if method in present]
    if len(methods) < 2 or (control is not None and control not in methods):
        return SeedTests(no_tests())
    panel = Panel(own.runs, methods, "instance")
    sizes = panel.run_counts
    if sizes.max() < 2:
        return SeedTests(no_tests())
    a, b = np.triu_indices(len(methods), 1)
    if control is not None:
        b = np.delete(np.arange(len(methods)), methods.index(control))
        a = np.full(len(b), methods.index(control))
    tested = np.maximum(sizes[:, a], sizes[:, b]) > 1
    family = int(tested.sum())
    if family > MOST_TESTS and control is None:
        tested &= a == 0
    rows, pairs = np.nonzero(tested)
    a, b = a[pairs], b[pairs]
    fixed = panel.deterministic
    signed = (fixed[a] & (sizes[rows, a] == 1)) | (fixed[b] & (sizes[rows, b] == 1))
    levels = _levels(panel, judged.loc[panel.runs.index])[np.argsort(panel.cells, kind="stable")]
    starts = (np.cumsum(sizes) - sizes.ravel()).reshape(sizes.shape)
    p, a12, least = np.ones((3, len(rows)))
    # Tests of the same shape are done together, on arrays with a row a test.
    shapes = pd.DataFrame({"m": sizes[rows, a], "n": sizes[rows, b], "signed": signed})
    for (m, n, by_sign), at in shapes.groupby(["m", "n", "signed"]).indices.items():
        first = levels[starts[rows[at], a[at], None] + np.arange(m)]
        second = levels[starts[rows[at], b[at], None] + np.arange(n)]
        p[at], a12[at] = (_sign_tests if by_sign else mann_whitney)(first, second)
        least[at] = 2.0 ** (1 - max(m, n)) if by_sign else 2 * np.exp(-inference.log_binomial(m + n, m))
    adjusted, names = inference.holm(p, family), np.array(methods, dtype=object)
    test = np.where(signed, "sign", "mann_whitney").astype(object)
    content = (panel.units[rows], names[a], names[b], p, adjusted, a12, test, adjusted <= alpha)
    # Holm's factor falls with each smaller p, so a test is attainable if it would pass with all at their
    # least.
    attainable = inference.holm(least, family) <= alpha
    return SeedTests(pd.DataFrame(dict(zip(COLUMNS, content, strict=True))), family, attainable)


def _levels(panel: Panel, judged: pd.DataFrame) -> np.ndarray:
    """A whole number for each run, which on one instance rises with its cost and is the same for ties."""
    lost = judged["failed"].groupby(panel.cells).transform("all").to_numpy()
    order = np.lexsort((judged["cost"].to_numpy(), lost, panel.rows))
    cost, slack, whole, allowed = (
        judged[name].to_numpy()[order] for name in ("cost", "slack", "whole", "allowed")
    )
    tolerance = tie_tolerance(
        cost[1:],
        cost[:-1],
        np.fmax(slack[1:], slack[:-1]),
        whole[1:] & whole[:-1],
        np.fmax(allowed[1:], allowed[:-1]),
    )
    rises = (np.abs(np.diff(cost)) > tolerance) | np.diff(lost[order])
    levels = np.empty(len(order), dtype=np.int64)
    levels[order] = np.r_[0, np.cumsum(rises)]
    return levels


def _sign_tests(first: np.ndarray, second: np.ndarray) -> tuple[Floats, Floats]:
    wins, losses = (first < second).sum(axis=1), (first > second).sum(axis=1)
    count = max(first.shape[1], second.shape[1])
    return inference.sign_p(wins, losses), 0.5 + (wins - losses) / (2 * count)


def mann_whitney(first: np.ndarray, second: np.ndarray) -> tuple[Floats, Floats]:
    """The two-sided p and A of each row's two samples of costs. A is above ½ where the first is the smaller.

    SciPy's exact p assumes no ties, and its normal approximation is far too small where most runs tie, as
    they do at an optimum. So p is exact given the ties, unless the samples are large and their ties few.
    """
    m, n = first.shape[1], second.shape[1]
    pooled = np.hstack([first, second])
    order = np.argsort(pooled, axis=1)
    costs = np.take_along_axis(pooled, order, axis=1)
    ordered = inference.midranks(costs[:, 1:] == costs[:, :-1])
    lead = m * (m + n + 1) / 2 - (ordered * (order < m)).sum(axis=1)
    # The first of t tied runs has a rank (t − 1)/2 above its place.
    largest_tie = 2 * (ordered - np.arange(1, m + n + 1)).max(axis=1) + 1
    others, smaller = m + n - largest_tie, min(m, n)
    steps = others * np.minimum(smaller, others) ** 2 * 2 * (m + n)
    # With samples of like size the statistic is nearly symmetric, and the approximation fails much later.
    balanced = 2 * smaller >= max(m, n) and smaller > _SMALL_SAMPLE
    budget = (_CHEAP if len(pooled) <= MOST_EXACT else 0) if balanced else _AFFORDABLE
    many_ties = 4 * largest_tie > m + n
    exact = ((smaller <= _SMALL_SAMPLE) | many_ties) & (steps <= budget)
    p = np.ones(len(pooled))
    if (usual := ~exact & ~many_ties).any():
        from scipy.stats import mannwhitneyu

        p[usual] = mannwhitneyu(first[usual], second[usual], axis=1, method="asymptotic").pvalue
    if (coarse := ~exact & many_ties).any():
        # The rank sum moves in steps as large as the gap between two ranks, so the usual correction of ½ for
        # continuity is too small. Half of the largest gap errs on the safe side.
        distance = np.abs(lead[coarse]) - np.diff(ordered[coarse]).max(axis=1) / 2
        spread = np.sqrt(ordered[coarse].var(axis=1) * m * n / (m + n - 1))
        p[coarse] = inference.normal_p(np.maximum(distance, 0) / spread)
    rows_by_pattern = defaultdict(list)
    for row, pattern in zip(np.flatnonzero(exact), (2 * ordered[exact]).astype(int).tolist(), strict=True):
        rows_by_pattern[tuple(pattern)].append(row)
    for pattern, rows in rows_by_pattern.items():
        distances, tails = _rank_sum_tails(pattern, smaller)
        p[rows] = tails[np.searchsorted(distances, 2 * np.abs(lead[rows]) - 0.5)]
    return p, 0.5 + lead / (m * n)


def _rank_sum_tails(ranks: tuple[int, ...], size: int) -> tuple[np.ndarray, Floats]:
    """The distribution of the sum of a random subset of `size` of the doubled `ranks`.

    It returns the sum's possible distances from its mean, rising, and the probability of each or a larger
    one. `ways[k, s]` counts the subsets of k ranks with the sum s. The largest group of ties is left out of
    that table, since its subsets are counted by a binomial coefficient.
    """
    common = max(set(ranks), key=ranks.count)
    others = [rank for rank in ranks if rank != common]
    most = min(size, len(others))
    ways = np.zeros((most + 1, sum(others[len(others) - most :]) + 1))
    ways[0, 0] = 1
    for rank in others:
        ways[1:, rank:] += ways[:-1, :-rank].copy()
    taken, sums = np.nonzero(ways)
    # Logarithms, because the binomial coefficients of large samples overflow.
    counts = np.log(ways[taken, sums]) + inference.log_binomial(len(ranks) - len(others), size - taken)
    chances = np.exp(counts - inference.log_binomial(len(ranks), size))
    by_distance = np.bincount(np.abs(sums + (size - taken) * common - size * (len(ranks) + 1)), chances)
    distances = np.flatnonzero(by_distance)
    tails = np.minimum(np.cumsum(by_distance[distances][::-1])[::-1], 1.0)
    return distances, np.r_[tails, 0.0]
