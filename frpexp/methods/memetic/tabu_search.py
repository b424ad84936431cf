"""A short tabu walk by exchanges of one step for another, on which rows may be broken at a price.

Each move weighs every exchange, 64 at a time, in the coarse numbers of a `Trail`. The few that look valid and
better are checked exactly. `slots` lists the idle step, the free steps, the taken ones and the idle step
again, so that taking or undoing one step alone is an exchange too. `table` holds the free steps' usage.
"""

from typing import Any

import numpy as np

from frpexp.methods.compiled.jit import inline, routine
from frpexp.methods.compiled.vectors import above, larger, load, minus, plus, store, times, under, unlike
from frpexp.methods.heuristics.random_stream import Stream, below
from frpexp.methods.memetic.bits import lowest
from frpexp.methods.memetic.core import Core
from frpexp.methods.memetic.moves import (
    LOWEST_VALID,
    Point,
    assign,
    beats,
    fitness_of,
    is_taken,
    shift,
    toggle,
)
from frpexp.methods.memetic.tabu_tables import GAIN, REACH, TOTAL, TWIN, Coarse, Trail

_TENURES = 3
"""A change may not be reversed for 1 to this many moves."""

_TAKING, _UNDOING = range(2)


@routine
def walk(core: Core, trail: Trail, child: Point, fitness: float, moves: int, stream: Stream) -> float:
    """Walk from the child, which becomes the best point seen on the way. Returns its fitness."""
    walker, slots = trail.walker, trail.slots
    free = _set_out(trail, child)
    for time in range(moves):
        broken, needed = _survey(core, trail, child, fitness, free, time)
        mended = 1 - broken if broken < REACH else -REACH
        best, leaving, entering = -REACH - 1, -1, -1
        for place in range(free, len(slots)):
            out = slots[place]
            usage = trail.usage[np.uint32(out)]
            if trail.barred_until[_UNDOING, np.uint16(usage[TWIN])] > time:
                continue
            for word in range((free + 63) >> 6):
                excess = trail.excess[word]
                gain, penalty, allowed = _weigh(trail, word, usage, broken)
                promising = allowed & above(gain, needed) & under(penalty, mended)
                while promising:
                    fitness = _check(core, walker, child, fitness, out, slots[64 * word + lowest(promising)])
                    promising &= promising - 1
                better = allowed & above(minus(gain, penalty), best)
                if better:
                    store(excess[GAIN], 0, minus(gain, penalty))
                while better:
                    at = lowest(better)
                    better &= better - 1
                    if excess[GAIN, at] > best:
                        best, leaving, entering = excess[GAIN, at], place, 64 * word + at
        if leaving >= 0:
            if fitness < LOWEST_VALID:
                fitness = _check(core, walker, child, fitness, slots[leaving], slots[entering])
            free = _move(core, trail, leaving, entering, free, time + 2, stream)
    return fitness


@inline
def _weigh(trail: Trail, word: int, usage: Coarse, broken: int) -> tuple[Any, Any, int]:
    """For 64 free steps in place of one with this usage: the gains, the rise in penalty, and who may."""
    table, excess = trail.table[word], trail.excess[word]
    gain = minus(load(table[GAIN], 0, 64), usage[GAIN])
    # max(0, a − b) = max(a, b) − b, and the b's are summed beforehand.
    penalty = minus(times(gain, 0), usage[TOTAL] + broken)
    for k in range(len(trail.entries)):
        penalty = plus(penalty, larger(load(excess[k], 0, 64), usage[k]))
    return gain, penalty, trail.allowed[word] & unlike(load(table[TWIN], 0, 64), usage[TWIN])


@inline
def _set_out(trail: Trail, child: Point) -> int:
    """Put the walker on the child. Returns where the taken steps start in `slots`."""
    assign(trail.walker, child.bits, child.state)
    idle = len(trail.usage) - 1
    free, taken = 0, idle + 1
    trail.slots[taken] = idle
    for step in range(idle, -1, -1):
        trail.barred_until[_TAKING, step] = trail.barred_until[_UNDOING, step] = 0
        if is_taken(child, step):
            taken -= 1
            trail.slots[taken] = step
        else:
            _place(trail, free, step)
            free += 1
    return free


@inline
def _place(trail: Trail, slot: int, step: int) -> None:
    trail.slots[slot] = step
    for k in range(trail.usage.shape[1]):
        trail.table[np.uint32(slot >> 6), k, np.uint32(slot & 63)] = trail.usage[np.uint32(step), k]


@inline
def _survey(core: Core, trail: Trail, child: Point, fitness: float, free: int, time: int) -> tuple[int, int]:
    """Note how far each free step exceeds the walker's rooms, and which are allowed.

    Returns the walker's own penalty, and the gain that it needs to beat the child.
    """
    state, words = trail.walker.state, (free + 63) >> 6
    level, reached = np.inf, 0.0
    for k in range(core.guides, core.sketches):
        level = child.state[k] if child.state[k] < level else level
        reached += core.duals[k] * state[k]
    level = -np.inf if fitness < LOWEST_VALID else level
    broken = 0
    for k in range(len(trail.entries)):
        room = state[np.uint32(trail.entries[k])] - (level if k < trail.guides else 0.0)
        # One more than there is, so that rounding never hides a valid exchange.
        coarse = _clipped(room * trail.scales[k] + 1, trail.reaches[k])
        broken -= coarse if coarse < 0 else 0
        for word in range(words):
            store(trail.excess[word, k], 0, minus(load(trail.table[word, k], 0, 64), coarse))
    for word in range(words):
        allowed = 0
        for at in range(64 if word < words - 1 else free - 64 * word):
            allowed |= (trail.barred_until[_TAKING, np.uint16(trail.table[word, TWIN, at])] <= time) << at
        trail.allowed[word] = allowed
    return broken, _clipped((level - reached) * trail.gain_scale - 1, float(REACH))


@inline
def _clipped(number: float, reach: float) -> int:
    return int(reach if number > reach else number if number > -reach else -reach)


@routine
def _check(core: Core, walker: Point, child: Point, fitness: float, out: int, into: int) -> float:
    """Make the walker's neighbour the child if it truly is better. Returns the child's fitness."""
    shift(core, walker.state, out, -1.0)
    shift(core, walker.state, into, 1.0)
    after = fitness_of(core, walker.state)
    if beats(after, fitness):
        fitness = after
        assign(child, walker.bits, walker.state)
        toggle(core, child, out)
        toggle(core, child, into)
    shift(core, walker.state, into, -1.0)
    shift(core, walker.state, out, 1.0)
    return fitness


@inline
def _move(core: Core, trail: Trail, leaving: int, entering: int, free: int, soon: int, stream: Stream) -> int:
    """Exchange the steps in two slots, and bar the way back. Returns where the taken steps now start."""
    slots, idle = trail.slots, len(trail.usage) - 1
    out, into = slots[leaving], slots[entering]
    for step, sign, barred in ((out, -1.0, _TAKING), (into, 1.0, _UNDOING)):
        if step != idle:
            shift(core, trail.walker.state, step, sign)
            toggle(core, trail.walker, step)
            trail.barred_until[barred, trail.usage[step, TWIN]] = soon + below(stream, _TENURES)
    if out == idle:
        free, leaving, out = free - 1, free - 1, slots[free - 1]
    elif into == idle:
        free, entering, into = free + 1, free, slots[free]
    slots[leaving] = into
    if entering < free:
        _place(trail, entering, out)
    return free
