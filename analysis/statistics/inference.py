"""The statistics, on plain arrays. Matrices have a row an instance and a column a method.

The tests follow Demšar, "Statistical comparisons of classifiers over multiple data sets", JMLR 7 (2006).
SciPy supplies the distributions. What is written out here, SciPy lacks: the exact distribution of Wilcoxon's
statistic under ties and zeros, and Friedman's test of two methods or of ranks that allow a tolerance.
scipy.stats is imported only where it is needed, since that takes longer than a small report's statistics.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from frpexp.core.tolerances import ROUNDING

Floats = NDArray[np.float64]

RESAMPLES = 2000
"""Of the bootstrap: enough for the ends of a 95% interval to be steady to a few percent of its width."""

_ALWAYS_EXACT, _EXACT_WITHOUT_TIES, _EXACT_WITH_TIES = 25, 50, 100
"""The most nonzero differences for which Wilcoxon's p is exact. The second is SciPy's own limit."""

_EXACT_STEPS = 1e7
"""Above `_ALWAYS_EXACT`, the exact p is computed only within this many steps, or about 10 ms."""


@dataclass(frozen=True)
class SignedRank:
    """Wilcoxon's T, its two-sided p, and the rank-biserial correlation (R⁺ − R⁻) / (R⁺ + R⁻)."""

    statistic: float
    p: float
    effect: float


@dataclass(frozen=True)
class Friedman:
    """Friedman's χ² with and without the correction for ties, and Iman and Davenport's F from each."""

    statistic: float
    p: float
    uncorrected: float
    uncorrected_p: float
    iman_davenport: float
    iman_davenport_p: float
    iman_davenport_corrected: float
    iman_davenport_corrected_p: float


def midranks(tied: NDArray[np.bool_]) -> Floats:
    """The ranks of sorted values along the last axis; `tied` says which equal the next one."""
    places = np.arange(tied.shape[-1] + 1)
    edge = np.ones((*tied.shape[:-1], 1), dtype=bool)
    first = np.maximum.accumulate(np.where(np.concatenate([edge, ~tied], -1), places, 0), -1)
    last = np.where(np.concatenate([~tied, edge], -1), places, places[-1])
    return np.asarray((first + np.minimum.accumulate(last[..., ::-1], -1)[..., ::-1]) / 2 + 1)


def signed_rank(differences: Floats) -> SignedRank:
    """Wilcoxon's test. T is Demšar's, with the ranks of zeros split between the two sums.

    Under the null hypothesis only the nonzero differences change sign, and they keep the ranks that they have
    among all (Pratt, JASA 54, 1959). p is from that distribution: exact, or normal for large samples.
    """
    ordered = differences[np.argsort(np.abs(differences))]
    sizes, n = np.abs(ordered), len(ordered)
    tied = np.diff(sizes) <= ROUNDING * sizes[1:]  # 0.768 − 0.763 and 0.936 − 0.931 differ only by rounding.
    signed = np.sign(ordered) * midranks(tied)
    total, lead, ranks = n * (n + 1) / 2, float(signed.sum()), np.abs(signed[sizes > 0])
    most = _EXACT_WITH_TIES if tied.any() or len(ranks) < n else _EXACT_WITHOUT_TIES
    if len(ranks) <= _ALWAYS_EXACT or (len(ranks) <= most and len(ranks) * ranks.sum() <= _EXACT_STEPS):
        p = _exact_p(ranks, lead)
    else:
        from scipy.stats import wilcoxon

        p = wilcoxon(signed, zero_method="pratt", method="asymptotic").pvalue
    return SignedRank((total - abs(lead)) / 2, min(float(p), 1.0), lead / total)


def _exact_p(ranks: Floats, lead: float) -> float:
    """The share of all choices of signs whose signed sum is as far from zero as `lead`.

    `ways[s]` counts the subsets of the doubled ranks with the sum s, up to the smaller of the two sums.
    """
    ways = np.zeros(round(ranks.sum() - abs(lead)) + 1)
    ways[0] = 1
    for rank in np.rint(2 * ranks).astype(int):
        ways[rank:] = ways[rank:] + ways[:-rank]
    return float(ways.sum()) / 2.0 ** (len(ranks) - 1)


def sign_test(differences: Floats) -> SignedRank:
    """The sign test, without the ties.

    Its statistic is the smaller count, and its effect (wins − losses) / n.
    """
    wins, losses = int((differences > 0).sum()), int((differences < 0).sum())
    return SignedRank(min(wins, losses), float(sign_p(wins, losses)), (wins - losses) / len(differences))


