"""The depth-first search. At each node:

1. Solve the LP by the dual simplex method, from the parent's tableau, and add cuts for the risks.
2. Fix variables by their reduced costs, which makes the tableau narrower the deeper the search goes.
3. If the solution is whole, report it. If not, branch on the variable with the largest penalties.

Invariant: every point of the level set lies in the current node or in one on the stack.
"""

import math

from frpexp.methods.compiled.jit import kernel, routine
from frpexp.methods.tree.cuts import drop_idle_cuts, separate
from frpexp.methods.tree.simplex import FEASIBLE, PRUNED, TOLERANCE, UNSTABLE, follow_bounds, reoptimise
from frpexp.methods.tree.stack import pop, push, sum_fixed_columns
from frpexp.methods.tree.state import COLUMNS, CONES, DIVING, NODES, ROWS, TOP, Formulation, Node

EXHAUSTED, FOUND, PAUSED, FAILED, STACK_FULL = range(5)

NO_ROOM = -1
"""Beside the simplex method's states of a node: the stack cannot take its sibling."""

INTEGRALITY = 1e-7
"""A value this close to a whole number is not branched on."""

ROOT_ROUNDS, NODE_ROUNDS = 40, 3
"""Rounds of cuts. The root's cuts serve the whole tree, while deeper down branching is the cheaper way on."""

DRIFT_CHECK = 256
"""One node in so many is checked against the original rows, since the tableau is never refactorised."""


@kernel
def explore(data: Formulation, node: Node, until: int, rejected: bool) -> int:
    """Search on from the current node until the count of nodes reaches `until`.

    On FOUND the point is in `x`, and the node stays current. If that point was `rejected`, the search
    branches round it. With `until` at 0, it only solves the current node's LP, into `x`.
    """
    sum_fixed_columns(data, node)
    state = FEASIBLE
    while True:
        if state == PRUNED:
            if node.counts[TOP] == 0:
                return EXHAUSTED
            variable, low, high = pop(data, node)
            state = _restrict(data, node, variable, low, high)
            continue
        if 0 < until <= node.counts[NODES]:
            return PAUSED
        node.counts[NODES] += 1
        state = _bound(data, node, NODE_ROUNDS if node.counts[TOP] else ROOT_ROUNDS)
        if state == FEASIBLE and node.counts[NODES] % DRIFT_CHECK == 1 and _has_drifted(data, node):
            state = UNSTABLE
        if state == FEASIBLE:
            if until == 0:
                _read_point(node)
                return PAUSED
            row, down, up = _branching_row(data, node)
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
        if state == UNSTABLE:
            return FAILED
        if state == NO_ROOM:
            return STACK_FULL


@routine
def _is_cut_off(node: Node, first_new_row: int) -> bool:
    """Whether the new cuts are deep enough for the simplex method to notice."""
    deepest = 0.0
    for i in range(first_new_row, node.counts[ROWS]):
        deepest = min(deepest, node.values[i])
    return deepest < -20 * TOLERANCE


@routine
def _bound(data: Formulation, node: Node, rounds: int) -> int:
    """Solve the node's LP, with up to `rounds` rounds of cuts."""
    for done in range(rounds + 1):
        state = reoptimise(node)
        if state != FEASIBLE:
            return state
        _fix_by_reduced_costs(data, node)
        drop_idle_cuts(node, 2 * node.counts[CONES])
        if done == rounds or not separate(data, node, False):
            break
    return FEASIBLE


@routine
def _fix_by_reduced_costs(data: Formulation, node: Node) -> None:
    """Reduced-cost fixing.

    With LP value s, a nonbasic variable of reduced cost d can move at most floor(s/d). Tighten its bound, and
    drop fixed columns from the tableau.
    """
    n, j, s = len(data.chained), 0, node.values[0] + TOLERANCE
    while j < node.counts[COLUMNS]:
        v, cost = node.nonbasic[j], -node.tableau[0, j]
        if v <= n and cost * (node.upper[v] - node.lower[v]) > s:
            if node.directions[j] > 0:
                node.upper[v] = node.lower[v] + math.floor(s / cost)
            else:
                node.lower[v] = node.upper[v] - math.floor(s / cost)
        if node.lower[v] < node.upper[v]:
            j += 1
            continue
        if v < n and node.lower[v] != 0:
            for p in range(len(node.fixed_sums)):
                node.fixed_sums[p] += node.lower[v] * data.forms[v, p]
        node.counts[COLUMNS] -= 1
        last = node.counts[COLUMNS]
        node.nonbasic[j], node.nonbasic_values[j], node.directions[j] = (
            node.nonbasic[last],
            node.nonbasic_values[last],
            node.directions[last],
        )
        for i in range(node.counts[ROWS]):
            node.tableau[i, j] = node.tableau[i, last]


