"""Taking and undoing steps, and the repair of a child by the order of their ratios."""

from typing import NamedTuple

import numpy as np

from frpexp.core.arrays import Array
from frpexp.methods.compiled.jit import inline, routine
from frpexp.methods.compiled.simd_rows import aligned, fits, subtract_column, total_violation
from frpexp.methods.compiled.vectors import copy
from frpexp.methods.heuristics.scoring import deviation, score
from frpexp.methods.memetic.bits import Bits, highest, lowest
from frpexp.methods.memetic.core import Core

INVALID = -1e200
"""Times its violation, the fitness of a point that breaks a constraint: below that of any valid one."""

LOWEST_VALID = -1e150
"""Every fitness above this belongs to a valid point."""


class Point(NamedTuple):
    """The steps taken, and the state."""

    bits: Bits
    state: Array


def blank_point(core: Core) -> Point:
    return Point(np.zeros(-(-len(core.columns) // 64), dtype=np.int64), aligned(len(core.base)))


@inline
def assign(point: Point, bits: Bits, state: Array) -> None:
    copy(point.bits, bits)
    copy(point.state, state)


@inline
def is_taken(point: Point, step: int) -> int:
    return int(point.bits[np.uint32(step >> 6)] >> (step & 63) & 1)


@inline
def shift(core: Core, state: Array, step: int, sign: float) -> None:
    """Take a step, or with the sign −1 undo it, in the state alone."""
    for k in range(len(core.couplings)):
        state[core.couplings[k, 0]] += sign * state[core.couplings[k, 1] + step]
    subtract_column(state, core.columns[np.uint32(step)], sign, len(state))


@inline
def toggle(core: Core, point: Point, step: int) -> None:
    """Change a step's bit alone. The idle step is never marked as taken."""
    point.bits[np.uint32(step >> 6)] ^= (step < len(core.columns) - 1) << (step & 63)


@inline
def flip(core: Core, point: Point, step: int) -> None:
    shift(core, point.state, step, 1.0 - 2 * is_taken(point, step))
    toggle(core, point, step)


@inline
def violation(core: Core, state: Array) -> float:
    """How far the constraints are missed in all, each in units of its largest step."""
    total = total_violation(state, core.rows)
    for k in range(len(core.weights)):
        at = core.cones + 3 * k
        excess = core.weights[k, 0] * deviation(state[at + 2], core.weights[k, 1]) - state[at]
        total += excess / core.weights[k, 2] if excess > 0 else 0.0
    return total


@routine
def fitness_of(core: Core, state: Array) -> float:
    missed = violation(core, state)
    if missed > 0:
        return INVALID * (missed if missed < 1e100 else 1e100)
    return float(state[core.level_set]) if core.has_linear_aim else score(core.aim, state[core.numbers :])


@inline
def beats(fitness: float, other: float) -> bool:
    """Whether it is better by more than the rounding errors that a state gathers."""
    return fitness > other + 1e-12 * abs(other)


@routine
def repair(core: Core, point: Point) -> float:
    """Undo steps from the worst ratio up until the point is valid, then take steps from the best down.

    Every change must raise the fitness, which is returned.
    """
    state = point.state
    fitness = fitness_of(core, state)
    for word in range(len(point.bits) - 1, -1, -1):
        taken = point.bits[word]
        while taken and fitness < LOWEST_VALID:
            bit = highest(taken)
            taken ^= 1 << bit
            fitness = _flip_if_better(core, point, 64 * word + bit, fitness)
    for word in range(len(point.bits)):
        free = ~point.bits[word]
        while free:
            step = 64 * word + lowest(free)
            if step >= len(core.columns) - 1:
                break
            free &= free - 1
            if fitness < LOWEST_VALID or fits(state, core.columns[np.uint32(step)], 1.0, core.rows):
                fitness = _flip_if_better(core, point, step, fitness)
    return fitness


@inline
def _flip_if_better(core: Core, point: Point, step: int, fitness: float) -> float:
    flip(core, point, step)
    after = fitness_of(core, point.state)
    if beats(after, fitness):
        return after
    flip(core, point, step)
    return fitness
