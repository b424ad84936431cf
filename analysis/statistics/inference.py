"""The statistics, on plain arrays. Matrices have a row an instance and a column a method.

The tests follow Demšar, "Statistical comparisons of classifiers over multiple data sets", JMLR 7 (2006).
They are written out here because SciPy's know no tolerance for ties, and because importing scipy.stats
takes longer than all the statistics of a small report.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

Floats = NDArray[np.float64]

RESAMPLES = 2000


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
    """Wilcoxon's test, with the ranks of zeros split between the two sums.

    As in SciPy, p is exact up to 13 differences, and up to 50 without ties or zeros; else it is normal.
    """
    ordered = differences[np.argsort(np.abs(differences))]
    sizes, n = np.abs(ordered), len(ordered)
    tied = np.diff(sizes) <= 1e-9 * sizes[1:]  # 0.768 − 0.763 and 0.936 − 0.931 differ only by rounding.
    ranks = midranks(tied)
    total, lead = n * (n + 1) / 2, float(np.sign(ordered) @ ranks)
    if n <= 13 or (n <= 50 and sizes[0] > 0 and not tied.any()):
        p = _exact_p(ranks[sizes > 0], lead)
    else:
        p = 2 * special.ndtr(-abs(lead) / math.sqrt(ranks @ ranks))
    return SignedRank((total - abs(lead)) / 2, min(float(p), 1.0), lead / total)


def _exact_p(ranks: Floats, lead: float) -> float:
    """The share of all choices of signs whose signed sum is as far from zero as `lead`."""
    doubled = np.rint(2 * ranks).astype(int)
    ways = np.zeros(doubled.sum() + 1)
    ways[0] = 1
    for rank in doubled:
        ways[rank:] = ways[rank:] + ways[:-rank]
    return 2 * float(ways[: round(ranks.sum() - abs(lead)) + 1].sum() / ways.sum())


def friedman(ranks: Floats) -> Friedman:
    """The test of whether any method differs, from each instance's ranks."""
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
    room = n * (k - 1) - chi_square
    if n == 1 or room < 1e-9:
        # Where all instances agree F is infinite, and its p of 0 would overstate what a few can show.
        return math.inf if chi_square else 0.0, float(special.chdtrc(k - 1, chi_square))
    f = (n - 1) * chi_square / room
    return f, float(special.fdtrc(k - 1, (k - 1) * (n - 1), f))


def holm(p: Floats, family: int | None = None) -> Floats:
    """Holm's step-down adjustment of p-values, which may be only some of a larger `family` of tests."""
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
    step = max(1, 2_000_000 // n)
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
