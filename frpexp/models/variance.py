"""The model `variance`: the mean-variance model of Markowitz, or the V-model of Charnes and Cooper."""

import math
from dataclasses import dataclass
from typing import Any, cast

import numpy as np

from frpexp.core.arrays import Array
from frpexp.models.base import DialogueStyle, Model
from frpexp.models.normal import risk_of
from frpexp.models.promises import Promise, sample_mean, sampler
from frpexp.problem.objective import Objective
from frpexp.problem.variables import Variables
from frpexp.program.cone import Cone
from frpexp.program.criteria import Criterion, Fractile


@dataclass(frozen=True, eq=False)
class Variance(Fractile):
    """σ²(x), searched on the score −σ(x): a fractile with no gain, which every method can solve.

    The square keeps its sign, so that a goal or a bound below 0 still has a score of its own.
    """

    @property
    def span(self) -> tuple[float, float]:
        return (-math.inf, 0.0) if self.direction < 0 else (0.0, math.inf)

    @property
    def is_value_linear(self) -> bool:
        return False

    def guide(self) -> Array:
        """Σσⱼxⱼ, which is σ(x) where all risks move together."""
        return self.gain if self.risk is None else self.direction * np.sqrt(self.risk.variances)

    def tolerance(self, score: float, x: Array | None = None) -> float:
        """Half that of σ itself, since squaring doubles a relative error."""
        return super().tolerance(score / 2, x)

    def value_of(self, score: Any) -> Any:
        return self.direction * score * np.abs(score) + 0.0

    def score_of(self, value: Any) -> Any:
        return self.direction * np.sign(value) * np.sqrt(np.abs(value))


class MinimumVariance(Model):
    """The variance of the objective, minimised while its mean meets the target.

    The criterion is σ²(x), and the model adds the constraint s·M(c)·x ≥ s·f. The objective's `sense` only
    says on which side of the target the mean must lie. A `goal` is on the variance.
    """

    name = "variance"
    position = 9
    needs = ("target",)
    criterion_name = "variance"
    sense = "min"
    dialogue = DialogueStyle(shows_expected_ranges=True)

    def criterion(self, objective: Objective, variables: Variables) -> Criterion:
        c, no_gain = objective.coefficients, np.zeros(len(variables))
        return Variance(-1, no_gain, 0.0, 1.0, risk_of(c)) if c.is_normal else Variance(-1, no_gain, 0.0)

    def own_rows(self, objective: Objective) -> list[Cone]:
        s, c, f = objective.sign, objective.coefficients, cast(float, objective.target)
        return [Cone(-s * c.mean_value, s * (objective.constant - f), name=f"{objective.name} target")]

    def promises(self, objective: Objective, x: Array, value: float) -> list[Promise]:
        draw = sampler(objective.coefficients, x)
        return [
            Promise("objective", objective.name, value, draw, _sample_variance),
            Promise(
                "target",
                objective.name,
                objective.target,
                lambda rng, size: draw(rng, size) + objective.constant,
                sample_mean,
            ),
        ]


def _sample_variance(values: Array) -> tuple[float, float]:
    return sample_mean((values - values.mean()) ** 2 * len(values) / max(len(values) - 1, 1))


MODEL = MinimumVariance()
