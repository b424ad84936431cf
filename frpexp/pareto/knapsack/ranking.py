"""Listing the solutions of a knapsack whose weighted sum of two objectives is close to its LP bound.

With the row's dual value μ, the weighted sum of a solution is the LP bound, less μ times its spare capacity,
less the reduced cost of each *flip*: a move of a variable away from the bound that its reduced cost prefers.
A depth-first search goes through the sets of flips, the cheapest first, for as long as their cost leaves the
sum as high as at the lowest corner of the search region.

Invariant: the staircase holds the nondominated solutions seen so far, by falling first objective.
"""

import numpy as np

from frpexp.core.arrays import Array, Indices
from frpexp.methods.compiled.jit import kernel, routine

DEEPEST, MOST_POINTS = 45, 4096
"""The most flips in a solution, and the most points between two neighbours on the hull."""

# The columns of a flip, and of a node on the path: the sums of its flips. A flip also has the least cost a
# unit of weight at which it or a later flip can add weight, and take weight away.
COST, WEIGHT, FIRST, SECOND, ADDING, REMOVING = range(6)
# A row of the staircase has both objectives, the number of flips, and the flips.
LENGTH = 2
# Positions in `counts` and in `values`.
DEPTH, NEXT, POINTS, NODES = range(4)
DUAL, BOUND = range(2)
FINISHED, PAUSED, FULL = range(3)


class Ranking:
    """One search for the solutions that reach `floors`.

    Args:
        flips: A row for each flip, by rising cost: its cost, its weight and both objectives.
        start: With no flip, the weight less the capacity, and both objectives.
        normal: The weights of the objectives in their sum.
        dual: The row's dual value for that sum.
        floors: The least value of each objective.
        steps: By how much a solution must beat another on each objective.
        rounding: What the weighted sums may lose to rounding.
    """

    def __init__(
        self,
        flips: Array,
        start: Array,
        normal: Array,
        dual: float,
        floors: Array,
        steps: Array,
        rounding: float,
    ) -> None:
        cost, weight = flips[:, COST], flips[:, WEIGHT]
        with np.errstate(divide="ignore", invalid="ignore"):
            rates = (
                np.where(weight > 0, np.minimum(cost / weight, dual), dual),
                np.where(weight < 0, cost / -weight, 1e300),
            )
        self.flips = np.column_stack([flips, *(np.minimum.accumulate(rate[::-1])[::-1] for rate in rates)])
        self.path, self.chosen = np.zeros((DEEPEST + 1, 4)), np.zeros(DEEPEST + 1, dtype=np.int64)
        self.path[0, WEIGHT:] = start
        self.staircase = np.empty((MOST_POINTS, LENGTH + 1 + DEEPEST))
        self.shape = np.array([normal, floors, steps])
        self.values = np.array([dual, normal @ start[1:] - dual * start[0] + rounding])
        self.counts = np.array([0, -1, 0, 0])

    @property
    def nodes(self) -> int:
        return int(self.counts[NODES])

    @property
    def count(self) -> int:
        return int(self.counts[POINTS])

    def advance(self, nodes: int) -> int:
        """Search on for so many nodes. Returns FINISHED, PAUSED or FULL."""
        arrays = self.flips, self.path, self.chosen, self.staircase, self.shape, self.values, self.counts
        return rank(*arrays, self.nodes + nodes)

    def solutions(self) -> list[Indices]:
        """The flips of each point on the staircase."""
        return [
            row[LENGTH + 1 :][: int(row[LENGTH])].astype(np.int64) for row in self.staircase[: self.count]
        ]


@kernel
def rank(
    flips: Array,
    path: Array,
    chosen: Indices,
    staircase: Array,
    shape: Array,
    values: Array,
    counts: Indices,
    until: int,
) -> int:
    """Go on with the search. `counts[NEXT]` is the flip to try next, or −1 before the root is seen."""
    depth, i, nodes, dual = counts[DEPTH], counts[NEXT], counts[NODES], values[DUAL]
    allowed = values[BOUND] - _lowest_corner(staircase, shape, counts[POINTS])
    is_new, i = i < 0, max(i, 0)
    while True:
        cost, excess = path[depth, COST], path[depth, WEIGHT]
        if is_new and excess <= 0 and cost - dual * excess <= allowed:
            if counts[POINTS] == len(staircase):
                return FULL
            if _insert(staircase, shape, counts, path[depth, FIRST], path[depth, SECOND], chosen, depth):
                allowed = values[BOUND] - _lowest_corner(staircase, shape, counts[POINTS])
        if nodes >= until:
            counts[DEPTH], counts[NEXT], counts[NODES] = depth, i, nodes
            return PAUSED
        # Any solution below this node pays for one more flip, and for its excess or its spare capacity.
        is_new = i < len(flips) and allowed >= cost + max(
            flips[i, COST], excess * flips[i, REMOVING], -excess * flips[i, ADDING]
        )
        if is_new:
            if depth == DEEPEST:
                return FULL
            for k in range(4):
                path[depth + 1, k] = path[depth, k] + flips[i, k]
            chosen[depth] = i
            depth, i, nodes = depth + 1, i + 1, nodes + 1
        elif depth:
            depth -= 1
            i = chosen[depth] + 1
        else:
            return FINISHED


@routine
def _lowest_corner(staircase: Array, shape: Array, count: int) -> float:
    """The least weighted sum at a corner of the search region."""
    lowest, second = np.inf, shape[1, 1]
    for k in range(count):
        lowest = min(lowest, shape[0, 0] * (staircase[k, 0] + shape[2, 0]) + shape[0, 1] * second)
        second = staircase[k, 1] + shape[2, 1]
    return float(min(lowest, shape[0, 0] * shape[1, 0] + shape[0, 1] * second))


@routine
def _insert(
    staircase: Array, shape: Array, counts: Indices, first: float, second: float, chosen: Indices, depth: int
) -> bool:
    """Put a solution on the staircase in place of those that it dominates, unless one there is as good."""
    if first < shape[1, 0] or second < shape[1, 1]:
        return False
    count, at = counts[POINTS], 0
    while at < count and staircase[at, 0] + shape[2, 0] > first:
        if staircase[at, 1] + shape[2, 1] > second:
            return False
        at += 1
    begin = end = at
    while begin > 0 and staircase[begin - 1, 0] <= first:
        begin -= 1
    while end < count and staircase[end, 1] <= second:
        end += 1
    shift = begin + 1 - end
    for moved in range(count - end if shift else 0):
        row = count - 1 - moved if shift > 0 else end + moved
        for k in range(LENGTH + 1 + int(staircase[row, LENGTH])):
            staircase[row + shift, k] = staircase[row, k]
    staircase[begin, 0], staircase[begin, 1], staircase[begin, LENGTH] = first, second, depth
    for k in range(depth):
        staircase[begin, LENGTH + 1 + k] = chosen[k]
    counts[POINTS] += shift
    return True
