"""The depth-first search: bound a node, fix what its reduced costs allow, and branch."""

import math

from frpexp.methods.compiled.jit import kernel, routine
from frpexp.methods.tree.cuts import drop_idle_cuts, separate
from frpexp.methods.tree.simplex import CLOSED, OPEN, TROUBLE, ZERO, follow_bounds, reoptimise
from frpexp.methods.tree.stack import pop, push, resettle
from frpexp.methods.tree.state import COLUMNS, CONES, DIVING, NODES, ROWS, TOP, Data, Node

EXHAUSTED, FOUND, PAUSED, FAILED = range(4)
FRACTION = 1e-7


@kernel
def explore(data: Data, node: Node, until: int, rejected: bool) -> int:
    """Search on from the current node until the count of nodes reaches `until`.

    On FOUND the point is in `x`, and the node stays current. If that point was `rejected`, the search
    branches round it. With `until` at 0, it only bounds the current node.
    """
    resettle(data, node)
    state = OPEN
    while True:
        if state == CLOSED:
            if node.counts[TOP] == 0:
                return EXHAUSTED
            variable, low, high = pop(data, node)
            state = _restrict(data, node, variable, low, high)
            continue
        if 0 < until <= node.counts[NODES]:
            return PAUSED
        node.counts[NODES] += 1
        state = _bound(data, node, 3 if node.counts[TOP] else 40)
        if state == OPEN and node.counts[NODES] % 256 == 1 and _has_drifted(data, node):
            state = TROUBLE
        if state == OPEN:
            if until == 0:
                return PAUSED
            row, down, up = _choose(data, node)
            if row:
                state = _branch(data, node, node.basis[row], math.floor(node.values[row]), down, up)
            elif rejected:
                state = _branch_anywhere(data, node)
            else:
                rows = node.counts[ROWS]
                if not separate(data, node, True):
                    _read_point(node)
                    return FOUND
                if node.counts[ROWS] == rows or not _is_cut_off(node, rows):
                    state = _branch_anywhere(data, node)
        rejected = False
        if state == TROUBLE:
            return FAILED


@routine
def _is_cut_off(node: Node, first_new_row: int) -> bool:
    """Whether the new cuts are deep enough for the simplex method to notice."""
    deepest = 0.0
    for i in range(first_new_row, node.counts[ROWS]):
        deepest = min(deepest, node.values[i])
    return deepest < -20 * ZERO


@routine
def _bound(data: Data, node: Node, rounds: int) -> int:
    for done in range(rounds + 1):
        state = reoptimise(node)
        if state != OPEN:
            return state
        _fix(data, node)
        drop_idle_cuts(node, 2 * node.counts[CONES])
        if done == rounds or not separate(data, node, False):
            break
    return OPEN


@routine
def _fix(data: Data, node: Node) -> None:
    """Each step from its bound costs a column its reduced cost; what s cannot pay for is ruled out."""
    n, j, s = len(data.chained), 0, node.values[0] + ZERO
    while j < node.counts[COLUMNS]:
        v, cost = node.columns[j], -node.tableau[0, j]
        if v <= n and cost * (node.upper[v] - node.lower[v]) > s:
            if node.signs[j] > 0:
                node.upper[v] = node.lower[v] + math.floor(s / cost)
            else:
                node.lower[v] = node.upper[v] - math.floor(s / cost)
        if node.lower[v] < node.upper[v]:
            j += 1
            continue
        if v < n and node.lower[v] != 0:
            for p in range(len(node.settled)):
                node.settled[p] += node.lower[v] * data.features[v, p]
        node.counts[COLUMNS] -= 1
        last = node.counts[COLUMNS]
        node.columns[j], node.resting[j], node.signs[j] = (
            node.columns[last],
            node.resting[last],
            node.signs[last],
        )
        for i in range(node.counts[ROWS]):
            node.tableau[i, j] = node.tableau[i, last]


