"""The steady-state loop, after Chu and Beasley: one child at a time takes the place of the worst."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from frpexp.core.arrays import Array
from frpexp.methods.compiled.jit import inline, kernel
from frpexp.methods.compiled.simd_rows import aligned
from frpexp.methods.compiled.vectors import copy
from frpexp.methods.heuristics.random_stream import Stream, below, new_stream, word
from frpexp.methods.memetic.bits import Bits, lowest, packed
from frpexp.methods.memetic.core import Core
from frpexp.methods.memetic.moves import LOWEST_VALID, Point, assign, beats, blank_point, flip, repair
from frpexp.methods.memetic.schedule import Schedule
from frpexp.methods.memetic.steps import Steps
from frpexp.methods.memetic.tabu_search import walk
from frpexp.methods.memetic.tabu_tables import Trail

_COUNTS = ("children", "evaluations", "walks", "fruitful", "improved_at", "best", "worst", "joined", "done")
PROGRESS = np.dtype([(name, np.int64) for name in _COUNTS])
"""Counts; how many children there had been when the best last rose; two members; and two milestones."""

_SEEN = 2**16


class Colony(NamedTuple):
    """The members' steps, states and fitness. `seen` remembers recent children, which need no second walk.

    The founders are scattered around `start`. When `patience` children have brought no new best, the point
    `centre` joins, and the next time the round is done. Joining at once, it would crowd out all the others.
    """

    bits: Bits
    states: Array
    fitness: Array
    seen: NDArray[np.int32]
    child: Point
    start: Bits
    centre: Bits
    every: Bits
    patience: int
    moves: int
    stream: Stream
    progress: NDArray[Any]


def colony_of(core: Core, steps: Steps, schedule: Schedule, rng: np.random.Generator) -> Colony:
    child = blank_point(core)
    size, words = schedule.population, len(child.bits)
    states = aligned(size, len(core.base))
    states[:] = core.base
    return Colony(
        bits=np.zeros((size, words), dtype=np.int64),
        states=states,
        fitness=np.full(size, -np.inf),
        seen=np.full(_SEEN, -1, dtype=np.int32),
        child=child,
        start=packed(steps.worthwhile, words),
        centre=packed(steps.taken, words),
        every=packed(np.ones_like(steps.taken), words),
        patience=schedule.patience,
        moves=schedule.moves,
        stream=new_stream(rng),
        progress=np.zeros(1, dtype=PROGRESS),
    )


@kernel
def breed(core: Core, trail: Trail, colony: Colony, evaluations: int) -> None:
    """Make children until the round has had that many evaluations, or is done."""
    progress, child = colony.progress[0], colony.child
    while progress.evaluations < evaluations:
        is_stuck = progress.children - progress.improved_at > colony.patience
        if is_stuck and progress.joined:
            progress.done = True
            return
        _conceive(core, colony, is_stuck)
        progress.children += 1
        progress.evaluations += 1
        if is_stuck:
            progress.joined = True
            progress.improved_at = progress.children - colony.patience // 2
        repaired = repair(core, child)
        if _is_new(core, colony):
            fitness = walk(core, trail, child, repaired, colony.moves, colony.stream)
            progress.evaluations += colony.moves
            progress.walks += 1
            progress.fruitful += fitness > repaired and fitness > LOWEST_VALID
            _admit(core, colony, fitness)


@inline
def _tournament(colony: Colony) -> int:
    first, second = below(colony.stream, len(colony.fitness)), below(colony.stream, len(colony.fitness))
    return first if colony.fitness[first] > colony.fitness[second] else second


@inline
def _conceive(core: Core, colony: Colony, as_centre: bool) -> None:
    """Uniform crossover and a mutation of two steps, as changes to one parent, whose state is known."""
    child, stream, count = colony.child, colony.stream, len(core.columns) - 1
    is_founder = colony.progress[0].children < len(colony.fitness)
    mother, father = _tournament(colony), _tournament(colony)
    assign(child, colony.bits[mother], colony.states[mother])
    first, second = below(stream, count), below(stream, count)
    for k in range(len(child.bits)):
        coins = np.int64(word(stream))
        if as_centre:
            changes = child.bits[k] ^ colony.centre[k]
        elif is_founder:
            changes = child.bits[k] ^ colony.start[k] ^ (coins & np.int64(word(stream)) & colony.every[k])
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
def _admit(core: Core, colony: Colony, fitness: float) -> None:
    """The child replaces the worst member, if it is fitter and not a member already."""
    progress, place = colony.progress[0], colony.progress[0].worst
    if fitness <= colony.fitness[place]:
        return
    for i in range(len(colony.fitness)):
        if colony.states[i, core.rows] == colony.child.state[core.rows] and colony.fitness[i] > -np.inf:
            return
    if progress.children == 1 or beats(fitness, colony.fitness[progress.best]):
        progress.best, progress.improved_at = place, progress.children
    copy(colony.bits[place], colony.child.bits)
    copy(colony.states[place], colony.child.state)
    colony.fitness[place] = fitness
    for i in range(len(colony.fitness)):
        if colony.fitness[i] < fitness:
            fitness, place = colony.fitness[i], i
    progress.worst = place
