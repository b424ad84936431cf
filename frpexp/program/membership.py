"""A goal laid over a criterion's score."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from frpexp.core.tolerances import tolerance_at
from frpexp.problem.goal import Goal
from frpexp.program.cone import Cone
from frpexp.program.criteria import Criterion, Fractile
from frpexp.program.probabilities import Probability


@dataclass(frozen=True, eq=False)
class Membership:
    """μ as a function of the score. A step forgives the tolerance on values."""

    criterion: Criterion
    goal: Goal

    @property
    def is_affine(self) -> bool:
        """Whether raising the level only moves the right-hand side of the level set, and evenly."""
        criterion = self.criterion
        return isinstance(criterion, Fractile) and math.isfinite(criterion.weight) and self.goal.is_linear

    @cached_property
    def step(self) -> float:
        """The score at which a step goal rises."""
        return self._score_of(float(self.goal.threshold(1.0)))

    def __call__(self, score: Any) -> Any:
        if self.goal.is_step:
            return np.where(score >= self.step - tolerance_at(self.step), 1.0, 0.0)
        return self.goal.membership(self.criterion.value_of(score))

    def level_set(self, level: float) -> list[Cone]:
        """The inequalities for μ ≥ `level`."""
        if level <= self.goal.grades[0]:
            return []
        if level > self.goal.grades[-1]:
            return [Cone.impossible(len(self.criterion.guide()))]
        if self.goal.is_step:
            # A little inside the tolerance, so that a solver's point on this boundary still counts.
            return self.criterion.level_set(self.step - 0.9 * tolerance_at(self.step))
        return self.criterion.level_set(self._score_of(float(self.goal.threshold(level))))

    def mapped(self, change: Callable[[Criterion], Criterion]) -> "Membership":
        return Membership(self.criterion.mapped(change), self.goal)

    def _score_of(self, value: float) -> float:
        if isinstance(self.criterion, Probability):
            # In floating point Φ reaches 1 at a finite argument, and the membership with it.
            value = min(value, 1 - 2.0**-53)
        return float(self.criterion.score_of(value))
