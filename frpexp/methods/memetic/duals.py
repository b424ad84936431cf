"""A linear picture of the program around a point, and what its relaxation says that each row is worth."""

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


@dataclass(frozen=True, eq=False)
class Terrain:
    """The program as the search sees it: matrix·x ≤ limits and `cones`, δ among them, in a finite box."""

    program: Program
    lower: Array
    upper: Array
    matrix: Any
    limits: Array
    cones: list[Cone]

    @classmethod
    def of(cls, program: Program, box: tuple[Array, Array]) -> "Terrain":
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


class Sketch(NamedTuple):
    """Inequalities near `at`, a row each. A step d in variable j uses slope·d + bend·d² of the `room`."""

    at: Array
    room: Array
    slopes: Array
    bends: Array

    def room_at(self, x: Array) -> Array:
        away = x - self.at
        return self.room - self.slopes @ away - self.bends @ away**2

    def used(self, variables: Any, start: Array, steps: Array) -> Array:
        """By each of `steps`, taken in its variable from the value `start`."""
        away = start - self.at[variables]
        used: Array = steps * (self.slopes[:, variables] + self.bends[:, variables] * (2 * away + steps))
        return used


class Prices(NamedTuple):
    """`guides` sketch the aim's level set, in units of score. The three arrays are duals.

    `outcome` is that of the linear program. Where it has no duals, they are estimates.
    """

    guides: Sketch
    cones: Sketch
    of_guides: Array
    of_cones: Array
    of_rows: Array
    outcome: Outcome

    def costs(self, terrain: Terrain) -> Array:
        """What raising each variable by 1 uses of the rows and the cones, at these prices."""
        costs: Array = self.of_rows @ terrain.matrix + self.of_cones @ self.cones.slopes
        return costs


def prices_at(terrain: Terrain, x: Array, time_limit: float) -> Prices:
    """Maximise the least room of the guides over the relaxation, with everything linearised at `x`."""
    guides, cones = _guides(terrain, x), _sketch(terrain, terrain.cones, [1.0] * len(terrain.cones), x)
    n, m = len(x), len(terrain.limits)
    rows = (terrain.matrix, np.full(m, -np.inf), terrain.limits)
    linear = Subproblem(-guides.slopes[0], terrain.lower, terrain.upper, np.zeros(n, dtype=bool), *rows)
    linear = rooms = linear.with_cones(_tangents(cones))
    if len(guides.room) > 1:
        linear = linear.maximising_slack(_tangents(guides), [1.0] * len(guides.room), -np.inf, np.inf)
    outcome = automatic(linear, Settings(time_limit, threshold=ANY_VALUE))
    duals = np.zeros(len(linear.row_upper)) if outcome.duals is None else np.abs(outcome.duals)
    of_rooms, of_guides = np.split(duals, [len(rooms.row_upper)])
    if not of_guides.any():
        of_guides = np.full(len(guides.room), 1 / len(guides.room))
    gains, sizes = -of_guides @ guides.slopes, abs(rooms.matrix).sum(axis=1)
    alike = np.abs(gains).sum() / max(len(sizes), 1) / np.where(sizes > 0, sizes, np.inf)
    if outcome.duals is None:
        of_rooms = _estimated_duals(replace(rooms, objective=gains), alike)
    # A row that does not bind the relaxation can still bind an integer point, so none is quite free.
    of_rows, of_cones = np.split(of_rooms + 1e-4 * alike, [m])
    return Prices(guides, cones, of_guides, of_cones, of_rows, outcome)


def _estimated_duals(linear: Subproblem, alike: Array) -> Array:
    """From prices that are all alike, raise those of the rows that the Lagrangian's solution breaks."""
    matrix, duals = linear.matrix, alike
    swing = (abs(matrix) @ (linear.upper - linear.lower)).clip(1e-300)
    for k in range(_ESTIMATES):
        x = np.where(linear.objective > duals @ matrix, linear.upper, linear.lower)
        duals = duals * np.exp(np.clip((matrix @ x - linear.row_upper) / swing, -1, 1) * 10 / (10 + k))
    return duals


def _tangents(sketch: Sketch) -> list[Cone]:
    return [
        Cone(slope, room + slope @ sketch.at) for slope, room in zip(sketch.slopes, sketch.room, strict=True)
    ]


def _guides(terrain: Terrain, x: Array) -> Sketch:
    aim = terrain.program.aim
    if aim.as_fractile() is not None:
        return _sketch(terrain, aim.level_set(0.0), [1.0], x)
    low, high = aim.span
    # At either end of the span the level set says nothing about the way up.
    inset = 1e-3 * min(high - low, 1.0)
    level = float(np.clip(aim.score(x), max(low + inset, -FAR), min(high - inset, FAR)))
    cones, rates = rated_level_set(aim, level, x)
    return _sketch(terrain, cones or [Cone(-aim.guide(), 0.0)], rates or [1.0], x)


def _sketch(terrain: Terrain, cones: list[Cone], rates: list[float], x: Array) -> Sketch:
    """σ is linearised in the variance, whose change by a step in one variable is exact."""
    room, slopes, bends = np.zeros(len(cones)), *np.zeros((2, len(cones), len(x)))
    for k, (cone, rate) in enumerate(zip(cones, rates, strict=True)):
        cone = replace(
            cone, weight=float(np.clip(cone.weight, -FAR, FAR)), limit=np.clip(cone.limit, -1e19, 1e19)
        )
        room[k], slopes[k] = -cone.excess(x) / rate, cone.coefficients / rate
        if (risk := cone.risk) is not None:
            # Between the two values of a variable its square is taken as the chord, which is exact at both.
            two_valued = terrain.upper - terrain.lower == 1
            chord = np.where(two_valued, risk.variances, 0.0)
            sigma = float(risk(x))
            lifted = np.sqrt(sigma**2 + float(chord @ ((x - terrain.lower) * (terrain.upper - x))))
            scale = cone.weight / rate / (2 * max(lifted, np.sqrt(risk.variances.max()) / 2))
            room[k] -= cone.weight / rate * (lifted - sigma)
            slopes[k] += scale * (
                2 * sigma * risk.gradient(x) + chord * (terrain.lower + terrain.upper - 2 * x)
            )
            bends[k] = scale * (risk.variances - chord)
    return Sketch(x, room, slopes, bends)
