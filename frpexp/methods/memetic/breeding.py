"""The steady-state loop, after Chu and Beasley: one child at a time takes the place of the worst."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from frpexp.arrays import Array
from frpexp.methods.compiled.draws import Stream, below, new_stream, word
from frpexp.methods.compiled.jit import inline, kernel
from frpexp.methods.compiled.lanes import aligned, copy
from frpexp.methods.memetic.bits import Bits, lowest, packed
from frpexp.methods.memetic.core import Core
from frpexp.methods.memetic.moves import Child, flip, improve, repair, value_of
from frpexp.methods.memetic.steps import Steps

PROGRESS = np.dtype([(name, np.int64) for name in ("children", "improved_at", "best", "worst", "seeded", "done")])
"""Children made, and how many when the best last rose; two members' places; and the round's two milestones."""

INVALID = -1e200
"""Times its violation, the fitness of a point that could not be repaired: below that of any valid one."""

_SEEN = 2**16


class Colony(NamedTuple):
    """The members' steps, states and fitness; `seen` remembers the keys of recent points.

    The first members scatter around `start`. The point `centre` joins them when they stop improving.
    """

    bits: Bits
    states: Array
    fitness: Array
    seen: NDArray[np.int32]
    child: Child
    start: Bits
    centre: Bits
    patience: int
    stream: Stream
    progress: NDArray[Any]
    knobs: Array


def colony_of(core: Core, steps: Steps, size: int, patience: int, rng: np.random.Generator, knobs: Any) -> Colony:
    words, width = len(core.sieve.table), len(core.base)
    every = packed(np.ones(len(core.columns), dtype=bool), words)
    child = Child(np.zeros(words, np.int64), aligned(width), every, np.zeros(len(core.sieve.entries), np.int16))
    members = np.zeros((size, words), np.int64), aligned(size, width), np.full(size, -np.inf)
    members[1][:] = core.base
    patterns = packed(steps.worthwhile, words), packed(steps.taken, words)
    seen = np.full(_SEEN, -1, np.int32)
    return Colony(*members, seen, child, *patterns, patience, new_stream(rng), np.zeros(1, PROGRESS), np.array(knobs, dtype=float))


@kernel
def breed(core: Core, colony: Colony, count: int) -> None:
    """Make `count` children, or fewer if the round ends."""
    progress, child = colony.progress[0], colony.child
    for _ in range(count):
        is_stuck = progress.children - progress.improved_at > colony.patience
        if is_stuck and progress.seeded:
            progress.done = True
            return
        _conceive(core, colony, is_stuck)
        progress.children += 1
        if is_stuck:
            progress.seeded = True
            progress.improved_at = progress.children - colony.patience // 2
        missed = repair(core, child)
        if missed > 0:
            if _is_new(core, colony):
                _admit(colony, INVALID * missed)
            continue
        value = improve(core, child, value_of(core, child.state), False)
        if _is_new(core, colony):
            worst = colony.fitness[progress.worst]
            better = value
            if value > worst - colony.knobs[0] * (colony.fitness[progress.best] - worst):
                better = improve(core, child, value, True)
            if better == value or _is_new(core, colony):
                _admit(colony, better)


@inline
def _tournament(colony: Colony) -> int:
    first, second = below(colony.stream, len(colony.fitness)), below(colony.stream, len(colony.fitness))
    return first if colony.fitness[first] > colony.fitness[second] else second


@inline
def _conceive(core: Core, colony: Colony, as_centre: bool) -> None:
    """Uniform crossover and mutation, as changes to one parent, whose state is known."""
    child, stream, count = colony.child, colony.stream, len(core.columns) - 1
    is_founder = colony.progress[0].children < len(colony.fitness)
    mother, father = _tournament(colony), _tournament(colony)
    copy(child.bits, colony.bits[mother])
    copy(child.state, colony.states[mother])
    first, second = below(stream, count), below(stream, count)
    if colony.knobs[1] < 2:
        second = -1
    if colony.knobs[1] < 1:
        first = -1
    for k in range(len(child.bits)):
        coins = np.int64(word(stream))
        if as_centre:
            changes = child.bits[k] ^ colony.centre[k]
        elif is_founder:
            if colony.knobs[2]:
                coins &= np.int64(word(stream))
            changes = (child.bits[k] ^ colony.start[k] ^ coins) & child.every[k]
        else:
            changes = (child.bits[k] ^ colony.bits[father, k]) & coins
            changes ^= (first >> 6 == k) << (first & 63) ^ (second >> 6 == k) << (second & 63)
        while changes:
            flip(core, child, 64 * k + lowest(changes))
            changes &= changes - 1


@inline
def _is_new(core: Core, colony: Colony) -> bool:
    """Whether the child has not been seen lately. From now on it has."""
    key = np.int64(colony.child.state[core.rows])
    slot, mark = key & (_SEEN - 1), np.int32(key >> 16)
    is_new = colony.seen[slot] != mark
    colony.seen[slot] = mark
    return bool(is_new)


@inline
def _admit(colony: Colony, fitness: float) -> None:
    progress, place = colony.progress[0], colony.progress[0].worst
    if fitness <= colony.fitness[place]:
        return
    if fitness > colony.fitness[progress.best]:
        progress.best, progress.improved_at = place, progress.children
    copy(colony.bits[place], colony.child.bits)
    copy(colony.states[place], colony.child.state)
    colony.fitness[place] = fitness
    for i in range(len(colony.fitness)):
        if colony.fitness[i] < fitness:
            fitness, place = colony.fitness[i], i
    progress.worst = place
