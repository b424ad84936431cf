"""Dynamic programming over an expanding core (Pisinger 1997; Martello, Pisinger and Toth 1999).

It starts from the greedy solution, which takes the items before the split item. The core is a range of
items around the split item, and grows by one item a step, on alternate sides. A state is the weight and
profit of one way to choose within the core, with the greedy choice outside it.

Invariant: the states are sorted by weight, none dominates another, and if a better solution than the
incumbent exists, one is a completion of a state. The search ends when no state is left.

A state's tag records its choices: the last `BLOCK` steps in its low bits and, above them, the place in
`history` of its ancestor's tag.
"""

from collections.abc import Iterator

import numpy as np

from frpexp.core.arrays import Array, Indices
from frpexp.methods.compiled.jit import inline, kernel, routine
from frpexp.methods.knapsack.items import Incumbent, Items

BLOCK = 26
"""Steps recorded in one tag. With as many bits for the ancestor, a tag is still exact as a float."""

MOST_STATES, MOST_HISTORY = 1 << 21, 1 << 23
"""The cap on memory: 100 MB for two lists of states, and 67 MB for the history."""

SLICE = 1_000_000
"""States to visit between two looks at the clock, which takes a few milliseconds."""

# The columns of a state. EXCESS is its weight minus the capacity.
EXCESS, PROFIT, TAG = range(3)
# Positions in `counts`. The core is the items from FIRST to before LAST; SIDE says which list is current.
FIRST, LAST, STATES, SIDE, STEPS, STORED, WORK, NEXT_PAIRING, BEST_STEPS, BEST_EXTRA = range(10)
# Positions in `values`.
BEST, BEST_TAG, STEP, BOUND, LP_BOUND, DUAL, ROUNDING = range(7)
FINISHED, PAUSED, FULL = range(3)


def expanding_core(items: Items, incumbent: Incumbent, first_slice: int) -> Iterator[int]:
    """Improve `incumbent` until it is optimal or the memory is full. Yields the work done so far."""
    states, history = np.empty((2, 1024, 3)), np.empty(4096)
    states[0, 0] = -items.greedy[1], items.greedy[0], 0.0
    counts = np.array([items.split, items.split, 1, 0, 0, 0, 0, len(items), 0, 0])
    values = np.array([0.0, 0.0, incumbent.step, 0.0, items.lp_bound, items.dual, items.rounding])
    core, until = np.empty(len(items), dtype=np.int64), first_slice
    while True:
        values[BEST], values[BOUND] = incumbent.profit, incumbent.bound
        outcome = expand(items.profits, items.weights, states, history, core, counts, values, until)
        if values[BEST] > incumbent.profit:
            taken = np.arange(len(items)) < items.split
            taken[_best_flips(history, core, counts, values)] ^= True
            incumbent.profit, incumbent.taken = float(values[BEST]), np.flatnonzero(taken)
        if outcome == FINISHED:
            incumbent.bound = incumbent.profit
            return
        if outcome == PAUSED:
            yield int(counts[WORK])
            until = int(counts[WORK]) + SLICE
        elif 2 * counts[STATES] >= states.shape[1]:
            if states.shape[1] >= MOST_STATES:
                return
            current = states[counts[SIDE], : counts[STATES]]
            states = np.empty((2, min(4 * states.shape[1], MOST_STATES), 3))
            states[counts[SIDE], : counts[STATES]] = current
        else:
            if len(history) >= MOST_HISTORY:
                return
            history = np.concatenate([history, np.empty(len(history))])