def sign_p(wins: ArrayLike, losses: ArrayLike) -> Floats:
    """The two-sided p of the sign test, from the binomial distribution."""
    return np.asarray(np.minimum(2 * special.bdtr(np.minimum(wins, losses), np.add(wins, losses), 0.5), 1.0))


def log_binomial(n: ArrayLike, k: ArrayLike) -> Floats:
    """The logarithm of n choose k; −∞ where k exceeds n."""
    rest = np.subtract(n, k)
    return np.asarray(
        special.gammaln(np.add(n, 1)) - special.gammaln(np.add(k, 1)) - special.gammaln(rest + 1)
    )


def friedman(ranks: Floats) -> Friedman:
    """Friedman's test of whether any method differs, from each instance's ranks (JASA 32, 1937).

    Iman and Davenport's F (Communications in Statistics A9, 1980) is its less conservative form.
    """
    n, k = ranks.shape
    centred = ranks - (k + 1) / 2
    between, within = float((centred.sum(axis=0) ** 2).sum()), float((centred**2).sum())
    corrected = (k - 1) * between / within if within else 0.0
    uncorrected = 12 * between / (n * k * (k + 1))
    return Friedman(
        *(corrected, float(special.chdtrc(k - 1, corrected))),
        *(uncorrected, float(special.chdtrc(k - 1, uncorrected))),
        *_iman_davenport(uncorrected, n, k),
        *_iman_davenport(corrected, n, k),
    )


def _iman_davenport(chi_square: float, n: int, k: int) -> tuple[float, float]:
    remainder = n * (k - 1) - chi_square
    if n == 1 or remainder < ROUNDING:
        # Where all instances agree F is infinite, and its p of 0 would overstate what a few can show.
        return math.inf if chi_square else 0.0, float(special.chdtrc(k - 1, chi_square))
    f = (n - 1) * chi_square / remainder
    return f, float(special.fdtrc(k - 1, (k - 1) * (n - 1), f))


def holm(p: Floats, family: int | None = None) -> Floats:
    """Holm's step-down adjustment (Scandinavian Journal of Statistics 6, 1979).

    The p-values may be only some of a larger `family` of tests.
    """
    order = np.argsort(p, kind="stable")
    adjusted = np.empty(len(p))
    adjusted[order] = np.maximum.accumulate(p[order] * ((family or len(p)) - np.arange(len(p))))
    return np.minimum(adjusted, 1.0)


def rank_error(n: int, k: int) -> float:
    """The standard error of the difference of two mean ranks."""
    return math.sqrt(k * (k + 1) / (6 * n))


def normal_p(z: Floats) -> Floats:
    """The two-sided p-values of standard normal statistics."""
    return np.asarray(2 * special.ndtr(-np.abs(z)))


def normal_critical(alpha: float) -> float:
    """The standard normal statistic whose two-sided p-value is `alpha`."""
    return float(-special.ndtri(alpha / 2))


def nemenyi(z: Floats, k: int, alpha: float) -> tuple[Floats, float]:
    """The adjusted p-values of differences of mean ranks, and the critical one, in standard errors."""
    from scipy.stats import studentized_range

    distribution = studentized_range(k, np.inf)
    return distribution.sf(np.abs(z) * math.sqrt(2)), float(distribution.isf(alpha)) / math.sqrt(2)


def bootstrap_means(values: Floats) -> Floats:
    """The columns' means over resamples of the rows, a resample a row. The same input gives the same."""
    rng, n = np.random.default_rng(0), len(values)
    # Sorted by what they hold, so that the order of the rows and columns changes no interval.
    rounded = values.astype(np.float32)
    values = values[np.lexsort(rounded[:, np.argsort(rounded.sum(axis=0, dtype=float))].T)]
    step = max(1, 2_000_000 // n)  # So many resamples at a time keep the draws to 16 MB.
    means = []
    for start in range(0, RESAMPLES, step):
        count = min(step, RESAMPLES - start)
        draws = rng.integers(n, size=(count, n)) + n * np.arange(count)[:, None]
        means.append(np.bincount(draws.ravel(), minlength=count * n).reshape(count, n) / n @ values)
    return np.concatenate(means)


def interval(resampled: Floats, alpha: float = 0.05) -> Floats:
    """The low and high ends of the percentile interval of each column."""
    return np.asarray(np.quantile(resampled, [alpha / 2, 1 - alpha / 2], axis=0))


def shifted_geometric_mean(values: ArrayLike, shift: float) -> Floats:
    """exp(mean(log(t + shift))) − shift, down each column."""
    with np.errstate(divide="ignore"):
        return np.asarray(np.exp(np.log(np.asarray(values, dtype=float) + shift).mean(axis=0)) - shift)
