"""The dual simplex method on a dense tableau with bounded variables."""

import numpy as np

from frpexp.methods.compiled.jit import routine
from frpexp.methods.tree.state import COLUMNS, ROWS, Node

OPEN, CLOSED, TROUBLE = range(3)
ZERO = 1e-9
"""Rows are scaled to a largest coefficient of 1, so one absolute tolerance serves."""


@routine
def reoptimise(node: Node) -> int:
    """Pivot until the basis is feasible (OPEN), or s is negative or there is no solution (CLOSED)."""
    rows = node.counts[ROWS]
    for _ in range(200 + 20 * rows + node.counts[COLUMNS]):
        if node.values[0] < -ZERO:
            return CLOSED
        row, worst, target = 0, 10 * ZERO, 0.0
        for i in range(1, rows):
            low, high = node.lower[node.basis[i]], node.upper[node.basis[i]]
            if low - node.values[i] > worst:
                row, worst, target = i, low - node.values[i], low
            elif node.values[i] - high > worst:
                row, worst, target = i, node.values[i] - high, high
        if row == 0:
            return OPEN
        direction = 1.0 if target > node.values[row] else -1.0
        column = _entering(node, row, direction, worst)
        if column < 0:
            return CLOSED
        small = abs(node.tableau[row, column]) < 1e-7
        _pivot(node, row, column, target, direction)
        if small and node.values[0] >= -ZERO:
            return TROUBLE
    return TROUBLE


@routine
def _entering(node: Node, row: int, direction: float, missing: float) -> int:
    """The long-step ratio test: a variable that cannot make up what is missing goes to its other bound."""
    tableau, count = node.tableau, 0
    for j in range(node.counts[COLUMNS]):
        node.order[count] = j
        count += direction * tableau[row, j] > ZERO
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
        width = node.upper[node.columns[j]] - node.lower[node.columns[j]]
        missing -= direction * tableau[row, j] * width
        if missing <= 10 * ZERO:
            return int(j)
        for i in range(node.counts[ROWS]):
            node.values[i] += tableau[i, j] * width
            tableau[i, j] = -tableau[i, j]
        node.resting[j] += node.signs[j] * width
        node.signs[j] = -node.signs[j]
        count -= 1
        node.order[best], node.keys[best] = node.order[count], node.keys[count]
    return -1


@routine
def _pivot(node: Node, row: int, column: int, target: float, direction: float) -> None:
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
    sign = node.signs[column]
    for j in range(width):
        tableau[row, j] = sign * new[j]
    node.values[row] = node.resting[column] + sign * step
    node.basis[row], node.columns[column] = node.columns[column], node.basis[row]
    node.resting[column], node.signs[column] = target, direction


@routine
def follow_bounds(node: Node) -> None:
    """Move each resting variable along with its bound."""
    for j in range(node.counts[COLUMNS]):
        bound = node.lower[node.columns[j]] if node.signs[j] > 0 else node.upper[node.columns[j]]
        if bound != node.resting[j]:
            for i in range(node.counts[ROWS]):
                node.values[i] += node.tableau[i, j] * abs(bound - node.resting[j])
            node.resting[j] = bound
