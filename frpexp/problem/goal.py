"""Fuzzy goals: monotone membership functions and their pseudo-inverses."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from frpexp.core.arrays import Array
from frpexp.core.errors import InputError
from frpexp.core.keys import checked_keys
from frpexp.problem import numbers


@dataclass(frozen=True, eq=False)
class Goal:
    """μ through the points (`sign`·`knots`, `grades`), both arrays rising, and flat outside them.

    `sign` is +1 where more is better. Two equal knots are a step. A `bend` α turns the line between
    two knots into (1 − e^(−αu)) / (1 − e^(−α)), u going from 0 to 1.
    """

    sign: int
    knots: Array
    grades: Array
    bend: float = 0.0

    @property
    def is_step(self) -> bool:
        return bool(self.knots[0] == self.knots[-1])

    @property
    def is_linear(self) -> bool:
        return len(self.knots) == 2 and not self.bend and not self.is_step

    def membership(self, value: Any) -> Any:
        """μ(value). Takes arrays too."""
        y = self.sign * np.asarray(value, dtype=float)
        if self.is_step:
            return np.where(y >= self.knots[0], 1.0, 0.0)
        grade = np.interp(y, self.knots, self.grades)
        return _bent(grade, self.bend) if self.bend else grade

    def threshold(self, level: Any) -> Any:
        """μ*(level), the worst value whose membership is at least `level`. Takes arrays too.

        It is infinitely bad where every value will do, and infinitely good where none will.
        """
        h = np.asarray(level, dtype=float)
        if self.bend:
            h = np.where((h > 0) & (h < 1), _unbent(np.clip(h, 0, 1), self.bend), h)
        # The first segment that reaches h, so that a flat stretch gives its worst end.
        k = 1 + self.grades[1:-1].searchsorted(h)
        rise = np.maximum(self.grades[k] - self.grades[k - 1], 1e-300)
        share = np.minimum(np.maximum(self.grades[k] - h, 0), rise) / rise
        y = self.knots[k] - share * (self.knots[k] - self.knots[k - 1])
        return self.sign * np.where(h <= self.grades[0], -np.inf, np.where(h > self.grades[-1], np.inf, y))


def _bent(u: Any, bend: float) -> Any:
    # A negative bend is the mirror image of a positive one, which cannot overflow.
    return np.expm1(-bend * u) / math.expm1(-bend) if bend > 0 else 1 - _bent(1 - u, -bend)


def _unbent(grade: Any, bend: float) -> Any:
    """The inverse of `_bent`."""
    if bend < 0:
        return np.maximum(1 - _unbent(1 - grade, -bend), 1e-300)
    with np.errstate(divide="ignore"):
        return np.minimum(-np.log1p(grade * math.expm1(-bend)) / bend, 1.0)


def _bend_through(half: float) -> float:
    """The α with μ = 0.5 at the share `half` of the way from zero to one."""
    if abs(half - 0.5) < 1e-12:
        return 0.0
    if half > 0.5:
        return -_bend_through(1 - half)
    # Bisection: μ(half) rises with α, and is above 1 − 1/e at α = 1/half.
    low, high = 0.0, 1 / half
    for _ in range(100):
        middle = (low + high) / 2
        low, high = (middle, high) if _bent(half, middle) < 0.5 else (low, middle)
    return high


def parse_goal(raw: Any, sign: int, place: str, *, probability: bool = False) -> Goal:
    """A goal for which more is better if `sign` is +1. One on a `probability` must lie within [0, 1]."""
    given = checked_keys(raw, ("zero", "one", "half", "points"), place)
    given = {key: value for key, value in given.items() if value is not None}
    if "points" in given and len(given) > 1:
        raise InputError(f"{place}: give 'points', or 'zero' and 'one', not both")
    goal = _broken_line(given["points"], sign, place) if "points" in given else _curve(given, sign, place)
    if probability and not 0 <= goal.knots[0] <= goal.knots[-1] <= 1:
        raise InputError(
            f"{place}: a probability lies in [0, 1], got {goal.knots[0]:g} to {goal.knots[-1]:g}"
        )
    return goal


def _wrong_way(place: str, sign: int, detail: str) -> InputError:
    better = "larger" if sign > 0 else "smaller"
    return InputError(f"{place}: the goal points the wrong way: {better} values are better, but {detail}")


def _curve(given: dict[str, Any], sign: int, place: str) -> Goal:
    def end(key: str) -> float:
        # A variance is a square, so its goal may lie beyond the limit on the numbers that it is made of.
        return numbers.number(
            numbers.required(given, key, place), f"{place}.{key}", largest=numbers.LARGEST**2
        )

    zero, one = end("zero"), end("one")
    if sign * one < sign * zero:
        raise _wrong_way(place, sign, f"'zero' is {zero:g} and 'one' is {one:g}")
    bend = 0.0
    if "half" in given:
        half = end("half")
        if not sign * zero < sign * half < sign * one:
            raise InputError(f"{place}.half: must lie strictly between {zero:g} and {one:g}, got {half:g}")
        bend = _bend_through((half - zero) / (one - zero))
    return Goal(sign, sign * np.array([zero, one]), np.array([0.0, 1.0]), bend)


def _broken_line(raw: Any, sign: int, place: str) -> Goal:
    points = numbers.dense_matrix(raw, 2, f"{place}.points")
    if len(points) < 2:
        raise InputError(f"{place}.points: expected at least two [value, membership] pairs")
    points = points[np.argsort(sign * points[:, 0], kind="stable")]
    knots, grades = sign * points[:, 0], points[:, 1].copy()
    if (np.diff(knots) == 0).any():
        raise InputError(f"{place}.points: the value {points[np.argmin(np.diff(knots)), 0]:g} is given twice")
    if ((grades < 0) | (grades > 1)).any():
        raise InputError(f"{place}.points: each membership must be in [0, 1]")
    for k in np.flatnonzero(np.diff(grades) < 0)[:1]:
        detail = f"the membership falls from {grades[k]:g} at {points[k, 0]:g} to {grades[k + 1]:g}"
        raise _wrong_way(f"{place}.points", sign, f"{detail} at {points[k + 1, 0]:g}; it must be monotone")
    return Goal(sign, knots, grades)