@routine
def _choose(data: Data, node: Node) -> tuple[int, float, float]:
    """The fractional row whose two branches cost most at their first pivot (Driebeek; Tomlin), or row 0.

    Variable n is the sum of all columns. It comes first, as on knapsacks fixing it tightens the bound most;
    but a dive leaves it free, because that also makes whole points hard to hit.
    """
    n, s = len(data.chained), node.values[0]
    best, best_down, best_up, best_merit = 0, 0.0, 0.0, -1.0
    for j in range(node.counts[COLUMNS]):
        node.keys[j] = max(-node.tableau[0, j], 0.0)
        node.slopes[j] = node.keys[j] if node.columns[j] <= n else 0.0
    for i in range(1, node.counts[ROWS]):
        part = node.values[i] - math.floor(node.values[i])
        if node.basis[i] > n - node.counts[DIVING] or not FRACTION < part < 1 - FRACTION:
            continue
        down = up = 1e300
        for j in range(node.counts[COLUMNS]):
            entry = node.tableau[i, j]
            ratio = node.keys[j] / (abs(entry) + 1e-300)
            down = min(down, max(ratio * part, node.slopes[j]) if entry < -1e-12 else 1e300)
            up = min(up, max(ratio * (1 - part), node.slopes[j]) if entry > 1e-12 else 1e300)
        if node.basis[i] == n or min(down, up) > s + ZERO:
            return i, down, up
        merit = (
            (min(down, s) + 1e-3 * s + ZERO) * (min(up, s) + 1e-3 * s + ZERO) * (1 + 1e-6 * part * (1 - part))
        )
        if merit > best_merit:
            best, best_down, best_up, best_merit = i, down, up, merit
    return best, best_down, best_up


@routine
def _branch(data: Data, node: Node, variable: int, split: float, down: float, up: float) -> int:
    """Go on with the cheaper of variable ≤ split and variable ≥ split + 1, and keep the other for later."""
    first, second = (node.lower[variable], float(split)), (split + 1.0, node.upper[variable])
    if up < down:
        first, second = second, first
    affordable = node.values[0] + ZERO
    if min(down, up) > affordable:
        return CLOSED
    if max(down, up) <= affordable and not push(node, variable, second[0], second[1]):
        return TROUBLE
    return _restrict(data, node, variable, first[0], first[1])


@routine
def _branch_anywhere(data: Data, node: Node) -> int:
    """The point is whole but will not do, and no cut removes it."""
    _read_point(node)
    for j in range(len(data.chained)):
        if node.lower[j] < node.upper[j]:
            return _branch(data, node, j, min(math.floor(node.x[j] + 0.5), int(node.upper[j]) - 1), 0.0, 0.0)
    return CLOSED


@routine
def _restrict(data: Data, node: Node, variable: int, low: float, high: float) -> int:
    if low > high:
        return CLOSED
    node.lower[variable], node.upper[variable] = low, high
    n, j = len(data.chained), variable
    while j < n and high == 0 and data.chained[j]:
        j += 1
        if node.lower[j] > 0:
            return CLOSED
        node.upper[j] = 0.0
    while 0 < j < n and low == 1 and data.chained[j - 1]:
        j -= 1
        if node.upper[j] < 1:
            return CLOSED
        node.lower[j] = 1.0
    follow_bounds(node)
    return OPEN


@routine
def _read_point(node: Node) -> None:
    for v in range(len(node.x)):
        node.x[v] = node.lower[v]
    for j in range(node.counts[COLUMNS]):
        node.x[node.columns[j]] = node.resting[j]
    for i in range(node.counts[ROWS]):
        node.x[node.basis[i]] = node.values[i]


@routine
def _has_drifted(data: Data, node: Node) -> bool:
    """Whether rounding errors have parted the tableau from the rows as they were given."""
    _read_point(node)
    n = len(data.chained)
    for i in range(len(data.matrix)):
        residual = -node.x[n + i]
        for j in range(n):
            residual += data.matrix[i, j] * node.x[j]
        if abs(residual) > 1e-7 + 1e-11 * abs(node.x[n + i]):
            return True
    return False
