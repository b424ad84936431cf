"""What a model makes of one objective.

A criterion is searched on its *score*, where more is always better and nothing saturates: the value
itself with the sense's sign, or the argument z of a probability Φ(z). A *level set* is the list of
inequalities that says "the score is at least this"; an empty list is no constraint.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from frpexp.core.arrays import Array, Mask
from frpexp.core.tolerances import is_whole, unitless_tolerance, value_tolerance
from frpexp.program.cone import Cone, weighted
from frpexp.program.risk import Risk


class Criterion(ABC):
    """Every method takes one point or a batch with a point a row."""

    @property
    def sign(self) -> int:
        """+1 where a larger value is better."""
        return 1

    @property
    def span(self) -> tuple[float, float]:
        """The lowest and highest score there can be."""
        return -math.inf, math.inf

    @abstractmethod
    def score(self, x: Array) -> Any: ...

    @abstractmethod
    def level_set(self, score: float) -> list[Cone]: ...

    @abstractmethod
    def guide(self) -> Array:
        """A linear objective, to maximise, that leads toward good scores."""

    def sloped_score(self, x: Array) -> Any:
        """The score, with a slope where that is flat, so that a local search can tell points apart there."""
        return self.score(x)

    def terms(self, x: Array) -> Any:
        """The size of the score's terms at `x`, before they cancel; 0 for a score without a unit."""
        return 0.0

    def tolerance(self, score: float, x: Array | None = None) -> float:
        """How far another score may be from `score`, that of the point `x`, and still equal it."""
        return float(unitless_tolerance(score))

    def value_step(self, integer: Mask) -> float:
        """The whole number of which any two scores differ by a multiple, or 0 if there is none."""
        return 0.0

    def value_of(self, score: Any) -> Any:
        return self.sign * score + 0.0

    def score_of(self, value: Any) -> Any:
        return self.sign * value

    def value(self, x: Array) -> Any:
        return self.value_of(self.score(x))

    def level_sets(self, score: float) -> list[list[Cone]]:
        """The level set, split by objective."""
        return [self.level_set(score)]

    def mapped(self, change: "Callable[[Criterion], Criterion]") -> "Criterion":
        """The same, with `change` applied to each model's criterion within it."""
        return change(self)

    def reversed(self) -> "Criterion":
        """The criterion whose optimum is this one's worst value."""
        return Reversed(self)


@dataclass(frozen=True, eq=False)
class Fractile(Criterion):
    """The score is gain·x + constant − weight·σ(x), and the value is `direction` times that.

    Without a risk it is a linear objective.
    """

    direction: int
    gain: Array
    constant: float
    weight: float = 0.0
    risk: Risk | None = None

    @property
    def sign(self) -> int:
        return self.direction

    def score(self, x: Array) -> Any:
        mean = x @ self.gain + self.constant
        return mean if self.risk is None else mean - weighted(self.weight, self.risk(x))

    def terms(self, x: Array) -> Any:
        return Cone(self.gain, 0.0, self.weight, self.risk).terms(x)

    def tolerance(self, score: float, x: Array | None = None) -> float:
        return float(value_tolerance(score, 0.0 if x is None else self.terms(x)))

    def value_step(self, integer: Mask) -> float:
        if self.risk is not None or self.gain[~integer].any() or not is_whole(self.gain).all():
            return 0.0
        return float(np.gcd.reduce(self.gain.astype(np.int64))) or 1.0

    def level_set(self, score: float) -> list[Cone]:
        if math.isinf(score):
            return [] if score < 0 else [Cone.impossible(len(self.gain))]
        return [Cone.of(-self.gain, self.constant - score, self.weight, self.risk)]

    def guide(self) -> Array:
        return self.gain

    def reversed(self) -> "Fractile":
        return Fractile(-self.direction, -self.gain, -self.constant, -self.weight, self.risk)


@dataclass(frozen=True, eq=False)
class Reversed(Criterion):
    """`original`, to be made as bad as possible: its level sets are the opposite inequalities."""

    original: Criterion

    @property
    def sign(self) -> int:
        return -self.original.sign

    @property
    def span(self) -> tuple[float, float]:
        low, high = self.original.span
        return -high, -low

    def score(self, x: Array) -> Any:
        return -self.original.score(x)

    def level_set(self, score: float) -> list[Cone]:
        if score <= self.span[0]:
            return []
        # At the very bottom the original has no inequality to turn round, so take the one just above.
        cones = self.original.level_set(max(-score, self.original.span[0] + 1e-9, -FAR))
        return [_not_all(cones, len(self.guide()))]

    def guide(self) -> Array:
        return -self.original.guide()

    def value_of(self, score: Any) -> Any:
        return self.original.value_of(-score)

    def score_of(self, value: Any) -> Any:
        return -self.original.score_of(value)

    def mapped(self, change: Callable[[Criterion], Criterion]) -> Criterion:
        return Reversed(self.original.mapped(change))

    def reversed(self) -> Criterion:
        return self.original


SLOPE = 1e-7
"""How far a sloped score departs from a flat stretch of a grade: too little to pass a grade that differs."""

HUGE = 1e100
"""Stands for an infinite score, which would turn products with 0 and differences into NaN."""

FAR = 1e4
"""A probability's argument beyond which solvers cannot tell it from an infinite one."""


def _not_all(cones: list[Cone], n: int) -> Cone:
    """The closure of "one of `cones` fails". There are two at most, and then both are linear."""
    if not cones:
        return Cone.impossible(n)
    if len(cones) == 1:
        return cones[0].opposite()
    # max(p, q) = (p + q)/2 + |p − q|/2, and the two differ in their coefficients only.
    first, second = cones
    half = (first.coefficients - second.coefficients) / 2
    return Cone.of(second.coefficients + half, first.limit, 1.0, Risk(half**2, np.array([half]))).opposite()
