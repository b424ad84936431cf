"""Putting a node aside and taking it up again. Only the variables still in play are stored."""

from frpexp.methods.compiled.jit import routine
from frpexp.methods.tree.state import COLUMNS, ROWS, TOP, VERSION, Data, Node

TRAILER = 6


@routine
def _size(node: Node, rows: int, width: int) -> int:
    return (rows + 5) * width + 4 * rows + len(node.settled) + TRAILER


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
        v = node.columns[j]
        stack[at], stack[at + 1], stack[at + 2] = v, node.resting[j], node.signs[j]
        stack[at + 3], stack[at + 4] = node.lower[v], node.upper[v]
        at += 5
    for p in range(len(node.settled)):
        stack[at + p] = node.settled[p]
    at += len(node.settled)
    stack[at], stack[at + 1], stack[at + 2] = rows, width, node.counts[VERSION]
    stack[at + 3], stack[at + 4], stack[at + 5] = variable, low, high
    node.counts[TOP] = at + TRAILER
    return True


@routine
def pop(data: Data, node: Node) -> tuple[int, float, float]:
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
        node.columns[j] = v
        node.resting[j], node.signs[j] = stack[at + 1], stack[at + 2]
        node.lower[v], node.upper[v] = stack[at + 3], stack[at + 4]
        at += 5
    for p in range(len(node.settled)):
        node.settled[p] = stack[at + p]
    if stack[end + 2] != node.counts[VERSION]:
        resettle(data, node)
    return int(stack[end + 3]), stack[end + 4], stack[end + 5]


@routine
def resettle(data: Data, node: Node) -> None:
    """Add up the features of the fixed columns anew, as the cones have changed."""
    n = len(data.chained)
    for j in range(n):
        node.x[j] = node.lower[j]
    for j in range(node.counts[COLUMNS]):
        node.x[node.columns[j]] = 0.0
    for i in range(node.counts[ROWS]):
        node.x[node.basis[i]] = 0.0
    for p in range(len(node.settled)):
        node.settled[p] = data.offsets[p]
    for j in range(n):
        if node.x[j] != 0:
            for p in range(len(node.settled)):
                node.settled[p] += node.x[j] * data.features[j, p]
