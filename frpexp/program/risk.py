"""The standard deviation of a random linear form."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from frpexp.core.arrays import Array, Indices, Mask
from frpexp.core.tolerances import ROUNDING, TOLERANCE


@dataclass(frozen=True, eq=False)
class Risk:
    """σ(x) = √(xᵀVx + constant). `variances` is V's diagonal; with correlations, V = factorᵀ·factor."""

    variances: Array
    factor: Array | None = None
    constant: float = 0.0

    @classmethod
    def from_covariance(cls, covariance: Array, constant: float = 0.0) -> "Risk":
        """The factor has as many rows as the covariance has rank."""
        variances = covariance.diagonal().copy()
        if np.count_nonzero(covariance) == np.count_nonzero(variances):
            return cls(variances, None, constant)
        std = np.sqrt(variances)
        scale = np.where(std > 0, std, 1.0)
        values, vectors = np.linalg.eigh(covariance / np.outer(scale, scale))
        keep = values > 1e-13 * len(values) * values[-1]
        factor = np.sqrt(values[keep])[:, None] * vectors[:, keep].T * std
        return cls(variances, np.ascontiguousarray(factor[::-1]), constant)

    @property
    def n(self) -> int:
        return len(self.variances)

    @property
    def size(self) -> float:
        """The largest standard deviation of one coefficient."""
        return float(np.sqrt(self.variances.max()))

    @property
    def is_constant(self) -> bool:
        return not self.variances.any()

    @property
    def is_convex(self) -> bool:
        """Whether σ is the norm that it is said to be, and so lies above its tangents."""
        return type(self) is Risk

    def in_units(self, units: Array, fixed: Array) -> "Risk":
        """σ as a function of y, where x = fixed + units·y. A variable is either fixed or has a unit.

        Only an independent risk can take a variable that is fixed away from 0.
        """
        units, fixed = units[: self.n], fixed[: self.n]
        factor = None if self.factor is None else self.factor * units
        return Risk(self.variances * units**2, factor, self.constant + float(self.variances @ fixed**2))

    def is_linear_in(self, binary: Mask) -> bool:
        """Whether σ² = Σσⱼ²xⱼ + constant, as it is for independent risks on 0-1 variables."""
        return self.factor is None and bool(binary[: self.n][self.variances > 0].all())

    @cached_property
    def covariance(self) -> Array:
        return np.diag(self.variances) if self.factor is None else self.factor.T @ self.factor

    def __call__(self, x: Array) -> Any:
        """σ at a point or at each row of a batch. Columns beyond the first `n` do not count."""
        x = x[..., : self.n]
        if self.factor is None:
            return np.sqrt((x * x) @ self.variances + self.constant)
        variance = np.square(x @ self.factor.T).sum(axis=-1)
        # A perfect hedge must come out as exactly 0, not as the factor's rounding error.
        noise = ROUNDING**2 * ((x * x) @ self.variances)
        return np.sqrt(np.where(variance > noise, variance, 0.0) + self.constant)

    def gradient(self, x: Array) -> Array:
        """A subgradient: Vx/σ(x), and 0 where σ(x) = 0."""
        x = x[: self.n]
        sigma = float(self(x))
        pull = self.variances * x if self.factor is None else self.factor.T @ (self.factor @ x)
        return pull / sigma if sigma > 0 else np.zeros(self.n)

    def curvature(self, x: Array, columns: Indices) -> Array:
        """σ(x) times the Hessian of σ, which is V − ∇σ∇σᵀ, in `columns`. Those beyond `n` give zeros."""
        own = np.minimum(columns, self.n - 1)
        gradient, inside = self.gradient(x)[own], columns < self.n
        block = (
            np.diag(self.variances[own])
            if self.factor is None
            else self.factor[:, own].T @ self.factor[:, own]
        )
        return np.asarray((block - np.outer(gradient, gradient)) * np.outer(inside, inside))

    def intercept(self, x: Array) -> float:
        """The value at 0 of the tangent at `x`."""
        return self.constant / float(self(x)) if self.constant else 0.0


class BinaryRisk(Risk):
    """√(Σσⱼ²xⱼ + constant): equal to σ(x) at 0-1 points, and concave between them."""

    def __call__(self, x: Array) -> Any:
        return np.sqrt(np.maximum(x[..., : self.n] @ self.variances + self.constant, 0.0))

    def gradient(self, x: Array) -> Array:
        """σⱼ²/γ with γ = 2·√w(x)."""
        return self.variances / (2 * max(float(self(x)), TOLERANCE * self.size))

    def intercept(self, x: Array) -> float:
        gamma = self.variances.max() / self.gradient(x).max()
        return float(self.constant / gamma + gamma / 4)
