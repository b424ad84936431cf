"""The 0-1 knapsack with positive numbers that a problem with one row comes down to."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from frpexp.core.arrays import Array, Indices

EPSILON = 2.0**-52
"""The relative spacing of floats."""

LARGEST_EXACT = 2.0**51
"""Whole numbers up to this size can be added and subtracted a few times without rounding."""


def as_whole_numbers(values: Array) -> tuple[Array, float] | None:
    """Coprime whole numbers and the unit that turns them into `values`, or None if there are none.

    Decimals count, so a row of prices is solved in cents, in whichever power of ten it is written.
    """
    largest = float(np.abs(values).max(initial=0.0))
    if not 0 < largest <= LARGEST_EXACT:
        return None if largest else (values, 1.0)
    whole, unit = np.rint(values), 1.0
    if (whole != values).any():
        # With 12 digits, a float is still a thousand times closer to its decimal than to the next one.
        unit = 10.0 ** (math.floor(math.log10(largest)) - 11)
        scaled = values / unit
        whole = np.rint(scaled)
        if (np.abs(scaled - whole) > 4 * EPSILON * np.abs(scaled)).any():
            return None
    # The first few numbers usually show that there is no common divisor.
    if math.gcd(*map(int, whole[:16].tolist())) == 1:
        return whole, unit
    divisor = float(np.gcd.reduce(whole.astype(np.int64)))
    return whole / divisor, unit * divisor


@dataclass(frozen=True, eq=False)
class Items:
    """Maximise profits·y subject to weights·y ≤ capacity, over 0-1 vectors y.

    Profits and weights are positive, and the items are in order of falling efficiency, profit over weight.
    Taking item i moves the problem's variable `variables[i]` by `moves[i]` from the point `origin`, whose
    profit is `origin_profit`, a sum whose terms add up to `origin_terms` in absolute value.
    """

    profits: Array
    weights: Array
    capacity: float
    variables: Indices
    moves: Array
    origin: Array
    origin_profit: float
    origin_terms: float

    @classmethod
    def of(
        cls,
        profits: Array,
        weights: Array,
        limit: float,
        lower: Array,
        upper: Array,
        fixed: Array | None = None,
    ) -> "Items":
        """The items of max profits·x with weights·x ≤ limit, for whole x between `lower` and `upper`.

        Each variable starts at its lighter end, and is left out if moving it gains nothing or cannot fit.
        The capacity is negative if no point is feasible. The lighter ends must be finite. `fixed` holds
        further terms of the profit, which no variable changes.
        """
        origin = lightest_point(profits, weights, lower, upper)
        capacity = limit - float(weights @ origin)
        variables = np.flatnonzero((profits * weights > 0) & (np.abs(weights) <= capacity) & (lower < upper))
        moves = np.sign(weights[variables])
        copies = (upper - lower)[variables]
        if copies.max(initial=0.0) > 1:
            fitting = np.floor(capacity / np.abs(weights[variables]) * (1 + 2 * EPSILON))
            owners, sizes = binary_split(np.minimum(copies, fitting))
            variables, moves = variables[owners], moves[owners] * sizes
        order = np.argsort(weights[variables] / profits[variables])
        variables, moves = variables[order], moves[order]
        gains, loads = profits[variables] * moves, weights[variables] * moves
        terms = profits * origin if fixed is None else np.append(profits * origin, fixed)
        return cls(gains, loads, capacity, variables, moves, origin, terms.sum(), np.abs(terms).sum())

    def __len__(self) -> int:
        return len(self.profits)

    @cached_property
    def split(self) -> int:
        """The split (or break) item: the first that does not fit when all before it are taken."""
        return int(np.searchsorted(np.cumsum(self.weights), self.capacity, side="right"))

    @cached_property
    def dual(self) -> float:
        """The dual value of the row in the LP relaxation: the efficiency of the split item."""
        return float(self.profits[self.split] / self.weights[self.split]) if self.split < len(self) else 0.0

    @cached_property
    def greedy(self) -> tuple[float, float]:
        """The profit and the unused capacity when all items before the split item are taken."""
        taken = slice(self.split)
        return float(self.profits[taken].sum()), self.capacity - float(self.weights[taken].sum())

    @property
    def lp_bound(self) -> float:
        """Dantzig's bound, the value of the LP relaxation."""
        return self.greedy[0] + self.dual * self.greedy[1]

    @cached_property
    def rounding(self) -> float:
        """What the few operations of a bound can lose to rounding."""
        return 16 * EPSILON * (self.lp_bound + self.dual * self.capacity)

    def point(self, taken: Indices) -> Array:
        """The problem's variables when the items with these indices are taken."""
        return self.origin + np.bincount(self.variables[taken], self.moves[taken], len(self.origin))


def lightest_point(profits: Array, weights: Array, lower: Array, upper: Array) -> Array:
    """Each variable at the bound where it weighs least or, if it has no weight, earns most."""
    return np.where((weights < 0) | ((weights == 0) & (profits > 0)), upper, lower)


def binary_split(copies: Array) -> tuple[Indices, Array]:
    """Split each count into 1, 2, 4, … and a remainder, whose subsets add up to every number up to it.

    Returns, for each part, the index of its count and its size.
    """
    parts = np.frexp(copies)[1]
    owners = np.repeat(np.arange(len(copies)), parts)
    powers = 2.0 ** (np.arange(len(owners)) - (np.cumsum(parts) - parts)[owners])
    return owners, np.minimum(powers, copies[owners] - (powers - 1))


@dataclass(eq=False)
class Incumbent:
    """The best solution of a knapsack so far and a bound on any other, shared by the algorithms at work.

    A solution counts as better only if it gains `step`, which is 1 for whole profits. `taken` is None while
    `profit` is only a cutoff, known from elsewhere.
    """

    profit: float
    taken: Indices | None
    step: float
    bound: float

    @property
    def is_optimal(self) -> bool:
        return self.bound < self.profit + self.step
