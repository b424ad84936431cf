"""Solving a 0-1 knapsack by the algorithms of this folder, from the cheapest on."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

import numpy as np

from frpexp.core.arrays import Indices
from frpexp.methods.knapsack.cardinality import cardinality_bound
from frpexp.methods.knapsack.expanding_core import SLICE, expanding_core
from frpexp.methods.knapsack.items import Incumbent, Items
from frpexp.methods.knapsack.state_relaxation import state_relaxation

HEAD_START = 4_000_000
"""The states that the expanding core visits alone, about 15 ms. Most knapsacks end within them."""

MERGING = 0.25
"""Equal items are merged if this share at most are distinct. Binary splitting then still leaves fewer."""


def solve_knapsack(items: Items, incumbent: Incumbent) -> Iterator[None]:
    """Improve `incumbent` until it is optimal or the memory is full, pausing every few milliseconds.

    The turns are measured in states, not in seconds, so the solution does not depend on the machine.
    """
    if incumbent.is_optimal:
        return
    # The cardinality bound costs about as much as the core does with this many states.
    core = expanding_core(items, incumbent, first_slice=40_000 + 20 * len(items))
    next(core, None)
    if incumbent.is_optimal:
        return
    incumbent.bound = min(incumbent.bound, cardinality_bound(items, incumbent.profit + incumbent.step))
    if incumbent.is_optimal:
        return
    order = np.lexsort((items.profits, items.weights))
    starts = np.flatnonzero(
        np.append(True, np.diff(items.weights[order]) + abs(np.diff(items.profits[order])))
    )
    if len(starts) <= MERGING * len(items):
        yield from _solve_merged(items, incumbent, order, starts)
        return
    relaxed = state_relaxation(items, incumbent)
    work, paused_at = {core: 0, relaxed: HEAD_START}, 0
    while work and not incumbent.is_optimal:
        search = min(work, key=work.__getitem__)
        if (done := next(search, None)) is None:
            del work[search]
            continue
        work[search] = done + (HEAD_START if search is relaxed else 0)
        if abs(sum(work.values()) - paused_at) >= SLICE:
            paused_at = sum(work.values())
            yield


def _solve_merged(items: Items, incumbent: Incumbent, order: Indices, starts: Indices) -> Iterator[None]:
    """Solve with each group of equal items as one bounded variable. Groups begin at `starts` in `order`."""
    first, counts = order[starts], np.diff(starts, append=len(items))
    merged = Items.of(items.profits[first], items.weights[first], items.capacity, 0.0 * counts, 1.0 * counts)
    inner = replace(incumbent, taken=None)
    if merged.greedy[0] > inner.profit:
        inner.profit, inner.taken = merged.greedy[0], np.arange(merged.split)
    group = np.repeat(np.arange(len(starts)), counts)
    for _ in chain(solve_knapsack(merged, inner), [None]):
        if inner.taken is not None:
            is_taken = np.arange(len(items)) - starts[group] < merged.point(inner.taken)[group]
            incumbent.profit, incumbent.taken, inner.taken = inner.profit, order[is_taken], None
        incumbent.bound = inner.bound
        yield
