"""A goal laid over a criterion's score."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from frpexp.core.arrays import Array
from frpexp.core.tolerances import ROUNDING
from frpexp.problem.goal import Goal
from frpexp.program.compiled_form import HUGE, KNOTS, SLOPE, CompiledPart, curve_through
from frpexp.program.cone import Cone
from frpexp.program.criteria import Criterion


@dataclass(frozen=True, eq=False)
class Membership:
    """μ as a function of the score. A step goal is met by any score that equals the step's.

    `is_whole` says that the criterion takes whole values, which are equal only when they are the same.
    """

    criterion: Criterion
    goal: Goal
    is_whole: bool = False

    @property
    def is_affine(self) -> bool:
        """Whether raising the level only moves the right-hand side of the level set, and evenly."""
        criterion = self.criterion
        return criterion.level_rates() is not None and criterion.is_value_linear and self.goal.is_linear

    @cached_property
    def step(self) -> float:
        """The score at which a step goal rises."""
        return self.criterion.least_score_for(float(self.goal.threshold(1.0)))

    @cached_property
    def forgiven(self) -> float:
        """How far under `step` a score still equals it."""
        tolerance = self.criterion.tolerance(self.step)
        return min(tolerance, 0.5) if self.is_whole else tolerance

    def at(self, x: Array) -> Any:
        """μ at a point, or at each row of a batch."""
        score = self.criterion.score(x)
        if self.goal.is_step and not self.is_whole:
            score = score + np.maximum(ROUNDING * self.criterion.terms(x) - self.forgiven, 0.0)
        return self(score)

    def sloped_at(self, x: Array) -> Any:
        """μ, tilted by up to `SLOPE` toward a better criterion wherever the goal is flat."""
        grade, grades = self.at(x), self.goal.grades
        start, width = self._rise
        distance = (np.clip(self.criterion.sloped_score(x), -HUGE, HUGE) - start) / width
        # The logarithm keeps far points apart, where a quotient alone would round to ±1.
        distance = np.sign(distance) * np.log1p(np.abs(distance))
        tilt = SLOPE * (distance / (1 + np.abs(distance)) + np.where(grade <= grades[0], -1, 1)) / 2
        flat = np.append(grades[[0, -1]], grades[1:][np.diff(grades) == 0])
        return grade + tilt * np.isin(grade, flat)

    @cached_property
    def _rise(self) -> tuple[float, float]:
        """The score at which the goal starts to rise, and a width to measure distances from it by."""
        with np.errstate(invalid="ignore"):
            scores = np.asarray(self.criterion.score_of(self.goal.sign * self.goal.knots), dtype=float)
        scores = scores[np.isfinite(scores)] if np.isfinite(scores).any() else np.zeros(1)
        return float(scores.min()), float(np.ptp(scores) or abs(scores[0]) or 1.0)

    def __call__(self, score: Any) -> Any:
        if self.goal.is_step:
            return np.where(score >= self.step - self.forgiven, 1.0, 0.0)
        return self.goal.membership(self.criterion.value_of(score))

    def level_set(self, level: float) -> list[Cone]:
        """The inequalities for μ ≥ `level`."""
        if level <= self.goal.grades[0]:
            return []
        if level > self.goal.grades[-1]:
            return [Cone.impossible(len(self.criterion.guide()))]
        if self.goal.is_step:
            # A little inside the tolerance, so that a solver's point on this boundary still counts.
            return self.criterion.level_set(self.step - 0.9 * self.forgiven)
        return self.criterion.level_set(self.criterion.least_score_for(float(self.goal.threshold(level))))

    def mapped(self, change: Callable[[Criterion], Criterion]) -> "Membership":
        return Membership(self.criterion.mapped(change), self.goal, self.is_whole)

    def compiled_part(self, offset: float, exact_at: float | None = None) -> CompiledPart:
        """μ + `offset` for the compiled heuristics. Where it is only close, it is exact at `exact_at`."""
        scores = self._knots(exact_at)
        grades = np.asarray(self(scores), dtype=float)
        width = scores[-1] - scores[0]
        if self.goal.is_step:
            everything = np.ones(len(self.criterion.guide()))
            width = max(abs(scores[0]), float(self.criterion.terms(everything))) or 1.0
        # Below the goal, μ sinks by even steps over distances that grow fourfold, to 1e7 times its width.
        depths = 4.0 ** np.arange(12, -6, -1)
        tail = grades[0] - SLOPE * np.linspace(1, 0, len(depths), endpoint=False)
        curve = curve_through(np.append(scores[0] - width * depths, scores), np.append(tail, grades))
        return CompiledPart(self.criterion.compiled_form(), curve, offset)

    def _knots(self, exact_at: float | None) -> Array:
        """The scores between which μ is straight, or nearly so."""
        goal, criterion = self.goal, self.criterion
        if goal.is_step:
            edge = max(self.step - self.forgiven, -HUGE)
            return np.array([np.nextafter(edge, -np.inf), edge])
        values = goal.sign * goal.knots
        if exact_at is not None and goal.grades[0] < exact_at <= goal.grades[-1]:
            values = np.append(values, goal.threshold(exact_at))
        if goal.bend:
            values = np.append(values, goal.threshold(np.linspace(0, 1, KNOTS)[1:]))
        scores = np.asarray(criterion.score_of(values), dtype=float)
        scores = np.clip(scores, -criterion.saturation, criterion.saturation)
        if goal.bend or not criterion.is_value_linear:
            scores = np.append(scores, np.linspace(scores.min(), scores.max(), KNOTS))
        return np.unique(scores)
