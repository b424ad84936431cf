"""What "holds" and "equal" mean, everywhere in frpexp.

No tolerance is a bare number in the user's units. Each is a share of the quantities that it compares, so
that a change of units changes no answer. Only what has no unit (a count, a membership, a degree, the
argument of a probability) has an absolute tolerance. Every function takes arrays too.
"""

from typing import Any

import numpy as np

TOLERANCE = 1e-6
"""The share to which outside solvers work, and to which values are proved."""

ROUNDING = 1e-9
"""The share of a sum's terms that is put down to rounding, in the data or in the arithmetic."""

NOISE = 1e-12
"""The share of a sum's terms that our own floating-point arithmetic can lose."""

LARGEST_WHOLE = 2.0**53
"""Beyond this, floating point no longer holds every whole number."""


def is_whole(value: Any) -> Any:
    """Whether a value is a whole number, and small enough to be one by more than its lack of digits."""
    return (np.floor(value) == value) & (np.abs(value) <= LARGEST_WHOLE)


def row_tolerance(limit: Any, terms: Any, continuous_terms: Any = 0.0) -> Any:
    """By how much a row a·x ≤ `limit` may be missed at a point.

    `terms` is Σ|aⱼxⱼ| at that point, and `continuous_terms` is the part of it from continuous variables. A
    row of whole numbers over integer variables has no tolerance: see `whole_limit`.
    """
    size = np.where(np.isfinite(limit), np.abs(limit), 0.0)
    return ROUNDING * np.maximum(size, terms) + TOLERANCE * continuous_terms


def whole_limit(limit: Any) -> Any:
    """The largest whole number up to `limit`. A limit such as 0.57·100 = 56.99999999999999 counts as 57."""
    return np.floor(limit + np.minimum(ROUNDING * np.abs(limit), 1e-3))


def value_tolerance(value: Any, terms: Any = 0.0) -> Any:
    """How far another value may be from `value`, a sum with Σ|cⱼxⱼ| = `terms`, and still equal it."""
    return np.maximum(TOLERANCE * np.where(np.isfinite(value), np.abs(value), 0.0), ROUNDING * terms)[()]


def unitless_tolerance(value: Any) -> Any:
    """The same for a membership, a degree or the argument of a probability."""
    return (TOLERANCE * np.where(np.isfinite(value), np.maximum(1.0, np.abs(value)), 0.0))[()]


def whole_bound(bound: float) -> float:
    """The largest whole number that a computed upper `bound` allows, in spite of its solver's tolerance."""
    return float(np.floor(bound + min(TOLERANCE + ROUNDING * abs(bound), 0.25)))


def equal(a: Any, b: Any, terms: Any = 0.0) -> Any:
    """Whether two values are within 1e-6 of the larger or, where terms cancel, within 1e-9 of `terms`.

    Two whole numbers are equal only when they are the same.
    """
    with np.errstate(invalid="ignore"):
        larger = np.maximum(np.abs(a), np.abs(b))
        close = np.isfinite(larger) & (np.abs(np.subtract(a, b)) <= value_tolerance(larger, terms))
        return np.equal(a, b) | (close & ~(is_whole(a) & is_whole(b)))


def equal_unitless(a: Any, b: Any) -> Any:
    """Whether two memberships, degrees or arguments of a probability are equal."""
    with np.errstate(invalid="ignore"):
        larger = np.maximum(np.abs(a), np.abs(b))
        return np.equal(a, b) | (np.abs(np.subtract(a, b)) <= unitless_tolerance(larger))


def gap(a: Any, b: Any) -> Any:
    """|a − b| over the larger magnitude, and 0 where they are equal."""
    with np.errstate(invalid="ignore", divide="ignore"):
        share = np.abs(np.subtract(a, b)) / np.maximum(np.abs(a), np.abs(b))
    return np.where(equal(a, b), 0.0, share)[()]
