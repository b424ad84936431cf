"""Dynamic programming in two directions, with bounds from a relaxation of the states.

Where large items cannot fill the capacity, as in the instances of Jooken, Leyman and De Causmaecker (2022),
LP bounds discard almost no state. Here the bound comes from a smaller dynamic program, in the manner of
relaxed and restricted decision diagrams (Bergman, Cire, van Hoeve and Hooker 2016). A round has two passes,
each with at most `width` states after each item:

1. The relaxed pass goes from the heaviest item to the lightest. It merges neighbouring states into one with
   the least weight and the greatest profit, so its lists bound what the first k items can earn.
2. The restricted pass goes back. Its states are real solutions, each with a bound from the relaxed list of
   the items still to come, and it keeps those with the best bounds.

The best bound among the states that the restricted pass drops is a bound on the optimum. Rounds get wider
until that proves the incumbent.
"""

from collections.abc import Generator, Iterator

import numpy as np

from frpexp.core.arrays import Array
from frpexp.methods.compiled.jit import kernel
from frpexp.methods.knapsack.items import Incumbent, Items

FIRST_WIDTH, WIDENING = 256, 4

MOST_STORED = 12_000_000
"""The cap on the states that a pass keeps over all items: 190 MB in the relaxed pass, 50 MB in the other."""

CALL = 3000
"""The cost of handling one list from Python, counted as so many states."""

# The columns of a state. ORIGIN is twice the index of the state that it came from, plus 1 if it took the
# item.
WEIGHT, PROFIT, BOUND, ORIGIN = range(4)


def state_relaxation(items: Items, incumbent: Incumbent) -> Iterator[int]:
    """Improve `incumbent` until it is optimal or the memory is full. Yields the work done so far."""
    width, work = FIRST_WIDTH, 0
    while not incumbent.is_optimal and width <= MOST_STORED // 16:
        search = _Round(items, incumbent, width, work)
        lists = yield from search.relaxed_pass()
        if lists is None:
            return
        yield from search.restricted_pass(lists)
        width, work = width * WIDENING, search.work


class _Round:
    """Both passes at one width, over the items that reduced costs do not fix."""

    def __init__(self, items: Items, incumbent: Incumbent, width: int, work: int) -> None:
        self.items, self.incumbent, self.width, self.work = items, incumbent, width, work
        reduced = items.profits - items.dual * items.weights
        is_free = items.lp_bound - np.abs(reduced) >= incumbent.profit + incumbent.step - items.rounding
        free = np.flatnonzero(is_free)
        self.free = free[np.argsort(-items.weights[free], kind="stable")]
        self.fixed = np.flatnonzero(~is_free[: items.split])
        self.capacity = items.capacity - float(items.weights[self.fixed].sum())
        self.fixed_profit = float(items.profits[self.fixed].sum())
        self.scratch = np.empty((2 * width + 2, 4))

    @property
    def needed(self) -> float:
        """The least bound on the free items' profit that leaves hope of a better solution."""
        return self.incumbent.profit + self.incumbent.step - self.items.rounding - self.fixed_profit

    def relaxed_pass(self) -> Generator[int, None, list[Array] | None]:
        """For each k, states that dominate the first k items of any better solution. None at the cap."""
        items, lists, stored, spacing = self.items, [np.zeros((1, 2))], 0, 0.0
        weights, profits = items.weights[self.free], items.profits[self.free]
        later_weight = _sums_after(weights)
        later_gain = _sums_after(np.maximum(profits - items.dual * weights, 0.0))
        for k in range(len(self.free)):
            # The bound is the Lagrangian one: the items to come earn their positive reduced costs, and the
            # spare capacity its dual value.
            future = np.array([[0.0, later_gain[k] + len(weights) * items.rounding]])
            count = self._extend(lists[-1], weights[k], profits[k], future, items.dual)
            roomy = self.capacity - later_weight[k]
            count, spacing = coarsen(self.scratch, count, roomy, self.width, spacing)
            lists.append(self.scratch[:count, :2].copy())
            if (stored := stored + count) > MOST_STORED:
                return None
            yield self.work
        return lists

    def restricted_pass(self, lists: list[Array]) -> Iterator[int]:
        """Look for a better solution, and lower the bound to the best that a dropped state had."""
        items, incumbent = self.items, self.incumbent
        states, origins, dropped, stored = np.zeros((1, 2)), [], -np.inf, 0
        for item, future in zip(self.free[::-1], lists[-2::-1], strict=True):
            count = self._extend(states, items.weights[item], items.profits[item], future, 0.0)
            found = self.scratch[:count]
            width = self.width if stored < MOST_STORED else FIRST_WIDTH
            if count > width:
                ranks = np.argpartition(-found[:, BOUND], width)
                dropped = max(dropped, float(found[ranks[width], BOUND]))
                found = found[np.sort(ranks[:width])]
            states, stored = found[:, :2].copy(), stored + len(found)
            origins.append(found[:, ORIGIN].astype(np.int32))
            yield self.work
        if len(states) and (profit := self.fixed_profit + float(states[-1, PROFIT])) > incumbent.profit:
            at, chosen = len(states) - 1, np.zeros(len(self.free), dtype=bool)
            for k, origin in enumerate(reversed(origins)):
                at, chosen[k] = divmod(int(origin[at]), 2)
            incumbent.profit, incumbent.taken = profit, np.concatenate([self.fixed, self.free[chosen]])
        bound = max(incumbent.profit, self.fixed_profit + dropped + items.rounding)
        incumbent.bound = min(incumbent.bound, bound)

    def _extend(self, states: Array, weight: float, profit: float, future: Array, dual: float) -> int:
        self.work += 3 * len(states) + len(future) + CALL
        return extend(states, weight, profit, self.capacity, future, dual, self.needed, self.scratch)


