"""A local model of the program around a point, and the dual values of its linear relaxation.

The duals weigh the rows into one surrogate constraint, by which the steps are ranked and repaired.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from frpexp.backends.choice import automatic
from frpexp.backends.subproblem import ANY_VALUE, Outcome, Settings, Subproblem
from frpexp.core.arrays import Array
from frpexp.methods.heuristics.forms import lenient
from frpexp.methods.proving.queries import rated_level_set
from frpexp.program import Program
from frpexp.program.cone import Cone
from frpexp.program.criteria import FAR

_ESTIMATES = 60
"""Subgradient steps for the duals, where the linear program was not solved in time."""


@dataclass(frozen=True, eq=False)
class BoxedProgram:
    """The program as the search sees it: matrix·x ≤ limits and `cones`, δ among them, in a finite box."""

    program: Program
    lower: Array
    upper: Array
    matrix: Any
    limits: Array
    cones: list[Cone]

    @classmethod
    def of(cls, program: Program, box: tuple[Array, Array]) -> "BoxedProgram":
        matrix, limits = program.inequalities([cone for cone in program.all_cones if cone.risk is None])
        return cls(
            program, *box, matrix, limits, [cone for cone in program.all_cones if cone.risk is not None]
        )

    @cached_property
    def lenient_limits(self) -> Array:
        return lenient(self.matrix, self.limits)

    @property
    def has_linear_aim(self) -> bool:
        return self.program.aim.as_linear() is not None


class LocalModel(NamedTuple):
    """Inequalities near `at`, a row each. A step d in variable j uses slope·d + curvature·d² of `slack`."""

    at: Array
    slack: Array
    slopes: Array
    curvatures: Array

    def slack_at(self, x: Array) -> Array:
        away = x - self.at
        return self.slack - self.slopes @ away - self.curvatures @ away**2

    def used(self, variables: Any, start: Array, steps: Array) -> Array:
        """By each of `steps`, taken in its variable from the value `start`."""
        away = start - self.at[variables]
        used: Array = steps * (self.slopes[:, variables] + self.curvatures[:, variables] * (2 * away + steps))
        return used


class Duals(NamedTuple):
    """`level_set` models the aim's level set, in units of score. The three arrays are duals.

    `outcome` is that of the linear program. Where it has no duals, they are estimates.
    """

    level_set: LocalModel
    cones: LocalModel
    of_level_set: Array
    of_cones: Array
    of_rows: Array
    outcome: Outcome

    def costs(self, boxed: BoxedProgram) -> Array:
        """What raising each variable by 1 uses of the rows and the cones, at these duals."""
        costs: Array = self.of_rows @ boxed.matrix + self.of_cones @ self.cones.slopes
        return costs


def duals_at(boxed: BoxedProgram, x: Array, time_limit: float) -> Duals:
    """Maximise the least slack of the level set over the relaxation, with everything linearised at `x`."""
    level_set, cones = (
        _level_set_model(boxed, x),
        _local_model(boxed, boxed.cones, [1.0] * len(boxed.cones), x),
    )
    n, m = len(x), len(boxed.limits)
    rows = (boxed.matrix, np.full(m, -np.inf), boxed.limits)
    linear = Subproblem(-level_set.slopes[0], boxed.lower, boxed.upper, np.zeros(n, dtype=bool), *rows)
    linear = slacks = linear.with_cones(_tangents(cones))
    if len(level_set.slack) > 1:
        linear = linear.maximising_slack(_tangents(level_set), [1.0] * len(level_set.slack), -np.inf, np.inf)
    outcome = automatic(linear, Settings(time_limit, threshold=ANY_VALUE))
    duals = np.zeros(len(linear.row_upper)) if outcome.duals is None else np.abs(outcome.duals)
    of_slacks, of_level_set = np.split(duals, [len(slacks.row_upper)])
    if not of_level_set.any():
        of_level_set = np.full(len(level_set.slack), 1 / len(level_set.slack))
    gains, sizes = -of_level_set @ level_set.slopes, abs(slacks.matrix).sum(axis=1)
    even_duals = np.abs(gains).sum() / max(len(sizes), 1) / np.where(sizes > 0, sizes, np.inf)
    if outcome.duals is None:
        of_slacks = _estimated_duals(replace(slacks, objective=gains), even_duals)
    # A row that does not bind the relaxation can still bind an integer point, so none is quite free.
    of_rows, of_cones = np.split(of_slacks + 1e-4 * even_duals, [m])
    return Duals(level_set, cones, of_level_set, of_cones, of_rows, outcome)


def _estimated_duals(linear: Subproblem, even_duals: Array) -> Array:
    """From duals that are all alike, raise those of the rows that the Lagrangian's solution breaks."""
    matrix, duals = linear.matrix, even_duals
    row_range = (abs(matrix) @ (linear.upper - linear.lower)).clip(1e-300)
    for k in range(_ESTIMATES):
        x = np.where(linear.objective > duals @ matrix, linear.upper, linear.lower)
        duals = duals * np.exp(np.clip((matrix @ x - linear.row_upper) / row_range, -1, 1) * 10 / (10 + k))
    return duals


def _tangents(model: LocalModel) -> list[Cone]:
    return [
        Cone(slope, slack + slope @ model.at) for slope, slack in zip(model.slopes, model.slack, strict=True)
    ]


def _level_set_model(boxed: BoxedProgram, x: Array) -> LocalModel:
    aim = boxed.program.aim
    if aim.as_fractile() is not None:
        return _local_model(boxed, aim.level_set(0.0), [1.0], x)
    low, high = aim.span
    # At either end of the span the level set says nothing about the way up.
    inset = 1e-3 * min(high - low, 1.0)
    level = float(np.clip(aim.score(x), max(low + inset, -FAR), min(high - inset, FAR)))
    cones, rates = rated_level_set(aim, level, x)
    return _local_model(boxed, cones or [Cone(-aim.guide(), 0.0)], rates or [1.0], x)


def _local_model(boxed: BoxedProgram, cones: list[Cone], rates: list[float], x: Array) -> LocalModel:
    """σ is linearised in the variance, whose change by a step in one variable is exact."""
    slack, slopes, curvatures = np.zeros(len(cones)), *np.zeros((2, len(cones), len(x)))
    for k, (cone, rate) in enumerate(zip(cones, rates, strict=True)):
        cone = replace(
            cone, weight=float(np.clip(cone.weight, -FAR, FAR)), limit=np.clip(cone.limit, -1e19, 1e19)
        )
        slack[k], slopes[k] = -cone.excess(x) / rate, cone.coefficients / rate
        if (risk := cone.risk) is not None:
            # Between the two values of a variable its square is taken as the chord, which is exact at both.
            two_valued = boxed.upper - boxed.lower == 1
            chord = np.where(two_valued, risk.variances, 0.0)
            sigma = float(risk(x))
            lifted = np.sqrt(sigma**2 + float(chord @ ((x - boxed.lower) * (boxed.upper - x))))
            scale = cone.weight / rate / (2 * max(lifted, np.sqrt(risk.variances.max()) / 2))
            slack[k] -= cone.weight / rate * (lifted - sigma)
            slopes[k] += scale * (2 * sigma * risk.gradient(x) + chord * (boxed.lower + boxed.upper - 2 * x))
            curvatures[k] = scale * (risk.variances - chord)
    return LocalModel(x, slack, slopes, curvatures)
