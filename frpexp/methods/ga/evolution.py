"""The generation loop: section V-H of Kato and Sakawa."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from frpexp.core.arrays import Array, Indices
from frpexp.methods.compiled.jit import inline, kernel, routine, summing
from frpexp.methods.compiled.vectors import copy
from frpexp.methods.ga.decoding import Decoder, Order, decode, update_reference_state
from frpexp.methods.ga.form_values import Forms, evaluate_forms
from frpexp.methods.ga.operators import Strings, cross, cut_points, invert, mutate, select, shuffle
from frpexp.methods.ga.settings import Settings
from frpexp.methods.heuristics.random_stream import Stream, below, uniform
from frpexp.methods.heuristics.scoring import Aim, score

PROGRESS = np.dtype(
    [
        *(
            (name, np.int64)
            for name in ("decoded", "references", "finished", "evaluations", "budget", "best_at")
        ),
        *((name, np.float64) for name in ("best", "elite", "reference", "first_mean")),
    ]
)
"""Counts of populations decoded and references replaced; the best valid score; and three fitnesses.

`evaluations` counts the points judged. Only the first `budget` of them can become the best valid point,
and `best_at` is the count at which that was found.
"""

CURRENT, BEST, FARTHEST, DRAWN = range(4)


class Evaluator(NamedTuple):
    """The aim and `shortfall`, μ₁ − δ, which has no parts without a δ. `forms` are theirs, in that order."""

    aim: Aim
    shortfall: Aim
    forms: Forms
    values: Array
    projection: Array


class Population(NamedTuple):
    """`strings` has two populations, which take turns as parents, and then the elite.

    `points` has a row for each name above, and `extent` is the sum of the variables' ranges.
    """

    strings: Strings
    fitness: Array
    points: Array
    domains: Array
    extent: float
    pool: Indices
    place: Order
    stream: Stream
    progress: NDArray[Any]


@kernel
def evolve(
    decoder: Decoder, evaluator: Evaluator, population: Population, settings: Settings, count: int
) -> None:
    """Go on for `count` generations, or until the stopping rule is met."""
    progress = population.progress[0]
    for _ in range(count):
        if progress.finished:
            return
        first = progress.decoded % 2 * settings.population
        if progress.decoded:
            _breed(population, settings, settings.population - first, first)
        else:
            progress.reference = _fitness(evaluator, population, decoder.reference, settings.penalty)
        _decode_all(decoder, evaluator, population, settings, first)
        _keep_elite(population, first)
        progress.finished = _has_converged(population, settings) or progress.decoded >= settings.generations
        progress.decoded += 1


@routine
def _fitness(evaluator: Evaluator, population: Population, x: Array, penalty: float) -> float:
    """The score, less the penalty for a missed δ. The best valid point is kept on the way."""
    progress = population.progress[0]
    progress.evaluations += 1
    evaluate_forms(evaluator.forms, x, evaluator.values, evaluator.projection)
    value = score(evaluator.aim, evaluator.values)
    if len(evaluator.shortfall.parts):
        shortfall = score(evaluator.shortfall, evaluator.values[3 * len(evaluator.aim.parts) :])
        if shortfall < 0:
            # However steep the trade between the levels, a miss must not outrank the best valid point.
            return float(
                (progress.best if -math.inf < progress.best < value else value) + penalty * shortfall
            )
    if value > progress.best and progress.evaluations <= progress.budget:
        progress.best, progress.best_at = value, progress.evaluations
        copy(population.points[BEST], x)
    return value


@summing
def _distance(x: Array, y: Array) -> float:
    total = 0.0
    for j in range(len(x)):
        total += abs(x[j] - y[j])
    return total


@inline
def _decode_all(
    decoder: Decoder, evaluator: Evaluator, population: Population, settings: Settings, first: int
) -> None:
    """Step 2, and the reference solution updating of section V-C."""
    points, fitness, progress = population.points, population.fitness, population.progress[0]
    x, drawn = points[CURRENT], below(population.stream, len(fitness))
    total, longest, farthest = 0.0, 0.0, -1
    update_reference_state(decoder)
    for i in range(len(fitness)):
        decode(decoder, population.strings.orders[first + i], population.strings.genes[first + i], x)
        fitness[i] = _fitness(evaluator, population, x, settings.penalty)
        distance = _distance(x, decoder.reference)
        total += distance
        if distance > longest and fitness[i] > progress.reference:
            longest, farthest = distance, i
            copy(points[FARTHEST], x)
        if i == drawn:
            copy(points[DRAWN], x)
    is_due = (progress.decoded + 1) % settings.reference_period == 0
    if is_due or (farthest >= 0 and total < settings.reference_distance * len(fitness) * population.extent):
        copy(decoder.reference, points[DRAWN if is_due else FARTHEST])
        progress.reference = fitness[drawn if is_due else farthest]
        progress.references += 1


@inline
def _copy_string(strings: Strings, target: int, source: int) -> None:
    copy(strings.orders[target], strings.orders[source])
    copy(strings.genes[target], strings.genes[source])


@inline
def _keep_elite(population: Population, first: int) -> None:
    """Remember the fittest string so far. If this population has none as fit, it replaces the worst."""
    fitness, progress = population.fitness, population.progress[0]
    best = worst = 0
    for i in range(len(fitness)):
        best = i if fitness[i] > fitness[best] else best
        worst = i if fitness[i] < fitness[worst] else worst
    if fitness[best] >= progress.elite:
        progress.elite = fitness[best]
        _copy_string(population.strings, 2 * len(fitness), first + best)
    else:
        fitness[worst] = progress.elite
        _copy_string(population.strings, first + worst, 2 * len(fitness))


@inline
def _has_converged(population: Population, settings: Settings) -> bool:
    """Whether the mean fitness has come all but ε of the way from its first value to the elite's."""
    progress, mean = population.progress[0], 0.0
    for i in range(len(population.fitness)):
        mean += population.fitness[i] / len(population.fitness)
    if progress.decoded == 0:
        progress.first_mean = mean
    is_close = progress.elite - mean <= settings.convergence * (progress.elite - progress.first_mean)
    return bool(is_close and progress.decoded >= settings.min_generations)


@routine
def _breed(population: Population, settings: Settings, parents: int, children: int) -> None:
    """Steps 4–7, from the strings that start at the row `parents` into those at `children`."""
    strings, pool, stream = population.strings, population.pool, population.stream
    size, n = len(pool), strings.orders.shape[1]
    for i in range(size):
        pool[i] = 2 * size - parents
    select(population.fitness, settings.scaling, stream, pool, int(settings.reproduction * size + 0.5))
    shuffle(pool, stream)
    renewed = int(settings.generation_gap * size + 0.5)
    crossing, cuts = False, (0, 0)
    for i in range(size):
        _copy_string(strings, children + i, parents + pool[i])
        if i >= renewed:
            continue
        order, genes = strings.orders[children + i], strings.genes[children + i]
        if i % 2 == 0:
            crossing, cuts = i + 1 < size and uniform(stream) < settings.crossover, cut_points(stream, n)
        if crossing:
            cross(order, genes, strings, parents + pool[i ^ 1], cuts, population.place)
        mutate(genes, population.domains, settings, stream)
        if uniform(stream) < settings.inversion:
            invert(order, cut_points(stream, n))
