"""The stack of waiting nodes. Each is stored with its whole tableau, so taking it up needs no pivots.

An entry has the rows with their basic variables, the nonbasic variables, the sums over the fixed columns, and
a trailer with its own sizes and the branch to take. Fixed variables are not stored: their bounds are the same
in the whole subtree.
"""

from frpexp.methods.compiled.jit import routine
from frpexp.methods.tree.state import COLUMNS, ROWS, TOP, VERSION, Formulation, Node

TRAILER = 6
"""The counts of rows and columns, the version of the cones, and a variable with its two new bounds."""


@routine
def _size(node: Node, rows: int, width: int) -> int:
    return (rows + 5) * width + 4 * rows + len(node.fixed_sums) + TRAILER


@routine
def push(node: Node, variable: int, low: float, high: float) -> bool:
    """Store the node, with the bounds that `variable` is to get. False if there is no room."""
    rows, width, stack, at = node.counts[ROWS], node.counts[COLUMNS], node.stack, node.counts[TOP]
    if at + _size(node, rows, width) > len(stack):
        return False
    for i in range(rows):
        target, source = stack[at : at + width], node.tableau[i]
        for j in range(width):
            target[j] = source[j]
        at += width
        v = node.basis[i]
        stack[at], stack[at + 1], stack[at + 2], stack[at + 3] = (
            v,
            node.values[i],
            node.lower[v],
            node.upper[v],
        )
        at += 4
    for j in range(width):
        v = node.nonbasic[j]
        stack[at], stack[at + 1], stack[at + 2] = v, node.nonbasic_values[j], node.directions[j]
        stack[at + 3], stack[at + 4] = node.lower[v], node.upper[v]
        at += 5
    for p in range(len(node.fixed_sums)):
        stack[at + p] = node.fixed_sums[p]
    at += len(node.fixed_sums)
    stack[at], stack[at + 1], stack[at + 2] = rows, width, node.counts[VERSION]
    stack[at + 3], stack[at + 4], stack[at + 5] = variable, low, high
    node.counts[TOP] = at + TRAILER
    return True


@routine
def pop(data: Formulation, node: Node) -> tuple[int, float, float]:
    """Restore the last node that was stored, and return what was stored with it."""
    stack, end = node.stack, node.counts[TOP] - TRAILER
    rows, width = int(stack[end]), int(stack[end + 1])
    at = node.counts[TOP] - _size(node, rows, width)
    node.counts[ROWS], node.counts[COLUMNS], node.counts[TOP] = rows, width, at
    for i in range(rows):
        source, target = stack[at : at + width], node.tableau[i]
        for j in range(width):
            target[j] = source[j]
        at += width
        v = int(stack[at])
        node.basis[i] = v
        node.values[i], node.lower[v], node.upper[v] = stack[at + 1], stack[at + 2], stack[at + 3]
        at += 4
    for j in range(width):
        v = int(stack[at])
        node.nonbasic[j] = v
        node.nonbasic_values[j], node.directions[j] = stack[at + 1], stack[at + 2]
        node.lower[v], node.upper[v] = stack[at + 3], stack[at + 4]
        at += 5
    for p in range(len(node.fixed_sums)):
        node.fixed_sums[p] = stack[at + p]
    if stack[end + 2] != node.counts[VERSION]:
        sum_fixed_columns(data, node)
    return int(stack[end + 3]), stack[end + 4], stack[end + 5]


@routine
def sum_fixed_columns(data: Formulation, node: Node) -> None:
    """Add up the forms of the fixed columns anew, as the cones have changed."""
    n = len(data.chained)
    for j in range(n):
        node.x[j] = node.lower[j]
    for j in range(node.counts[COLUMNS]):
        node.x[node.nonbasic[j]] = 0.0
    for i in range(node.counts[ROWS]):
        node.x[node.basis[i]] = 0.0
    for p in range(len(node.fixed_sums)):
        node.fixed_sums[p] = data.offsets[p]
    for j in range(n):
        if node.x[j] != 0:
            for p in range(len(node.fixed_sums)):
                node.fixed_sums[p] += node.x[j] * data.forms[j, p]
