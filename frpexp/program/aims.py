"""What is maximised: one criterion, or a decision over the memberships of several."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from frpexp.core.arrays import Array
from frpexp.program.compiled_form import CompiledPart
from frpexp.program.cone import Cone
from frpexp.program.criteria import Criterion
from frpexp.program.membership import Membership


@dataclass(frozen=True, eq=False)
class Maximin(Criterion):
    """minₗ (μₗ + 1 − referenceₗ): Zimmermann's λ, and 1 − v for the minimax value v of Sakawa et al.

    Under a minimal satisfaction it has the lower level's membership alone. The last `flexible_rows` of the
    memberships are those of constraints, and the others those of the objectives.
    """

    memberships: tuple[Membership, ...]
    reference: Array
    flexible_rows: int = 0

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

    def flexible_rows_at(self, score: float) -> list[Cone]:
        first = len(self.memberships) - self.flexible_rows
        return [cone for cones in self.level_sets(score)[first:] for cone in cones]

    def level_rates(self) -> list[float] | None:
        if not all(each.is_affine for each in self.memberships):
            return None
        # A goal that is flat has no rate, and any large one serves.
        return [
            float(np.ptp(each.goal.knots) / np.ptp(each.goal.grades).clip(1e-9)) for each in self.memberships
        ]

    def compiled_parts(self) -> list[CompiledPart]:
        pairs = zip(self.memberships, self.reference, strict=True)
        return [each.compiled_part(1 - reference) for each, reference in pairs]

    def guide(self) -> Array:
        """The sum of the objectives' guides, each scaled to a largest coefficient of 1."""
        objectives = self.memberships[: len(self.memberships) - self.flexible_rows]
        guides = np.array([each.criterion.guide() for each in objectives])
        total: Array = np.sum(guides / np.abs(guides).max(axis=1, keepdims=True).clip(1e-300), axis=0)
        return total

    def mapped(self, change: Callable[[Criterion], Criterion]) -> Criterion:
        return replace(self, memberships=tuple(each.mapped(change) for each in self.memberships))
