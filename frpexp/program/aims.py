"""What is maximised: one criterion, or a decision over the memberships of several."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from frpexp.core.arrays import Array
from frpexp.program.cone import Cone
from frpexp.program.criteria import Criterion
from frpexp.program.membership import Membership


@dataclass(frozen=True, eq=False)
class Maximin(Criterion):
    """minₗ (μₗ + 1 − referenceₗ): Zimmermann's λ, and 1 − v for the minimax value v of Sakawa et al.

    Under a minimal satisfaction it has the lower level's membership alone.
    """

    memberships: tuple[Membership, ...]
    reference: Array

    @property
    def span(self) -> tuple[float, float]:
        ends = np.array([each.goal.grades[[0, -1]] for each in self.memberships]).T + (1 - self.reference)
        return float(ends[0].min()), float(ends[1].min())

    def score(self, x: Array) -> Any:
        grades = [each.at(x) for each in self.memberships]
        return (np.stack(grades, axis=-1) + (1 - self.reference)).min(axis=-1)

    def sloped_score(self, x: Array) -> Any:
        grades = [each.sloped_at(x) for each in self.memberships]
        return (np.stack(grades, axis=-1) + (1 - self.reference)).min(axis=-1)

    def level_sets(self, score: float) -> list[list[Cone]]:
        levels = score - (1 - self.reference)
        # Rounding must not push a level just past either end of its goal.
        return [
            each.level_set(round(float(level), 14))
            for each, level in zip(self.memberships, levels, strict=True)
        ]

    def level_set(self, score: float) -> list[Cone]:
        return [cone for cones in self.level_sets(score) for cone in cones]

    def guide(self) -> Array:
        guides = np.array([each.criterion.guide() for each in self.memberships])
        total: Array = np.sum(guides / np.abs(guides).max(axis=1, keepdims=True).clip(1e-300), axis=0)
        return total

    def mapped(self, change: Callable[[Criterion], Criterion]) -> Criterion:
        return Maximin(tuple(each.mapped(change) for each in self.memberships), self.reference)
