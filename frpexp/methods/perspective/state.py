"""The arrays that the compiled search works on."""

from typing import NamedTuple

import numpy as np

from frpexp.core.arrays import Array, Indices

OFF, ON, FREE, DORMANT = range(4)
"""What a node says of a switch. A dormant one is free, but out of the relaxation until it would help."""

TOP, NODES = range(2)
"""Positions in `Tree.counts`: the number of nodes that wait, and of those that have been bounded."""

LOW, HIGH, ROUNDED = range(3)
"""The columns of `Tree.ranges`: the node's range of σ, and whether its rounded solution has been tried."""

MOST_SPLITS = 400
"""Room on the stack for splits of σ's range, beyond one node for each switch."""


class Model(NamedTuple):
    """Find x and 0-1 y with  x_cost·x + y_cost·y + σ < limit  and  x_rows·x + y_rows·y ≤ rhs.

    Here lower·y ≤ x ≤ upper·y, and σ² = xᵀ·rest·x + Σ diagonal·x² + constant. The first `equalities` rows
    hold with equality.
    """

    lower: Array
    upper: Array
    rest: Array
    diagonal: Array
    constant: float
    x_cost: Array
    y_cost: Array
    limit: float
    x_rows: Array
    y_rows: Array
    rhs: Array
    equalities: int


class Tree(NamedTuple):
    """The stack of nodes, the last being the current one, and the solution of its relaxation.

    `on_cost[j]` is what switching j on adds to the Lagrangian bound.
    """

    counts: Indices
    switches: Indices
    ranges: Array
    x: Array
    y: Array
    on_cost: Array

    @classmethod
    def rooted_at(cls, switches: Indices) -> "Tree":
        n = len(switches)
        depth = n + MOST_SPLITS
        tree = cls(np.array([1, 0]), np.empty((depth, n), np.int64), np.empty((depth, 3)), *np.zeros((3, n)))
        tree.switches[0], tree.ranges[0] = switches, (0.0, np.inf, 0.0)
        return tree


class Scratch(NamedTuple):
    """The interior-point method's own arrays. Those by variable are in the order of `active`."""

    active: Indices
    variables: Array
    rows: Array
    system: Array
    vectors: Array

    @classmethod
    def sized(cls, n: int, m: int) -> "Scratch":
        size = n + m
        arrays = np.zeros((n, 24)), np.zeros((m, 6)), np.zeros((size, size)), np.zeros((3, size))
        return cls(np.zeros(n, np.int64), *arrays)