def _sums_after(values: Array) -> Array:
    return np.append(np.cumsum(values[:0:-1])[::-1], 0.0)


@kernel
def extend(
    states: Array,
    weight: float,
    profit: float,
    capacity: float,
    future: Array,
    dual: float,
    needed: float,
    target: Array,
) -> int:
    """Write the undominated states with and without an item into `target`, and count them.

    A state's bound is its profit, plus that of the best state of `future` that fits beside it, plus `dual`
    times its spare capacity. Those whose bound is under `needed` are left out.
    """
    count, fitting, highest = len(states), len(future) - 1, -np.inf
    i = j = kept = 0
    while j < count:
        load, value, origin = states[j, WEIGHT] + weight, states[j, PROFIT] + profit, 2 * j + 1
        if i < count and (
            states[i, WEIGHT] < load or (states[i, WEIGHT] == load and states[i, PROFIT] >= value)
        ):
            load, value, origin = states[i, WEIGHT], states[i, PROFIT], 2 * i
            i += 1
        else:
            j += 1
        if value <= highest:
            continue
        highest = value
        while fitting >= 0 and future[fitting, WEIGHT] + load > capacity:
            fitting -= 1
        if fitting < 0:
            break
        bound = value + future[fitting, PROFIT] + dual * (capacity - load)
        target[kept, WEIGHT], target[kept, PROFIT] = load, value
        target[kept, BOUND], target[kept, ORIGIN] = bound, origin
        kept += bound >= needed
    return kept


@kernel
def coarsen(states: Array, count: int, roomy: float, width: int, spacing: float) -> tuple[int, float]:
    """Merge neighbouring states in place until `width` are left at most. Returns their count and spacing.

    Up to the weight `roomy` all later items fit, so of those states only the most profitable matters. The
    search for a spacing starts below that of the last list.
    """
    first = 0
    while first + 1 < count and states[first + 1, WEIGHT] <= roomy:
        first += 1
    kept, reach = count - first, 0.0
    if kept > width:
        extent = states[count - 1, WEIGHT] - states[first, WEIGHT]
        reach = max(spacing / 2, 1e-6 * extent / width, 1e-300)
    while True:
        kept = 0
        for i in range(first, count):
            if kept == 0 or states[i, WEIGHT] > states[kept - 1, WEIGHT] + reach:
                states[kept, WEIGHT] = states[i, WEIGHT]
                kept += 1
            states[kept - 1, PROFIT] = states[i, PROFIT]
        if kept <= width:
            return kept, reach or spacing
        first, count, reach = 0, kept, 2 * reach
