"""What a model makes of one objective.

A criterion is searched on its *score*, where more is always better and nothing saturates: the value
itself with the sense's sign, or the argument z of a probability Φ(z). A *level set* is the list of
inequalities that says "the score is at least this"; an empty list is no constraint.

A new kind of criterion needs `score`, `level_set` and `guide` for the exact methods, and `compiled_form` for
the heuristics. The other methods of `Criterion` have defaults that are always right; a kind overrides them
to tell a method of a structure that it can use. No method asks which class a criterion is.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from frpexp.core.arrays import Array, Mask
from frpexp.core.errors import Unsupported
from frpexp.core.tolerances import is_whole, unitless_tolerance, value_tolerance
from frpexp.program.compiled_form import FRACTILE, HUGE, CompiledForm, CompiledPart, Form
from frpexp.program.cone import Cone, weighted
from frpexp.program.risk import Risk

FAR = 1e4
"""A probability's argument beyond which solvers cannot tell it from an infinite one."""


class Ratio(NamedTuple):
    """(gain·x + constant) / risk(x), which the rising function `to_score` turns into a criterion's score."""

    gain: Array
    constant: float
    risk: Risk
    to_score: Callable[[float], float] = float


class Criterion(ABC):
    """A function of x to optimise. An argument `x` is one point, or a batch with a point a row."""

    @property
    def sign(self) -> int:
        """+1 where a larger value is better."""
        return 1

    @property
    def span(self) -> tuple[float, float]:
        """The lowest and highest score there can be."""
        return -math.inf, math.inf

    @abstractmethod
    def score(self, x: Array) -> Any:
        """The score at `x`."""

    @abstractmethod
    def level_set(self, score: float) -> list[Cone]:
        """The inequalities that hold just where the score is at least `score`."""

    @abstractmethod
    def guide(self) -> Array:
        """A linear objective, to maximise, that leads toward good scores."""

    def sloped_score(self, x: Array) -> Any:
        """The score, with a slope where that is flat, so that a local search can tell points apart there."""
        return self.score(x)

    def compiled_form(self) -> CompiledForm:
        """The score as the compiled heuristics compute it."""
        raise Unsupported(f"there is no compiled form of the criterion {type(self).__name__}")

    def compiled_parts(self) -> list[CompiledPart]:
        """The terms of which the score is the minimum, for the compiled heuristics."""
        return [CompiledPart(self.compiled_form())]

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
        """The value that users see for a score."""
        return self.sign * score + 0.0

    def score_of(self, value: Any) -> Any:
        """The inverse of `value_of`."""
        return self.sign * value

    @property
    def is_value_linear(self) -> bool:
        """Whether the value is the score or its negative, so that a linear goal is linear in the score."""
        return True

    @property
    def saturation(self) -> float:
        """How far from 0 a score can go before its value no longer changes by anything that counts."""
        return math.inf

    def least_score_for(self, value: float) -> float:
        """The lowest score whose value, as it is computed, is as good as `value`."""
        return float(self.score_of(value))

    def value(self, x: Array) -> Any:
        return self.value_of(self.score(x))

    def level_sets(self, score: float) -> list[list[Cone]]:
        """The level set, split by objective."""
        return [self.level_set(score)]

    def level_rates(self) -> list[float] | None:
        """For each of `level_sets`, how far its right side falls as the level rises by 1.

        None unless raising the level only moves right sides, and evenly. The slack in the level set is then
        the very gain in score, and one solve finds the optimum.
        """
        return None

    def flexible_rows_at(self, score: float) -> list[Cone]:
        """The part of the level set that comes from flexible rows, and not from objectives."""
        return []

    def as_fractile(self) -> "Fractile | None":
        """Itself, if its score is gain·x + constant − weight·σ(x), which a solver can maximise directly."""
        return None

    def as_linear(self) -> "Fractile | None":
        """Itself, if its score is gain·x + constant."""
        fractile = self.as_fractile()
        return fractile if fractile is not None and fractile.risk is None else None

    def as_ratio(self) -> Ratio | None:
        """A ratio with a σ below, that orders points as the score does; None if there is none."""
        return None

    def as_linear_ratio(self) -> tuple[Array, float, Array] | None:
        """(a, a₀, b), if the score rises with (a·x + a₀) / b·x where b·x > 0; None if it does not."""
        return None

    def cases(self) -> "list[tuple[Criterion, list[Cone]]]":
        """Simpler criteria, each with the linear region where it equals this one. They cover all points."""
        return [(self, [])]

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

    def compiled_form(self) -> CompiledForm:
        weight = float(np.clip(self.weight, -HUGE, HUGE))
        return CompiledForm(FRACTILE, Form(self.gain, self.constant, None, self.risk), weight)

    def level_rates(self) -> list[float] | None:
        return [1.0] if math.isfinite(self.weight) else None

    def as_fractile(self) -> "Fractile":
        return self

    def reversed(self) -> "Fractile":
        return type(self)(-self.direction, -self.gain, -self.constant, -self.weight, self.risk)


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

    def compiled_form(self) -> CompiledForm:
        form = self.original.compiled_form()
        return form._replace(sign=-form.sign)

    @property
    def is_value_linear(self) -> bool:
        return self.original.is_value_linear

    def value_of(self, score: Any) -> Any:
        return self.original.value_of(-score)

    def score_of(self, value: Any) -> Any:
        return -self.original.score_of(value)

    def mapped(self, change: Callable[[Criterion], Criterion]) -> Criterion:
        return Reversed(self.original.mapped(change))

    def reversed(self) -> Criterion:
        return self.original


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