def _best_flips(history: Array, core: Indices, counts: Indices, values: Array) -> list[int]:
    """The items in which the best solution differs from the greedy one."""
    flips = [int(counts[BEST_EXTRA])] if counts[BEST_EXTRA] >= 0 else []
    tag = int(values[BEST_TAG])
    for first in range((int(counts[BEST_STEPS]) - 1) // BLOCK * BLOCK, -1, -BLOCK):
        ancestor, bits = divmod(tag, 1 << BLOCK)
        flips += [int(core[first + k]) for k in range(bits.bit_length()) if bits >> k & 1]
        tag = int(history[ancestor]) if first else 0
    return flips


@kernel
def expand(
    profits: Array,
    weights: Array,
    states: Array,
    history: Array,
    core: Indices,
    counts: Indices,
    values: Array,
    until: int,
) -> int:
    """Add items to the core until the work done reaches `until`."""
    n = len(profits)
    while counts[STATES] and (counts[FIRST] > 0 or counts[LAST] < n):
        count, steps, source = counts[STATES], counts[STEPS], states[counts[SIDE]]
        if values[BOUND] < values[BEST] + values[STEP]:
            break
        if counts[WORK] >= counts[NEXT_PAIRING]:
            counts[NEXT_PAIRING] = counts[WORK] + max(counts[WORK] // 2, 4 * n)
            _pair(profits, weights, source, counts, values)
            continue
        if counts[WORK] >= until:
            return PAUSED
        if 2 * count >= len(source) or counts[STORED] + count > len(history):
            return FULL
        if counts[FIRST] == 0 or (counts[LAST] < n and (counts[LAST] - counts[FIRST]) % 2 == 0):
            item, sign = counts[LAST], 1.0
            counts[LAST] += 1
        else:
            item, sign = counts[FIRST] - 1, -1.0
            counts[FIRST] -= 1
        # Reduced-cost fixing (Dembo and Hammer): the item keeps its greedy value if a change costs too much.
        if values[LP_BOUND] - abs(profits[item] - values[DUAL] * weights[item]) < _needed(values):
            continue
        if steps and steps % BLOCK == 0:
            for i in range(count):
                history[counts[STORED] + i] = source[i, TAG]
                source[i, TAG] = (counts[STORED] + i) * float(1 << BLOCK)
            counts[STORED] += count
        core[steps] = item
        counts[STEPS] += 1
        # Spare capacity earns at most the best efficiency left out, and an excess costs at least the worst
        # efficiency left in.
        after, before = counts[LAST], counts[FIRST] - 1
        gain = profits[after] / weights[after] if after < n else 0.0
        loss = profits[before] / weights[before] if before >= 0 else np.inf
        counts[SIDE] = 1 - counts[SIDE]
        weight, profit = sign * weights[item], sign * profits[item]
        _merge(source, states[counts[SIDE]], weight, profit, gain, loss, counts, values)
        counts[WORK] += 2 * count
    return FINISHED


@inline
def _needed(values: Array) -> float:
    """The least bound with which a state may still lead to a better solution."""
    return float(values[BEST] + values[STEP] - values[ROUNDING])


@routine
def _merge(
    source: Array,
    target: Array,
    weight: float,
    profit: float,
    gain: float,
    loss: float,
    counts: Indices,
    values: Array,
) -> None:
    """Merge the states with their copies moved by (weight, profit), less the dominated and the hopeless."""
    count, bit = counts[STATES], float(1 << (counts[STEPS] - 1) % BLOCK)
    source[count, EXCESS] = np.inf
    best, needed, highest = values[BEST], _needed(values), -np.inf
    i = j = kept = 0
    for _ in range(2 * count):
        excess, moved = source[i, EXCESS], source[j, EXCESS] + weight
        if excess < moved or (excess == moved and source[i, PROFIT] >= source[j, PROFIT] + profit):
            value, tag = source[i, PROFIT], source[i, TAG]
            i += 1
        else:
            excess, value, tag = moved, source[j, PROFIT] + profit, source[j, TAG] + bit
            j += 1
        if value <= highest:
            continue
        highest = value
        if value > best and excess <= 0:
            best = values[BEST] = value
            values[BEST_TAG], counts[BEST_STEPS], counts[BEST_EXTRA] = tag, counts[STEPS], -1
            needed = _needed(values)
        target[kept, EXCESS], target[kept, PROFIT], target[kept, TAG] = excess, value, tag
        kept += value - excess * (gain if excess <= 0 else loss) >= needed
    counts[STATES] = kept


@routine
def _pair(profits: Array, weights: Array, states: Array, counts: Indices, values: Array) -> None:
    """Combo's heuristic: try each item outside the core with the best state that it fits."""
    for item in range(len(profits)):
        if counts[FIRST] <= item < counts[LAST]:
            continue
        sign = 1.0 if item >= counts[LAST] else -1.0
        low, high = 0, counts[STATES]
        while low < high:
            middle = (low + high) >> 1
            if states[middle, EXCESS] + sign * weights[item] <= 0:
                low = middle + 1
            else:
                high = middle
        if low and states[low - 1, PROFIT] + sign * profits[item] > values[BEST]:
            values[BEST] = states[low - 1, PROFIT] + sign * profits[item]
            values[BEST_TAG], counts[BEST_STEPS], counts[BEST_EXTRA] = (
                states[low - 1, TAG],
                counts[STEPS],
                item,
            )
