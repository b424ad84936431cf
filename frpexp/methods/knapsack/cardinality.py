"""A bound from the number of items taken (Martello and Toth 1997).

The LP relaxation takes a fractional number of items, between k and k + 1. A solution takes at most k or at
least k + 1, so the larger of the two LP values with such a row is a bound. Where profits are weights plus
a constant it is usually the optimum itself, while Dantzig's bound is far off.
"""

import math

import numpy as np

from frpexp.core.arrays import Array
from frpexp.methods.knapsack.items import EPSILON, Items

MOST_STEPS = 12
"""Of the search for a multiplier. Each step gives a valid bound, so stopping early only weakens it."""


def cardinality_bound(items: Items, enough: float) -> float:
    """A bound on the profit. The search for a lower one stops once it is below `enough`."""
    sizes = np.abs(items.moves)
    relaxed = _relaxation(items, items.profits, sizes)
    fewer = math.floor(relaxed[1])
    bound = _with_count(items, sizes, fewer, relaxed, (0.0, 0.0), enough)
    fullest = _relaxation(items, sizes, sizes)
    if fullest[1] * (1 + len(items) * EPSILON) < fewer + 1:
        return bound
    return max(bound, _with_count(items, sizes, fewer + 1, relaxed, fullest, max(enough, bound)))


def _with_count(
    items: Items,
    sizes: Array,
    count: int,
    breaking: tuple[float, float],
    keeping: tuple[float, float],
    enough: float,
) -> float:
    """The Lagrangian bound for the solutions with `count` items, or more on the side of `keeping`.

    `breaking` and `keeping` are the profit and count of two LP solutions, on either side of that row. Each
    is a line under the convex dual function, and the next multiplier is where the two lines cross.
    """
    bound, side = math.inf, math.copysign(1.0, breaking[1] - keeping[1])
    for _ in range(MOST_STEPS):
        if breaking[1] == keeping[1]:
            break
        multiplier = side * max((breaking[0] - keeping[0]) / abs(breaking[1] - keeping[1]), 0.0)
        profit, taken = _relaxation(items, items.profits - multiplier * sizes, sizes)
        rounding = 64 * EPSILON * (profit + abs(multiplier) * (count + taken))
        value = profit + multiplier * (count - taken)
        bound = min(bound, value + rounding)
        if bound < enough or value <= keeping[0] + multiplier * (count - keeping[1]) + rounding:
            break
        if side * (taken - count) > 0:
            breaking = profit, taken
        else:
            keeping = profit, taken
    return bound


def _relaxation(items: Items, gains: Array, sizes: Array) -> tuple[float, float]:
    """The true profit and the count of the LP solution that maximises `gains`."""
    order = np.argsort(-gains / items.weights)[: np.count_nonzero(gains > 0)]
    filled = np.cumsum(items.weights[order])
    split = int(np.searchsorted(filled, items.capacity, side="right"))
    profit, count = items.profits[order[:split]].sum(), sizes[order[:split]].sum()
    if split < len(order):
        last = order[split]
        share = (items.capacity - (filled[split - 1] if split else 0.0)) / items.weights[last]
        profit, count = profit + share * items.profits[last], count + share * sizes[last]
    return float(profit), float(count)
