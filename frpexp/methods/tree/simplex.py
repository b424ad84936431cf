"""The dual simplex method for bounded variables (Lemke 1954), on a dense tableau.

Invariant: the basis is dual feasible, so the value s in row 0 is at all times a bound on the node, and the
method can stop as soon as s is negative. Each step takes the most infeasible basic variable out of the basis,
and brings in the nonbasic one that the bound-flipping ratio test chooses (Maros 2003).
"""

import numpy as np

from frpexp.methods.compiled.jit import routine
from frpexp.methods.tree.state import COLUMNS, ROWS, Node

FEASIBLE, PRUNED, UNSTABLE = range(3)
TOLERANCE = 1e-9
"""Rows are scaled to a largest coefficient of 1, so one absolute tolerance serves."""

SMALLEST_PIVOT = 1e-7
"""After a smaller pivot the tableau is not trusted, unless the node is pruned by it."""


@routine
def reoptimise(node: Node) -> int:
    """Pivot until the basis is feasible (FEASIBLE), or s is negative or there is no solution (PRUNED)."""
    rows = node.counts[ROWS]
    # Far more pivots than a node needs, so reaching the end means cycling.
    for _ in range(200 + 20 * rows + node.counts[COLUMNS]):
        if node.values[0] < -TOLERANCE:
            return PRUNED
        row, worst, target = 0, 10 * TOLERANCE, 0.0
        for i in range(1, rows):
            low, high = node.lower[node.basis[i]], node.upper[node.basis[i]]
            if low - node.values[i] > worst:
                row, worst, target = i, low - node.values[i], low
            elif node.values[i] - high > worst:
                row, worst, target = i, node.values[i] - high, high
        if row == 0:
            return FEASIBLE
        direction = 1.0 if target > node.values[row] else -1.0
        column = _ratio_test(node, row, direction, worst)
        if column < 0:
            return PRUNED
        small = abs(node.tableau[row, column]) < SMALLEST_PIVOT
        _pivot(node, row, column, target, direction)
        if small and node.values[0] >= -TOLERANCE:
            return UNSTABLE
    return UNSTABLE


@routine
def _ratio_test(node: Node, row: int, direction: float, infeasibility: float) -> int:
    """The entering column, or −1 if the row cannot be made feasible.

    The candidates are taken by rising ratio. One whose whole range cannot remove the infeasibility flips to
    its other bound without a pivot, and the next is taken.
    """
    tableau, count = node.tableau, 0
    for j in range(node.counts[COLUMNS]):
        node.order[count] = j
        count += direction * tableau[row, j] > TOLERANCE
    for k in range(count):
        j = node.order[k]
        # Among equal ratios, the small addition prefers the largest pivot.
        node.keys[k] = (max(-tableau[0, j], 0.0) + 1e-12) / (direction * tableau[row, j])
    while count:
        best, least = 0, np.inf
        for k in range(count):
            if node.keys[k] < least:
                best, least = k, node.keys[k]
        j = node.order[best]
        width = node.upper[node.nonbasic[j]] - node.lower[node.nonbasic[j]]
        infeasibility -= direction * tableau[row, j] * width
        if infeasibility <= 10 * TOLERANCE:
            return int(j)
        for i in range(node.counts[ROWS]):
            node.values[i] += tableau[i, j] * width
            tableau[i, j] = -tableau[i, j]
        node.nonbasic_values[j] += node.directions[j] * width
        node.directions[j] = -node.directions[j]
        count -= 1
        node.order[best], node.keys[best] = node.order[count], node.keys[count]
    return -1


@routine
def _pivot(node: Node, row: int, column: int, target: float, direction: float) -> None:
    """Exchange a basic variable, which goes to its bound `target`, for a nonbasic one."""
    tableau, width, new = node.tableau, node.counts[COLUMNS], node.keys
    inverse = 1 / tableau[row, column]
    step = (target - node.values[row]) * inverse
    for j in range(width):
        new[j] = -tableau[row, j] * inverse
    new[column] = direction * inverse
    for i in range(node.counts[ROWS]):
        share = tableau[i, column]
        if i != row and share != 0:
            tableau[i, column] = 0.0
            node.values[i] += share * step
            for j in range(width):
                tableau[i, j] += share * new[j]
    sign = node.directions[column]
    for j in range(width):
        tableau[row, j] = sign * new[j]
    node.values[row] = node.nonbasic_values[column] + sign * step
    node.basis[row], node.nonbasic[column] = node.nonbasic[column], node.basis[row]
    node.nonbasic_values[column], node.directions[column] = target, direction


@routine
def follow_bounds(node: Node) -> None:
    """Move each nonbasic variable along with its bound."""
    for j in range(node.counts[COLUMNS]):
        bound = node.lower[node.nonbasic[j]] if node.directions[j] > 0 else node.upper[node.nonbasic[j]]
        if bound != node.nonbasic_values[j]:
            for i in range(node.counts[ROWS]):
                node.values[i] += node.tableau[i, j] * abs(bound - node.nonbasic_values[j])
            node.nonbasic_values[j] = bound
