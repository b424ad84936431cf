"""The one kind of inequality that chance constraints and level sets both are."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from frpexp.core.arrays import Array
from frpexp.program.risk import Risk


@dataclass(frozen=True, eq=False)
class Cone:
    """coefficients·x + weight·σ(x) ≤ limit. Convex for weight ≥ 0; an infinite weight asks for σ(x) = 0."""

    coefficients: Array
    limit: float
    weight: float = 0.0
    risk: Risk | None = None
    name: str = ""

    @classmethod
    def of(
        cls, coefficients: Array, limit: float, weight: float, risk: Risk | None, name: str = ""
    ) -> "Cone":
        """The inequality in its simplest form: `risk` is None where it is linear."""
        if risk is None or weight == 0:
            return cls(coefficients, limit, name=name)
        if risk.is_constant:
            shift = weight * math.sqrt(risk.constant) if risk.constant else 0.0
            return cls(coefficients, limit - shift, name=name)
        return cls(coefficients, limit, weight, risk, name)

    @classmethod
    def impossible(cls, n: int) -> "Cone":
        """0 ≤ −1."""
        return cls(np.zeros(n), -1.0)

    @property
    def is_impossible(self) -> bool:
        return self.risk is None and self.limit < 0 and not self.coefficients.any()

    @property
    def size(self) -> float:
        """The largest of `sizes`, or 1 if all are 0."""
        return float(self.sizes.max()) or 1.0

    @property
    def sizes(self) -> Array:
        """For each variable, the larger of its coefficient and what it alone adds to weight·σ."""
        sizes = np.abs(self.coefficients)
        if self.risk is not None and math.isfinite(self.weight):
            n = self.risk.n
            sizes[:n] = np.maximum(sizes[:n], abs(self.weight) * np.sqrt(self.risk.variances))
        return sizes

    def terms(self, x: Array) -> Any:
        """Σ|aⱼxⱼ| + |weight|·σ(x): the size of the left side before anything cancels."""
        linear = np.abs(x) @ np.abs(self.coefficients)
        if self.risk is None or math.isinf(self.weight):
            return linear
        return linear + abs(self.weight) * self.risk(x)

    def scaled(self, factor: float) -> "Cone":
        return Cone(
            self.coefficients * factor, self.limit * factor, self.weight * factor, self.risk, self.name
        )

    def excess(self, x: Array) -> Any:
        """Left side minus right side, at a point or at each row of a batch."""
        linear = x @ self.coefficients - self.limit
        return linear if self.risk is None else linear + weighted(self.weight, self.risk(x))

    def opposite(self) -> "Cone":
        """The same with ≥."""
        return Cone(-self.coefficients, -self.limit, -self.weight, self.risk, self.name)

    def tangent(self, x: Array) -> "Cone":
        """The linear inequality that agrees with it around `x`: a relaxation where it is convex."""
        if self.risk is None:
            return self
        slope = np.zeros(len(self.coefficients))
        slope[: self.risk.n] = self.risk.gradient(x)
        return Cone(
            self.coefficients + self.weight * slope, self.limit - self.weight * self.risk.intercept(x)
        )


def weighted(weight: Any, sigma: Any) -> Any:
    """weight·σ, which is 0 where σ = 0 even for an infinite weight."""
    if isinstance(weight, float) and math.isfinite(weight):
        return weight * sigma
    return np.where(sigma > 0, weight, 0.0) * sigma
