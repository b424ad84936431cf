"""Other ways to write an uncertain number: by the points of a triangle or trapezoid, or by samples."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from frpexp.core import limits
from frpexp.core.arrays import Array
from frpexp.core.errors import InputError, shown
from frpexp.problem import numbers

STANDS_FOR = {
    "triangle": ("center", "left", "right"),
    "trapezoid": ("center", "left", "right"),
    "samples": ("center", "std", "covariance"),
}
"""The parts that each shorthand takes the place of."""

_POINTS = {"triangle": 3, "trapezoid": 4}


def replaced_by(shorthand: str) -> list[str]:
    """The keys that cannot stand beside `shorthand`. Each one gives the centre, so it bars the rest."""
    return [*STANDS_FOR[shorthand], *(other for other in STANDS_FOR if other != shorthand)]


def expanded(given: Mapping[str, Any], length: int, place: str) -> dict[str, Array]:
    """The fields of a Quantity that the shorthand among the `given` parts stands for; empty if none is."""
    key = next((key for key in STANDS_FOR if key in given), None)
    if key is None:
        return {}
    for other in replaced_by(key):
        if other in given:
            raise InputError(f"{place}: give '{key}' or '{other}', not both")
    if key == "samples":
        return _moments(given[key], length, f"{place}.{key}")
    points = _points(given[key], length, _POINTS[key], f"{place}.{key}")
    # In a triangle, the second point from either end is the same one.
    low, core_low, core_high, high = points[:, [0, 1, -2, -1]].T
    return {
        "center": (core_low + core_high) / 2,
        "core_radius": (core_high - core_low) / 2,
        "left": core_low - low,
        "right": high - core_high,
    }


def _points(raw: Any, length: int, count: int, place: str) -> Array:
    """A row of `count` rising points for each of `length` numbers. One number needs no outer list."""
    is_flat = not (numbers.is_list(raw) and len(raw) and numbers.is_list(raw[0]))
    if is_flat and length > 1:
        raise InputError(
            f"{place}: expected {length} lists of {count} points, one for each variable, got {shown(raw)}"
        )
    points = (
        numbers.vector(raw, count, place)[None, :] if is_flat else numbers.dense_matrix(raw, count, place)
    )
    if len(points) != length:
        raise InputError(f"{place}: expected {length} list(s) of {count} points, got {len(points)}")
    for j in np.flatnonzero((np.diff(points, axis=1) < 0).any(axis=1))[:1]:
        where, written = place if is_flat else f"{place}[{j}]", ", ".join(f"{p:.12g}" for p in points[j])
        raise InputError(f"{where}: the points must be in order, from lowest to highest; got [{written}]")
    return points


def _moments(raw: Any, length: int, place: str) -> dict[str, Array]:
    """The sample mean and the unbiased sample covariance, which may well be singular."""
    if isinstance(raw, str):
        raise InputError(
            f"{place}: {shown(raw)} is not read here; name the file in a problem file, or in --set"
        )
    if length == 1 and numbers.is_list(raw) and not any(map(numbers.is_list, raw)):
        samples = numbers.vector(raw, len(raw), place)[:, None]
    else:
        samples = numbers.dense_matrix(raw, length, place)
    if len(samples) < 2:
        raise InputError(f"{place}: a variance needs at least two observations, got {len(samples)}")
    if length**2 > limits.DENSE_ENTRIES:
        raise InputError(
            f"{place}: the covariance of {length:,} variables passes the limit of "
            f"{limits.DENSE_ENTRIES:,} dense numbers"
        )
    # Measured from the first observation, a constant column has a variance of exactly 0.
    shifted = samples - samples[0]
    covariance = np.cov(shifted, rowvar=False).reshape(length, length)
    center = samples[0] + shifted.mean(axis=0)
    if length == 1:
        return {"center": center, "std": np.sqrt(covariance[0])}
    return {"center": center, "covariance": covariance}
