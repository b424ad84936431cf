"""Coefficients or a right-hand side: plain, fuzzy, random, or both.

A fuzzy number is an L-R number (Dubois and Prade) with the shape L(t) = R(t) = max(0, 1 − t^power). Its
*core* is the interval where the membership is 1, and its *h-cut* the interval where it is at least h.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from frpexp.core.arrays import Array
from frpexp.core.errors import InputError
from frpexp.core.keys import checked_keys
from frpexp.core.parameters import Range
from frpexp.problem import numbers, shorthands
from frpexp.problem.distribution import Distribution, parse_distribution

_FUZZY_PARTS = ("left", "right", "triangle", "trapezoid")
COEFFICIENT_PARTS = ("center", "std", "covariance", "samples", *_FUZZY_PARTS, "power", "factor")
RHS_PARTS = ("center", "std", "samples", *_FUZZY_PARTS, "power", "factor", "distribution")
_FACTOR_PARTS = ("center", *_FUZZY_PARTS, "distribution")

_CORRELATION_NOISE = 1e-8
"""How far a correlation matrix may be from symmetric and positive semidefinite, as eight digits leave it."""


@dataclass(frozen=True, eq=False)
class Quantity:
    """A vector of uncertain numbers; a right-hand side has length 1.

    The core of each number is `center` ± `core_radius`, which is a single point but for a trapezoid.
    `parts` names the keys that were written, other than `center`.
    """

    center: Array
    left: Array
    right: Array
    core_radius: Array | float = 0.0
    power: float = 1.0
    std: Array | None = None
    covariance: Array | None = None
    factor: "Quantity | None" = None
    distribution: Distribution | None = None
    parts: tuple[str, ...] = ()

    @property
    def is_fuzzy(self) -> bool:
        """Whether it was written with a fuzzy part, even one of width 0."""
        return any(part in _FUZZY_PARTS for part in self.parts)

    @property
    def is_normal(self) -> bool:
        """Whether it has a normal part that varies."""
        return any(part is not None and part.any() for part in (self.std, self.covariance))

    @property
    def is_random(self) -> bool:
        return self.is_normal or self.distribution is not None or self.factor is not None

    @property
    def mean_value(self) -> Array:
        """M = center + (right − left)·power / (2·power + 2): the mean over h of the h-cut's midpoint."""
        return self.center + (self.right - self.left) * self.power / (2 * self.power + 2)

    @property
    def expectation(self) -> Array:
        """The mean value, with each random part at its expectation."""
        return self.with_expected_parts(self.mean_value)

    def with_expected_parts(self, value: Array) -> Array:
        """`value`, plus the expectation of the distribution and of the factor's term."""
        if self.distribution is not None:
            value = value + self.distribution.mean
        if self.factor is not None and self.factor.distribution is not None:
            value = value + self.factor.distribution.mean * self.factor.mean_value
        return value

    def inverse_shape(self, level: Any) -> Any:
        """L*(h) = (1 − h)^(1/power): how many spreads from the core the membership has fallen to h."""
        return (1 - level) ** (1 / self.power)

    def spread(self, side: int) -> Array:
        """The right spread for `side` +1, the left for −1."""
        return self.right if side > 0 else self.left

    def core_end(self, side: int) -> Array:
        """The high end of the core for `side` +1, the low end for −1."""
        return self.center + side * self.core_radius

    def cut_end(self, side: int, level: float) -> Array:
        """The high end of the `level`-cut for `side` +1, the low end for −1."""
        end: Array = self.core_end(side) + side * self.inverse_shape(level) * self.spread(side)
        return end


def parse_quantity(
    raw: Any, length: int, place: str, allowed: tuple[str, ...], power: float = 1.0
) -> Quantity:
    """`length` plain numbers, or a mapping of the `allowed` parts. A factor inherits its owner's `power`."""
    zeros = np.zeros(length)
    if not isinstance(raw, Mapping):
        return Quantity(numbers.vector(raw, length, place), zeros, zeros)
    given = {key: value for key, value in checked_keys(raw, allowed, place).items() if value is not None}
    replaces_center = "distribution" in given and allowed is RHS_PARTS
    for part in ("center", "std", *shorthands.STANDS_FOR) if replaces_center else ():
        if part in given:
            raise InputError(f"{place}: 'distribution' replaces '{part}'; give its loc and scale instead")
    if "std" in given and "covariance" in given:
        raise InputError(f"{place}: give 'std' or 'covariance', not both")
    if allowed is _FACTOR_PARTS:
        numbers.required(given, "distribution", place)
    power = numbers.number(given.get("power", power), f"{place}.power", Range(0, strict=True))
    parts: dict[str, Any] = {"center": zeros, "left": zeros, "right": zeros}
    if expanded := shorthands.expanded(given, length, place):
        parts |= expanded
    elif not replaces_center:
        parts["center"] = numbers.vector(numbers.required(given, "center", place), length, f"{place}.center")
    for key, value in given.items():
        if key in ("left", "right", "std"):
            parts[key] = numbers.non_negative(value, length, f"{place}.{key}")
        elif key == "covariance":
            parts[key] = _covariance(value, length, f"{place}.{key}")
        elif key == "factor":
            parts[key] = parse_quantity(value, length, f"{place}.{key}", _FACTOR_PARTS, power)
        elif key == "distribution":
            parts[key] = parse_distribution(value, f"{place}.{key}")
    return Quantity(**parts, power=power, parts=tuple(key for key in given if key != "center"))


def _covariance(raw: Any, n: int, place: str) -> Array:
    matrix = numbers.dense_matrix(raw, n, place)
    if len(matrix) != n:
        raise InputError(f"{place}: expected {n} rows, got {len(matrix)}")
    variances = matrix.diagonal()
    for j in np.flatnonzero(variances < 0)[:1]:
        raise InputError(
            f"{place}[{j}][{j}]: not positive semidefinite: the variance {matrix[j, j]:g} is negative"
        )
    # Judged as correlations, so that variables in small units count as much as those in large ones.
    # A variance of 0 allows no covariance, which a tiny stand-in for it brings to light.
    scale = np.sqrt(np.where(variances > 0, variances, 1e-12 * (np.abs(matrix).max() or 1.0)))
    correlation = matrix / np.outer(scale, scale)
    for i, j in np.argwhere(np.abs(correlation - correlation.T) > _CORRELATION_NOISE)[:1]:
        raise InputError(
            f"{place}: not symmetric: [{i}][{j}] is {matrix[i, j]:.10g} and [{j}][{i}] is {matrix[j, i]:.10g}"
        )
    if np.linalg.eigvalsh(correlation)[0] < -_CORRELATION_NOISE:
        smallest = np.linalg.eigvalsh(matrix)[0]
        raise InputError(f"{place}: not positive semidefinite: its smallest eigenvalue is {smallest:.3g}")
    return (matrix + matrix.T) / 2
