"""A program's aim as plain arrays, and its score from them."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from frpexp.core.arrays import Array
from frpexp.methods.compiled.jit import inline, routine
from frpexp.program import Program
from frpexp.program.compiled_form import DEGREE, FACTOR, FRACTILE, HUGE, NO_CURVE, RATIO, CompiledPart, Form
from frpexp.program.membership import Membership

PART = np.dtype(
    [
        *((name, np.int64) for name in ("kind", "curve", "goal", "end")),
        *((name, np.float64) for name in ("weight", "sign", "offset")),
        *((name, np.float64) for name in ("mean_noise", "second_noise", "variance_noise")),
    ]
)
"""One criterion. Its own knots are those from `curve` to `goal`, and its membership's go on to `end`."""


class Aim(NamedTuple):
    """The score is the least of its parts, each a criterion's score or its membership plus an offset."""

    parts: NDArray[Any]
    knots: Array


def aim_of(program: Program) -> tuple[Aim, list[Form]]:
    """The aim, and the form of each of its parts."""
    return _packed(program.aim.compiled_parts())


def shortfall_of(membership: Membership, level: float) -> tuple[Aim, list[Form]]:
    """The aim μ − level, which is negative just where the level is missed."""
    return _packed([membership.compiled_part(-level, exact_at=level)])


def _packed(parts: list[CompiledPart]) -> tuple[Aim, list[Form]]:
    """The parts as records, with all their curves in one array."""
    records, curves, start = [], [NO_CURVE], 0
    for criterion, goal, offset in parts:
        places = start + np.cumsum([0, len(criterion.curve), len(goal)])
        noise = criterion.form.noise()
        records.append((criterion.formula, *places, criterion.weight, criterion.sign, offset, *noise))
        curves += [criterion.curve, goal]
        start = places[-1]
    return Aim(np.array(records, dtype=PART), np.concatenate(curves)), [part.criterion.form for part in parts]


@inline
def deviation(variance: float, noise: float) -> float:
    """σ, or 0 if the variance is only the rounding error of its updates."""
    return math.sqrt(variance) if variance > noise else 0.0


@inline
def _interpolated(knots: Array, start: int, end: int, at: float) -> float:
    """The curve in the rows `start` to `end`, at a point; it is flat beyond its ends."""
    # A binary search without branches, which the processor cannot mispredict.
    low, count = start, end - start - 1
    while count > 1:
        half = count >> 1
        low += half if knots[low + half, 0] <= at else 0
        count -= half
    if at >= knots[end - 1, 0]:
        return float(knots[end - 1, 1])
    if at <= knots[low, 0]:
        return float(knots[low, 1])
    share = (at - knots[low, 0]) / (knots[low + 1, 0] - knots[low, 0])
    return float((1 - share) * knots[low, 1] + share * knots[low + 1, 1])


@inline
def _degree(part: Any, knots: Array, mean: float, spread: float, sigma: float) -> float:
    """The level at which the margin, which falls along the curve, reaches 0."""
    mean += 1e-3 * part.mean_noise
    low, count = part.curve, part.goal - part.curve
    while count > 1:
        half = count >> 1
        low += half if mean >= knots[low + half, 1] * spread + knots[low + half, 2] * sigma else 0
        count -= half
    margin = mean - knots[low, 1] * spread - knots[low, 2] * sigma
    if margin < 0:
        return float(knots[low, 0] - part.weight * margin / (margin - abs(spread) - sigma - 1))
    if low == part.goal - 1:
        return float(knots[low, 0])
    beyond = mean - knots[low + 1, 1] * spread - knots[low + 1, 2] * sigma
    return float(knots[low, 0] + (knots[low + 1, 0] - knots[low, 0]) * margin / (margin - beyond))


@routine
def score(aim: Aim, values: Array) -> float:
    """The score, given the three numbers of each part's form in turn."""
    least = math.inf
    for k in range(len(aim.parts)):
        part = aim.parts[k]
        mean, second = values[3 * k], values[3 * k + 1]
        sigma = deviation(values[3 * k + 2], part.variance_noise)
        if part.kind == FRACTILE:
            value = mean - part.weight * sigma
        elif part.kind == DEGREE:
            value = _degree(part, aim.knots, mean, second, sigma)
        elif part.kind == RATIO and sigma > 0:
            value = mean / sigma
        elif part.kind == FACTOR and abs(second) > part.second_noise:
            value = _interpolated(aim.knots, part.curve, part.goal, -mean / second)
            value = value if second > 0 else -value
        else:
            value = HUGE if mean >= -part.mean_noise else -HUGE
        value *= part.sign
        if part.end > part.goal:
            value = _interpolated(aim.knots, part.goal, part.end, value) + part.offset
        least = value if value < least else least
    return least
