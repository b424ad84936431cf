"""Reproduction, crossover, mutation and inversion: sections V-E to V-G of Kato and Sakawa."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from frpexp.core.arrays import Array, Indices
from frpexp.methods.compiled.jit import inline
from frpexp.methods.ga.decoding import Genes, Order
from frpexp.methods.ga.settings import Settings
from frpexp.methods.heuristics.random_stream import Stream, below, uniform, word

_QUANTILES = 2**12
_SHARES = (np.arange(_QUANTILES) + 0.5) / _QUANTILES
# A normal or an exponential draw is one of these quantiles, which is much quicker than a logarithm.
_NORMAL, _EXPONENTIAL = ndtri(_SHARES), -np.log(_SHARES)

_MINUS_INFINITY = -1e50
"""A fitness below this stands for −∞."""

LOWER, UPPER, CENTRE, CENTRE_SPREAD, GENE_SPREAD = range(5)


class Strings(NamedTuple):
    """A double string a row."""

    orders: Order
    genes: Genes


@inline
def select(fitness: Array, scaling: float, stream: Stream, pool: Indices, places: int) -> None:
    """Expected value selection into the first `places` of `pool`, after linear scaling.

    The mean fitness is scaled to 1 and the best to `scaling`; what would be negative is 0. Evenly spaced
    pointers give each string the whole part of its expected number, and one more with the fraction's chance.
    """
    best, total, count = -math.inf, 0.0, 0
    for i in range(len(fitness)):
        best = fitness[i] if fitness[i] > best else best
        if fitness[i] > _MINUS_INFINITY:
            total += fitness[i]
            count += 1
    mean = total / count if count else best
    slope = (scaling - 1) / (best - mean) if best > mean else 0.0
    total = 0.0
    for i in range(len(fitness)):
        total += _scaled(fitness[i], mean, slope)
    due, filled = -uniform(stream), 0
    for i in range(len(fitness)):
        due += _scaled(fitness[i], mean, slope) * places / total
        while filled < due and filled < places:
            pool[filled] = i
            filled += 1


@inline
def _scaled(fitness: float, mean: float, slope: float) -> float:
    weight = 1 + slope * (fitness - mean)
    return weight if weight > 0 and (fitness > _MINUS_INFINITY or mean <= _MINUS_INFINITY) else 0.0


@inline
def shuffle(pool: Indices, stream: Stream) -> None:
    for i in range(1, len(pool)):
        other = below(stream, i + 1)
        pool[i], pool[other] = pool[other], pool[i]


@inline
def cut_points(stream: Stream, n: int) -> tuple[int, int]:
    """Two different positions, the lower first; both 0 in a string of one."""
    first, second = below(stream, n), below(stream, n - 1)
    return (second, first) if second < first or n == 1 else (first, second + 1)


@inline
def cross(order: Order, genes: Genes, mate: Strings, row: int, cuts: tuple[int, int], place: Order) -> None:
    """PMX: give the string the mate's columns between the cuts. `place` is scratch."""
    for k in range(len(order)):
        place[order[k]] = k
    mate_order, mate_genes = mate.orders[row], mate.genes[row]
    for k in range(np.uint32(cuts[0]), np.uint32(cuts[1] + 1)):
        wanted, displaced = mate_order[k], order[k]
        order[place[wanted]] = displaced
        place[displaced] = place[wanted]
        order[k] = wanted
        genes[wanted] = mate_genes[wanted]


@inline
def mutate(genes: Genes, domains: Array, settings: Settings, stream: Stream) -> None:
    """Redraw each gene with the mutation rate: around the relaxation, with the chance `trust`, or itself."""
    if settings.mutation == 0:
        return
    # The gaps between mutated genes are geometric, so one draw finds the next.
    scale = -1 / math.log1p(-settings.mutation)
    position = np.floor(scale * -math.log(1 - uniform(stream)))
    while position < len(genes):
        j, bits = np.uint32(position), np.int64(word(stream))
        guided = bits >> 24 & 0xFFFFFFFF < settings.trust * 2**32
        centre = domains[j, CENTRE] if guided else float(genes[j])
        spread = domains[j, CENTRE_SPREAD if guided else GENE_SPREAD]
        value = np.floor(centre + spread * _NORMAL[bits & 0xFFF] + 0.5)
        value = value if value > domains[j, LOWER] else domains[j, LOWER]
        genes[j] = value if value < domains[j, UPPER] else domains[j, UPPER]
        position += 1 + np.floor(scale * _EXPONENTIAL[bits >> 12 & 0xFFF])


@inline
def invert(order: Order, cuts: tuple[int, int]) -> None:
    """Reverse the upper row between the cuts. Each gene stays with its variable."""
    low, high = cuts
    while low < high:
        order[low], order[high] = order[high], order[low]
        low, high = low + 1, high - 1
