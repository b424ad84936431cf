"""The hypervolume indicator (Zitzler and Thiele 1998), computed by moocore."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from frpexp.core.arrays import Array
from frpexp.core.errors import InputError

MARGIN = 0.1
"""How far beyond the worst values the default reference lies, so that the ends of a front count too."""

MOST_POINTS = {5: 20_000, 6: 1500, 7: 300, 8: 120, 9: 70, 10: 50}
"""By the number of objectives, the points whose exact volume takes a second or two. Beyond 10 it is 12."""


def is_exact(points: int, objectives: int) -> bool:
    """Whether `hypervolume` is exact for a front of this size, and not an estimate."""
    return objectives <= 4 or points <= MOST_POINTS.get(objectives, 12)


def default_reference(criteria: Array, senses: Sequence[str]) -> list[float]:
    """The worst value in each column, made worse by `MARGIN` times its range.

    A column of equal values has no range. Its size serves, or 1 if that is 0 too.
    """
    signs = np.where(np.array(senses) == "max", 1.0, -1.0)
    worst, extent = (signs * criteria).min(axis=0), np.ptp(criteria, axis=0)
    extent = np.where(extent > 0, extent, np.where(worst != 0, np.abs(worst), 1.0))
    reference: list[float] = (signs * (worst - MARGIN * extent)).tolist()
    return reference


def checked_reference(reference: Any, count: int) -> list[float]:
    """`reference` as `count` finite numbers, or an InputError."""
    try:
        values = np.array(reference, dtype=float)
    except (TypeError, ValueError):
        values = np.array([])
    if values.shape != (count,) or not np.isfinite(values).all():
        raise InputError(f"reference: expected {count} numbers, one for each objective, got {reference!r}")
    return [float(value) for value in values]


def hypervolume(criteria: Array, senses: Sequence[str], reference: Sequence[float]) -> float:
    """The volume that the rows of `criteria` dominate, up to `reference`. See `is_exact`."""
    import moocore

    measure = moocore.hypervolume if is_exact(*criteria.shape) else moocore.hv_approx
    return float(measure(criteria, ref=reference, maximise=[sense == "max" for sense in senses]))
