"""When two numbers count as the same."""

from typing import Any

import numpy as np

TOLERANCE = 1e-6
"""For values (relative above 1), integrality and rows."""

ROUNDING = 1e-9
"""A row may also miss by this share of Σ|aⱼxⱼ|, the size of its rounding errors."""


def tolerance_at(value: float) -> float:
    """How far another value may be from `value` and still equal it."""
    return TOLERANCE * max(1.0, abs(value)) if np.isfinite(value) else 0.0


def equal(a: Any, b: Any) -> Any:
    """Whether `a` and `b` are within 1e-6 of each other, relative above 1. Takes arrays too."""
    with np.errstate(invalid="ignore"):
        scale = np.maximum(1.0, np.maximum(np.abs(a), np.abs(b)))
        return (a == b) | (np.isfinite(scale) & (np.abs(a - b) <= TOLERANCE * scale))


def gap(a: Any, b: Any) -> Any:
    """|a − b| over the larger magnitude, and 0 where they are equal. Takes arrays too."""
    with np.errstate(invalid="ignore", divide="ignore"):
        share = np.abs(np.subtract(a, b)) / np.maximum(np.abs(a), np.abs(b))
    # Large whole numbers that differ by 1 are "equal" by the relative rule, and still have a gap.
    return np.where(equal(a, b) & ~(np.abs(np.subtract(a, b)) >= 0.5), 0.0, share)[()]
