"""The degree of necessity of Hasuike et al., their problem (17)."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtri

from frpexp.core.arrays import Array
from frpexp.core.tolerances import ROUNDING
from frpexp.problem.goal import Goal
from frpexp.program.compiled_form import DEGREE, HUGE, KNOTS, SLOPE, CompiledForm, Form
from frpexp.program.cone import Cone, weighted
from frpexp.program.criteria import Criterion
from frpexp.program.risk import Risk

_INSIDE = 1e-12
"""A step in the level that is above the resolution of the bisection, 2⁻⁴²."""


@dataclass(frozen=True, eq=False)
class Degree(Criterion):
    """The largest h in [0, 1] with (gain − h^(1/power)·spread)·x + constant − Φ⁻¹(g*(h))·σ(x) ≥ 0, else 0."""

    gain: Array
    constant: float
    spread: Array
    power: float
    risk: Risk
    goal: Goal

    @property
    def span(self) -> tuple[float, float]:
        return 0.0, float(self.goal.grades[-1])

    def weight(self, level: Any) -> Any:
        """Φ⁻¹(g*(h))."""
        return ndtri(np.clip(self.goal.threshold(level), 0, 1))

    def score(self, x: Array) -> Any:
        points = np.atleast_2d(x)
        noise = 1e-3 * ROUNDING * (np.abs(points) @ np.abs(self.gain) + abs(self.constant))
        mean = (points @ self.gain + self.constant + noise)[:, None]
        spread, sigma = (points @ self.spread)[:, None], self.risk(points)[:, None]

        def holds(level: Array) -> Any:
            weight = self.weight(level)
            margin = mean - level ** (1 / self.power) * spread - weighted(weight, sigma)
            return (margin >= 0) | (weight == -np.inf)

        # The left side falls as h grows, so h is found by bisection, to 42 bits.
        # For a few points, trying many levels a round saves NumPy's overhead.
        bits = 7 if len(points) < 16 else 1
        top = self.span[1]
        low, width = np.zeros((len(points), 1)), top
        for _ in range(42 // bits):
            width /= 2**bits
            low += width * holds(low + width * np.arange(1, 2**bits)).sum(axis=1, keepdims=True)
        return np.where(holds(np.array([top])), top, low).reshape(x.shape[:-1])

    def sloped_score(self, x: Array) -> Any:
        """Where the degree is at its floor or its top, the margin of the inequality at that level decides."""
        degree, (floor, top) = self.score(x), self.goal.grades[[0, -1]]
        spread, sigma = x @ self.spread, self.risk(x)

        def margin(level: float) -> Any:
            """As a share in (−1, 1) of the uncertain terms, so that it hardly depends on the units."""
            weight = np.clip(self.weight(level), -HUGE, HUGE)
            left = x @ self.gain + self.constant - level ** (1 / self.power) * spread - weight * sigma
            return left / (np.abs(left) + np.abs(spread) + sigma + 1)

        # At the very ends the weight may be infinite, so the margin is taken just inside them.
        below = np.minimum(margin(floor + _INSIDE), 0.0)
        above = SLOPE * np.maximum(margin(top - _INSIDE), 0.0)
        return np.where(
            below < 0, floor + (SLOPE if floor else 1.0) * below, degree + (degree == top) * above
        )

    def level_set(self, score: float) -> list[Cone]:
        if score > self.span[1]:
            return [Cone.impossible(len(self.gain))]
        weight = float(self.weight(score))
        if weight == -math.inf:
            return []
        return [
            Cone.of(score ** (1 / self.power) * self.spread - self.gain, self.constant, weight, self.risk)
        ]

    def guide(self) -> Array:
        return self.gain - self.spread / 2

    def compiled_form(self) -> CompiledForm:
        # The weight is how far the score sinks below the goal's lowest grade, to show a search the way up.
        depth = SLOPE if self.goal.grades[0] else 1.0
        return CompiledForm(
            DEGREE, Form(self.gain, self.constant, self.spread, self.risk), depth, self._curve()
        )

    def _curve(self) -> Array:
        """Rows of a level h, and of what the spread and σ are multiplied by at that level."""
        grades = self.goal.grades
        # Both factors can turn sharply at the ends, so the knots crowd there.
        near_ends = np.geomspace(1e-12, 1e-2, 256)
        shares = np.concatenate([near_ends, np.linspace(0, 1, KNOTS)[1:], 1 - near_ends])
        # The weight jumps just above a level at which the goal is flat.
        corners = np.append(grades[1:], grades + 1e-12)
        levels = np.unique(np.minimum(np.append(grades[0] + np.ptp(grades) * shares, corners), grades[-1]))
        weights = np.clip(self.weight(levels), -HUGE, HUGE)
        return np.column_stack([levels, levels ** (1 / self.power), weights])
