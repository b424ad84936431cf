"""A continuous distribution of scipy.stats, by name."""

import math
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from frpexp.core.errors import InputError, shown, suggestion
from frpexp.core.keys import checked_keys, normal_key
from frpexp.problem import numbers

_LIGHT_TAIL = 1e4
"""In scales. An end further out would make a row that solvers cannot tell from one with an infinite end."""


@dataclass(frozen=True, eq=False)
class Distribution:
    """A distribution by its name and parameters in scipy.stats.

    That module takes half a second to import, so the normal distribution does without it.
    """

    name: str
    parameters: Mapping[str, float]

    @property
    def is_normal(self) -> bool:
        return self.name == "norm"

    @property
    def location(self) -> float:
        return self.parameters.get("loc", 0.0)

    @property
    def scale(self) -> float:
        return self.parameters.get("scale", 1.0)

    @cached_property
    def frozen(self) -> Any:
        """The scipy.stats object."""
        from scipy import stats

        return getattr(stats, self.name)(**self.parameters)

    @property
    def mean(self) -> float:
        return self.location if self.is_normal else float(self.frozen.mean())

    def tail_ends(self, tail: float) -> tuple[float, float]:
        """The values that have probability `tail` below and above them."""
        if self.is_normal:
            from scipy.special import ndtri

            reach = self.scale * float(ndtri(tail))
            return self.location + reach, self.location - reach
        return float(self.frozen.ppf(tail)), float(self.frozen.isf(tail))

    @cached_property
    def certain_ends(self) -> tuple[float, float]:
        """The values beyond which the probability is 0 in floating point. A light tail ends early."""
        low, high = self.tail_ends(0.0)
        with warnings.catch_warnings(action="ignore"):
            return self._underflow(self.frozen.cdf, low), self._underflow(self.frozen.sf, high)

    def _underflow(self, tail: Callable[[float], float], end: float) -> float:
        """Where `tail` first is 0, by bisection to the last bit; `end` if that is not within reach."""
        near, far = self.location, self.location + math.copysign(_LIGHT_TAIL * self.scale, end)
        if math.isfinite(end) or tail(far) != 0 or tail(near) == 0:
            return end
        for _ in range(50):
            middle = (near + far) / 2
            near, far = (near, middle) if tail(middle) == 0 else (middle, far)
        return far


def parse_distribution(raw: Any, place: str) -> Distribution:
    if isinstance(raw, str):
        raw = {"name": raw}
    if not isinstance(raw, Mapping):
        raise InputError(f"{place}: expected a mapping such as {{name: gamma, a: 2}}, got {shown(raw)}")
    name = normal_key(numbers.required({normal_key(key): raw[key] for key in raw}, "name", place))
    name = {"normal": "norm", "gaussian": "norm"}.get(name, name)
    shapes = [] if name == "norm" else _shapes(name, place)
    given = checked_keys(raw, ["name", "loc", "scale", *shapes], place)
    for shape in shapes:
        numbers.required(given, shape, place)
    values = {key: numbers.number(value, f"{place}.{key}") for key, value in given.items() if key != "name"}
    distribution = Distribution(name, values)
    if distribution.scale <= 0:
        raise InputError(f"{place}.scale: must be > 0, got {distribution.scale:g}")
    if shapes and np.isnan(distribution.frozen.support()[0]):
        raise InputError(f"{place}: {shown(values)} is outside the parameter range of scipy.stats.{name}")
    return distribution


def _shapes(name: str, place: str) -> list[str]:
    from scipy import stats

    families = {key: item for key, item in vars(stats).items() if isinstance(item, stats.rv_continuous)}
    if name not in families:
        raise InputError(
            f"{place}.name: '{name}' is no continuous distribution of scipy.stats; "
            f"{suggestion(name, families)}"
        )
    return [shape.strip() for shape in (families[name].shapes or "").split(",") if shape.strip()]
