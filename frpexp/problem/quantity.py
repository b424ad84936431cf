"""Coefficients or a right-hand side: plain, fuzzy, random, or both."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from frpexp.core.arrays import Array
from frpexp.core.errors import InputError
from frpexp.core.keys import checked_keys
from frpexp.core.parameters import Range
from frpexp.problem import numbers
from frpexp.problem.distribution import Distribution, parse_distribution

COEFFICIENT_PARTS = ("center", "std", "covariance", "left", "right", "power", "factor")
RHS_PARTS = ("center", "std", "left", "right", "power", "factor", "distribution")
_FACTOR_PARTS = ("center", "left", "right", "distribution")


@dataclass(frozen=True, eq=False)
class Quantity:
    """A vector of uncertain numbers; a right-hand side has length 1. `parts` are those that were written."""

    center: Array
    left: Array
    right: Array
    power: float = 1.0
    std: Array | None = None
    covariance: Array | None = None
    factor: "Quantity | None" = None
    distribution: Distribution | None = None
    parts: tuple[str, ...] = ()

    @property
    def is_normal(self) -> bool:
        """Whether it has a normal part that varies."""
        return any(part is not None and part.any() for part in (self.std, self.covariance))

    @property
    def is_random(self) -> bool:
        return self.is_normal or self.distribution is not None or self.factor is not None

    @property
    def mean_value(self) -> Array:
        """M = center + (right − left)·power / (2·power + 2): the mean of the α-cuts' midpoints."""
        return self.center + (self.right - self.left) * self.power / (2 * self.power + 2)

    @property
    def expectation(self) -> Array:
        """The mean value, with each random part at its expectation."""
        value = self.mean_value
        if self.distribution is not None:
            value = value + self.distribution.mean
        if self.factor is not None and self.factor.distribution is not None:
            value = value + self.factor.distribution.mean * self.factor.mean_value
        return value

    def reach(self, level: float) -> float:
        """L*(h) = (1 − h)^(1/power): how many spreads away the membership has fallen to `level`."""
        return float((1 - level) ** (1 / self.power))

    def spread(self, side: int) -> Array:
        """The right spread for `side` +1, the left for −1."""
        return self.right if side > 0 else self.left


def parse_quantity(
    raw: Any, length: int, place: str, allowed: tuple[str, ...], power: float = 1.0
) -> Quantity:
    zeros = np.zeros(length)
    if not isinstance(raw, Mapping):
        return Quantity(numbers.vector(raw, length, place), zeros, zeros)
    given = {key: value for key, value in checked_keys(raw, allowed, place).items() if value is not None}
    replaces_center = "distribution" in given and allowed is RHS_PARTS
    for part in ("center", "std") if replaces_center else ():
        if part in given:
            raise InputError(f"{place}: 'distribution' replaces '{part}'; give its loc and scale instead")
    if "std" in given and "covariance" in given:
        raise InputError(f"{place}: give 'std' or 'covariance', not both")
    if allowed is _FACTOR_PARTS:
        numbers.required(given, "distribution", place)
    power = numbers.number(given.get("power", power), f"{place}.power", Range(0, strict=True))
    parts: dict[str, Any] = {"center": zeros, "left": zeros, "right": zeros}
    if not replaces_center:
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
    for j in np.flatnonzero(matrix.diagonal() < 0)[:1]:
        raise InputError(
            f"{place}[{j}][{j}]: not positive semidefinite: the variance {matrix[j, j]:g} is negative"
        )
    # Judged as correlations, so that variables in small units count as much as those in large ones.
    scale = np.sqrt(np.where(matrix.diagonal() > 0, matrix.diagonal(), 1e-12))
    correlation = matrix / np.outer(scale, scale)
    for i, j in np.argwhere(np.abs(correlation - correlation.T) > 1e-8)[:1]:
        raise InputError(
            f"{place}: not symmetric: [{i}][{j}] is {matrix[i, j]:.10g} and [{j}][{i}] is {matrix[j, i]:.10g}"
        )
    if np.linalg.eigvalsh(correlation)[0] < -1e-8:
        smallest = np.linalg.eigvalsh(matrix)[0]
        raise InputError(f"{place}: not positive semidefinite: its smallest eigenvalue is {smallest:.3g}")
    return (matrix + matrix.T) / 2
