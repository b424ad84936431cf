"""A risk made separable, with each square replaced by its chords."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from frpexp.core.arrays import Array
from frpexp.program.risk import Risk


@dataclass(frozen=True, eq=False)
class PiecewiseRisk(Risk):
    """σ² = Σₖ weightsₖ·yₖ² + constant with y = forms·x, where yₖ² and σ² are both read off their chords.

    `grids` holds the breakpoints of each yₖ and `sigma_grid` those of σ. `whole` marks each yₖ that is an
    integer. `columns` gives, for independent risks, the variable that each yₖ is.
    """

    columns: tuple[int, ...] = ()
    grids: tuple[Array, ...] = ()
    whole: tuple[bool, ...] = ()
    sigma_grid: Array = field(default_factory=lambda: np.zeros(1))

    @property
    def weights(self) -> Array:
        return self.variances[list(self.columns)] if self.factor is None else np.ones(len(self.factor))

    def terms(self, x: Array) -> Array:
        """y."""
        return x[..., list(self.columns)] if self.factor is None else x[..., : self.n] @ self.factor.T

    def __call__(self, x: Array) -> Any:
        y = self.terms(x)
        squares = np.stack(
            [np.interp(y[..., k], grid, grid**2) for k, grid in enumerate(self.grids)], axis=-1
        )
        return np.interp(squares @ self.weights + self.constant, self.sigma_grid**2, self.sigma_grid)

    def refined(self, x: Array, tolerance: float) -> "PiecewiseRisk":
        """With finer breakpoints around `x`, wherever a chord may be off by `tolerance` (relative) of σ.

        It is `self` if no chord is.
        """
        sigma = float(Risk.__call__(self, x))
        # A chord of width d is off by d²/4 at most, and an error e in σ² is one of e/(2σ) in σ.
        allowed = 2 * tolerance * max(sigma, 1e-3 * self.sigma_grid[-1]) ** 2
        widths = np.sqrt(4 * allowed / (len(self.grids) * self.weights))
        grids = tuple(map(_finer, self.grids, self.terms(x), widths, self.whole))
        sigma_grid = _finer(self.sigma_grid, sigma, np.sqrt(4 * allowed), False)
        if sum(map(len, grids)) + len(sigma_grid) == sum(map(len, self.grids)) + len(self.sigma_grid):
            return self
        return replace(self, grids=grids, sigma_grid=sigma_grid)


def _finer(grid: Array, value: float, width: float, whole: bool) -> Array:
    """Halve the segments on both sides of the breakpoint nearest to `value`, if wider than `width`."""
    nearest = int(np.argmin(np.abs(grid - value)))
    around = grid[max(nearest - 1, 0) : nearest + 2]
    middles = ((around[:-1] + around[1:]) / 2)[np.diff(around) > width]
    return np.union1d(grid, np.round(middles) if whole else middles)