@routine
def _branching_row(data: Formulation, node: Node) -> tuple[int, float, float]:
    """The row to branch on, or 0 if all are whole, with the penalties of its down and up branches.

    A penalty is what the branch takes from s at its first pivot (Driebeek 1966) or, if that is more, the
    reduced cost of the integer variable that must then move by 1 (Tomlin 1971). The row with the largest
    product of penalties is chosen.

    Variable n is the sum of all columns. It comes first, as on knapsacks fixing it tightens the bound most;
    but a dive leaves it free, because that also makes whole points hard to hit.
    """
    n, s = len(data.chained), node.values[0]
    best, best_down, best_up, best_merit = 0, 0.0, 0.0, -1.0
    for j in range(node.counts[COLUMNS]):
        node.keys[j] = max(-node.tableau[0, j], 0.0)
        node.slopes[j] = node.keys[j] if node.nonbasic[j] <= n else 0.0
    for i in range(1, node.counts[ROWS]):
        part = node.values[i] - math.floor(node.values[i])
        if node.basis[i] > n - node.counts[DIVING] or not INTEGRALITY < part < 1 - INTEGRALITY:
            continue
        down = up = 1e300
        for j in range(node.counts[COLUMNS]):
            entry = node.tableau[i, j]
            ratio = node.keys[j] / (abs(entry) + 1e-300)
            down = min(down, max(ratio * part, node.slopes[j]) if entry < -1e-12 else 1e300)
            up = min(up, max(ratio * (1 - part), node.slopes[j]) if entry > 1e-12 else 1e300)
        if node.basis[i] == n or min(down, up) > s + TOLERANCE:
            return i, down, up
        # The small terms keep a penalty of 0 from hiding the other, and break ties toward one half.
        merit = (
            (min(down, s) + 1e-3 * s + TOLERANCE)
            * (min(up, s) + 1e-3 * s + TOLERANCE)
            * (1 + 1e-6 * part * (1 - part))
        )
        if merit > best_merit:
            best, best_down, best_up, best_merit = i, down, up, merit
    return best, best_down, best_up


@routine
def _branch(data: Formulation, node: Node, variable: int, split: float, down: float, up: float) -> int:
    """Go on with the cheaper of variable ≤ split and variable ≥ split + 1, and keep the other for later."""
    first, second = (node.lower[variable], float(split)), (split + 1.0, node.upper[variable])
    if up < down:
        first, second = second, first
    slack = node.values[0] + TOLERANCE
    if min(down, up) > slack:
        return PRUNED
    if max(down, up) <= slack and not push(node, variable, second[0], second[1]):
        return NO_ROOM
    return _restrict(data, node, variable, first[0], first[1])


@routine
def _branch_anywhere(data: Formulation, node: Node) -> int:
    """Branch on the first free variable, where the point is whole but rejected, and no cut removes it."""
    _read_point(node)
    for j in range(len(data.chained)):
        if node.lower[j] < node.upper[j]:
            return _branch(data, node, j, min(math.floor(node.x[j] + 0.5), int(node.upper[j]) - 1), 0.0, 0.0)
    return PRUNED


@routine
def _restrict(data: Formulation, node: Node, variable: int, low: float, high: float) -> int:
    """Set a variable's bounds, and those that follow along its chain of 0-1 columns."""
    if low > high:
        return PRUNED
    node.lower[variable], node.upper[variable] = low, high
    n, j = len(data.chained), variable
    while j < n and high == 0 and data.chained[j]:
        j += 1
        if node.lower[j] > 0:
            return PRUNED
        node.upper[j] = 0.0
    while 0 < j < n and low == 1 and data.chained[j - 1]:
        j -= 1
        if node.upper[j] < 1:
            return PRUNED
        node.lower[j] = 1.0
    follow_bounds(node)
    return FEASIBLE


@routine
def _read_point(node: Node) -> None:
    """Put the value of every variable, whether fixed, nonbasic or basic, into `x`."""
    for v in range(len(node.x)):
        node.x[v] = node.lower[v]
    for j in range(node.counts[COLUMNS]):
        node.x[node.nonbasic[j]] = node.nonbasic_values[j]
    for i in range(node.counts[ROWS]):
        node.x[node.basis[i]] = node.values[i]


@routine
def _has_drifted(data: Formulation, node: Node) -> bool:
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
