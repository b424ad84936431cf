"""A short tabu search (Glover) in the neighbourhood that exchanges one step for another.

Each move takes the best exchange that is not tabu, even if it is worse, and makes its reversal tabu for a few
moves. Rows may be violated at a penalty, so the search oscillates around the boundary of the feasible region.
The best valid point seen on the way replaces the child.

A move evaluates every exchange, 64 at a time, in the 16-bit numbers of `TabuTables`. The few that look valid
and better are checked exactly. `slots` lists the idle step, the free steps, the taken ones and the idle step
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
from frpexp.methods.memetic.tabu_tables import GAIN, LARGEST_CHANGE, TOTAL, TWIN, Quantised, TabuTables

_TENURES = 3
"""A change may not be reversed for 1 to this many moves."""

_TAKING, _UNDOING = range(2)


@routine
def tabu_search(
    core: Core, tables: TabuTables, child: Point, fitness: float, moves: int, stream: Stream
) -> float:
    """Walk from the child, which becomes the best point seen on the way. Returns its fitness."""
    current, slots = tables.current, tables.slots
    free = _start_from(tables, child)
    for time in range(moves):
        broken, needed = _prepare_move(core, tables, child, fitness, free, time)
        valid_below = 1 - broken if broken < LARGEST_CHANGE else -LARGEST_CHANGE
        best, leaving, entering = -LARGEST_CHANGE - 1, -1, -1
        for place in range(free, len(slots)):
            out = slots[place]
            usage = tables.usage[np.uint32(out)]
            if tables.tabu_until[_UNDOING, np.uint16(usage[TWIN])] > time:
                continue
            for word in range((free + 63) >> 6):
                excess = tables.excess[word]
                gain, penalty, allowed = _evaluate_exchanges(tables, word, usage, broken)
                promising = allowed & above(gain, needed) & under(penalty, valid_below)
                while promising:
                    fitness = _check(core, current, child, fitness, out, slots[64 * word + lowest(promising)])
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
                fitness = _check(core, current, child, fitness, slots[leaving], slots[entering])
            free = _move(core, tables, leaving, entering, free, time + 2, stream)
    return fitness


@inline
def _evaluate_exchanges(tables: TabuTables, word: int, usage: Quantised, broken: int) -> tuple[Any, Any, int]:
    """For 64 free steps in place of one with this usage: the gains, the rise in penalty, and who may."""
    table, excess = tables.table[word], tables.excess[word]
    gain = minus(load(table[GAIN], 0, 64), usage[GAIN])
    # max(0, a − b) = max(a, b) − b, and the b's are summed beforehand.
    penalty = minus(times(gain, 0), usage[TOTAL] + broken)
    for k in range(len(tables.entries)):
        penalty = plus(penalty, larger(load(excess[k], 0, 64), usage[k]))
    return gain, penalty, tables.allowed[word] & unlike(load(table[TWIN], 0, 64), usage[TWIN])


@inline
def _start_from(tables: TabuTables, child: Point) -> int:
    """Put the current point on the child. Returns where the taken steps start in `slots`."""
    assign(tables.current, child.bits, child.state)
    idle = len(tables.usage) - 1
    free, taken = 0, idle + 1
    tables.slots[taken] = idle
    for step in range(idle, -1, -1):
        tables.tabu_until[_TAKING, step] = tables.tabu_until[_UNDOING, step] = 0
        if is_taken(child, step):
            taken -= 1
            tables.slots[taken] = step
        else:
            _place(tables, free, step)
            free += 1
    return free


@inline
def _place(tables: TabuTables, slot: int, step: int) -> None:
    tables.slots[slot] = step
    for k in range(tables.usage.shape[1]):
        tables.table[np.uint32(slot >> 6), k, np.uint32(slot & 63)] = tables.usage[np.uint32(step), k]


@inline
def _prepare_move(
    core: Core, tables: TabuTables, child: Point, fitness: float, free: int, time: int
) -> tuple[int, int]:
    """Note how far each free step exceeds the current point's slacks, and which are allowed.

    Returns the current point's own penalty, and the gain that it needs to beat the child.
    """
    state, words = tables.current.state, (free + 63) >> 6
    level, reached = np.inf, 0.0
    for k in range(core.level_set, core.cone_models):
        level = child.state[k] if child.state[k] < level else level
        reached += core.duals[k] * state[k]
    level = -np.inf if fitness < LOWEST_VALID else level
    broken = 0
    for k in range(len(tables.entries)):
        slack = state[np.uint32(tables.entries[k])] - (level if k < tables.level_set else 0.0)
        # One more than there is, so that rounding never hides a valid exchange.
        quantised = _clipped(slack * tables.scales[k] + 1, tables.reaches[k])
        broken -= quantised if quantised < 0 else 0
        for word in range(words):
            store(tables.excess[word, k], 0, minus(load(tables.table[word, k], 0, 64), quantised))
    for word in range(words):
        allowed = 0
        for at in range(64 if word < words - 1 else free - 64 * word):
            allowed |= (tables.tabu_until[_TAKING, np.uint16(tables.table[word, TWIN, at])] <= time) << at
        tables.allowed[word] = allowed
    return broken, _clipped((level - reached) * tables.gain_scale - 1, float(LARGEST_CHANGE))


@inline
def _clipped(number: float, reach: float) -> int:
    return int(reach if number > reach else number if number > -reach else -reach)


@routine
def _check(core: Core, current: Point, child: Point, fitness: float, out: int, into: int) -> float:
    """Make the current point's neighbour the child if it truly is better. Returns the child's fitness."""
    shift(core, current.state, out, -1.0)
    shift(core, current.state, into, 1.0)
    after = fitness_of(core, current.state)
    if beats(after, fitness):
        fitness = after
        assign(child, current.bits, current.state)
        toggle(core, child, out)
        toggle(core, child, into)
    shift(core, current.state, into, -1.0)
    shift(core, current.state, out, 1.0)
    return fitness


@inline
def _move(
    core: Core, tables: TabuTables, leaving: int, entering: int, free: int, soon: int, stream: Stream
) -> int:
    """Exchange the steps in two slots, and bar the way back. Returns where the taken steps now start."""
    slots, idle = tables.slots, len(tables.usage) - 1
    out, into = slots[leaving], slots[entering]
    for step, sign, direction in ((out, -1.0, _TAKING), (into, 1.0, _UNDOING)):
        if step != idle:
            shift(core, tables.current.state, step, sign)
            toggle(core, tables.current, step)
            tables.tabu_until[direction, tables.usage[step, TWIN]] = soon + below(stream, _TENURES)
    if out == idle:
        free, leaving, out = free - 1, free - 1, slots[free - 1]
    elif into == idle:
        free, entering, into = free + 1, free, slots[free]
    slots[leaving] = into
    if entering < free:
        _place(tables, entering, out)
    return free
