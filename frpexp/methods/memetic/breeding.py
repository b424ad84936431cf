"""The steady-state genetic algorithm of Chu and Beasley (1998).

Two parents are chosen by binary tournaments, crossed uniformly, and mutated in two steps. The child is
repaired and improved, and replaces the worst member unless it duplicates another.
"""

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
from frpexp.methods.memetic.tabu_search import tabu_search
from frpexp.methods.memetic.tabu_tables import TabuTables

_COUNTS = (
    "children",
    "evaluations",
    "searches",
    "improving",
    "improved_at",
    "best",
    "worst",
    "joined",
    "done",
)
PROGRESS = np.dtype([(name, np.int64) for name in _COUNTS])
"""Counts; how many children there had been when the best last rose; two members; and two milestones."""

_SEEN = 2**16
"""Slots of the hash table of recent children, which is small enough to stay in the cache."""


class Population(NamedTuple):
    """The members' steps, states and fitness. `seen` remembers recent children, which are not searched again.

    The first members are scattered around `start`. When `patience` children have brought no new best, the
    point `centre` joins, and the next time the round is done. Joining at once, it would crowd out all the
    others.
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


def population_of(core: Core, steps: Steps, schedule: Schedule, rng: np.random.Generator) -> Population:
    child = blank_point(core)
    size, words = schedule.population, len(child.bits)
    states = aligned(size, len(core.base))
    states[:] = core.base
    return Population(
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
def breed(core: Core, tables: TabuTables, population: Population, evaluations: int) -> None:
    """Make children until the round has had that many evaluations, or is done."""
    progress, child = population.progress[0], population.child
    while progress.evaluations < evaluations:
        is_stuck = progress.children - progress.improved_at > population.patience
        if is_stuck and progress.joined:
            progress.done = True
            return
        _make_child(core, population, is_stuck)
        progress.children += 1
        progress.evaluations += 1
        if is_stuck:
            progress.joined = True
            progress.improved_at = progress.children - population.patience // 2
        repaired = repair(core, child)
        if _is_new(core, population):
            fitness = tabu_search(core, tables, child, repaired, population.moves, population.stream)
            progress.evaluations += population.moves
            progress.searches += 1
            progress.improving += fitness > repaired and fitness > LOWEST_VALID
            _replace_worst(core, population, fitness)


@inline
def _tournament(population: Population) -> int:
    first, second = (
        below(population.stream, len(population.fitness)),
        below(population.stream, len(population.fitness)),
    )
    return first if population.fitness[first] > population.fitness[second] else second


@inline
def _make_child(core: Core, population: Population, as_centre: bool) -> None:
    """Uniform crossover and a mutation of two steps, as changes to one parent, whose state is known."""
    child, stream, count = population.child, population.stream, len(core.columns) - 1
    is_initial = population.progress[0].children < len(population.fitness)
    first_parent, second_parent = _tournament(population), _tournament(population)
    assign(child, population.bits[first_parent], population.states[first_parent])
    first, second = below(stream, count), below(stream, count)
    for k in range(len(child.bits)):
        coins = np.int64(word(stream))
        if as_centre:
            changes = child.bits[k] ^ population.centre[k]
        elif is_initial:
            changes = (
                child.bits[k] ^ population.start[k] ^ (coins & np.int64(word(stream)) & population.every[k])
            )
        else:
            changes = (child.bits[k] ^ population.bits[second_parent, k]) & coins
            changes ^= (first >> 6 == k) << (first & 63) ^ (second >> 6 == k) << (second & 63)
        while changes:
            flip(core, child, 64 * k + lowest(changes))
            changes &= changes - 1


@inline
def _is_new(core: Core, population: Population) -> bool:
    """Whether the child has not been seen lately. From now on it has."""
    key = np.int64(population.child.state[core.rows])
    slot, mark = key & (_SEEN - 1), np.int32(key >> 16)
    is_new = population.seen[slot] != mark
    population.seen[slot] = mark
    return bool(is_new)


@inline
def _replace_worst(core: Core, population: Population, fitness: float) -> None:
    """The child replaces the worst member, if it is fitter and not a member already."""
    progress, place = population.progress[0], population.progress[0].worst
    if fitness <= population.fitness[place]:
        return
    for i in range(len(population.fitness)):
        if (
            population.states[i, core.rows] == population.child.state[core.rows]
            and population.fitness[i] > -np.inf
        ):
            return
    if progress.children == 1 or beats(fitness, population.fitness[progress.best]):
        progress.best, progress.improved_at = place, progress.children
    copy(population.bits[place], population.child.bits)
    copy(population.states[place], population.child.state)
    population.fitness[place] = fitness
    for i in range(len(population.fitness)):
        if population.fitness[i] < fitness:
            fitness, place = population.fitness[i], i
    progress.worst = place
