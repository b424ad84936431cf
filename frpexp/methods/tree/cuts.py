"""Cutting planes that stand in for the cones around the current point.

A risk is σ = √(w + ‖f‖²), where the independent part w is linear in the 0-1 columns and f are the factors.
Where σ counts against a point, the cut is an extended polymatroid inequality (Atamtürk and Narayanan 2008),
which is much stronger than a tangent. Where σ counts for it, as at a probability below one half, √w is
concave and its tangent is the cut. A cut uses the columns fixed at its node, so it holds in that subtree
only.
"""

import math

from frpexp.methods.compiled.jit import routine
from frpexp.methods.tree.simplex import TOLERANCE
from frpexp.methods.tree.state import COLUMNS, CONES, ROWS, Formulation, Node

LEAST_DEPTH = 0.25
"""A cut is made when it would take this share of s from the current point."""

LEAST_VIOLATION = 1e-3
"""A constraint has no share in s. It gets a cut when it is broken by this much of its largest entry."""


@routine
def evaluate(data: Formulation, node: Node) -> int:
    """Fill `x` and `totals` for the current point, list the columns in play in `order`, and count them."""
    n, count = len(data.chained), 0
    for j in range(node.counts[COLUMNS]):
        if node.nonbasic[j] < n:
            node.x[node.nonbasic[j]] = node.nonbasic_values[j]
            # Sorted by this key, the columns that are firmly 1 come first and those firmly 0 last.
            node.keys[count] = node.nonbasic_values[j] + node.directions[j] * node.tableau[0, j]
            node.order[count] = node.nonbasic[j]
            count += 1
    for i in range(1, node.counts[ROWS]):
        if node.basis[i] < n:
            node.x[node.basis[i]] = node.values[i]
            node.keys[count] = node.values[i]
            node.order[count] = node.basis[i]
            count += 1
    for p in range(len(node.totals)):
        node.totals[p] = node.fixed_sums[p]
    for k in range(count):
        j = node.order[k]
        value = node.x[j]
        if value != 0:
            for p in range(len(node.totals)):
                node.totals[p] += value * data.forms[j, p]
    return count


@routine
def separate(data: Formulation, node: Node, strict: bool) -> int:
    """Cut off the current point for each cone that it breaks by enough (`strict`: at all, with s = 0).

    Returns the number of such cones, whether or not there was room for their cuts.
    """
    count, s = evaluate(data, node), node.values[0]
    broken, is_sorted = 0, False
    for c in range(node.counts[CONES]):
        risk, weight = data.risks[c], data.weights[c]
        excess = node.totals[c] + data.rates[c] * s
        allowed = data.rates[c] * s * (1.0 if strict else LEAST_DEPTH) + 100 * TOLERANCE
        if data.rates[c] == 0 and not strict:
            allowed = LEAST_VIOLATION
        variance = factor_variance = 0.0
        if risk >= 0:
            variance = max(node.totals[len(data.rates) + risk], 0.0)
            for p in range(data.spans[risk], data.spans[risk + 1]):
                factor_variance += node.totals[p] ** 2
        if excess + weight * math.sqrt(variance + factor_variance) <= allowed:
            continue
        for k in range(count):
            node.slopes[node.order[k]] = 0.0
        if weight > 0:
            if not is_sorted:
                _sort(node, count)
                is_sorted = True
            excess += weight * _polymatroid_cut(data, node, risk, factor_variance, count)
        elif weight < 0:
            excess += weight * _tangent_cut(data, node, risk, variance, count)
        if excess > allowed:
            broken += 1
            if node.counts[ROWS] < len(node.values):
                _add_cut(data, node, c, excess, count)
    return broken


@routine
def _polymatroid_cut(data: Formulation, node: Node, risk: int, factor_variance: float, count: int) -> float:
    """Put the slopes of a linear function below σ into `slopes`, and return its value here.

    √w is submodular on 0-1 columns, so its increments in any order lie below it; then Cauchy–Schwarz.
    """
    w = len(data.rates) + risk
    variance = max(node.fixed_sums[w], 0.0)
    root = previous = math.sqrt(variance)
    for k in range(count):
        j = node.order[k]
        if data.forms[j, w] > 0:
            variance += data.forms[j, w]
            node.slopes[j] = math.sqrt(variance) - previous
            previous += node.slopes[j]
            root += node.slopes[j] * node.x[j]
    if factor_variance < 1e-24:
        return root
    root = max(root, 0.0)
    sigma = math.sqrt(root**2 + factor_variance)
    for k in range(count):
        j = node.order[k]
        pull = root * node.slopes[j]
        for p in range(data.spans[risk], data.spans[risk + 1]):
            pull += node.totals[p] * data.forms[j, p]
        node.slopes[j] = pull / sigma
    return sigma


@routine
def _tangent_cut(data: Formulation, node: Node, risk: int, variance: float, count: int) -> float:
    """The same for the tangent above √w, kept away from its infinite slope at 0."""
    sigma = max(math.sqrt(variance), 1e-3)
    for k in range(count):
        j = node.order[k]
        node.slopes[j] = data.forms[j, len(data.rates) + risk] / (2 * sigma)
    return variance / (2 * sigma) + sigma / 2


@routine
def _add_cut(data: Formulation, node: Node, cone: int, excess: float, count: int) -> None:
    """A new row for the cut's slack, written in terms of the nonbasic variables."""
    n, row, width, tableau = len(data.chained), node.counts[ROWS], node.counts[COLUMNS], node.tableau
    size = 1.0
    for k in range(count):
        j = node.order[k]
        node.slopes[j] = data.forms[j, cone] + data.weights[cone] * node.slopes[j]
        size = max(size, abs(node.slopes[j]))
    for j in range(width):
        own = node.slopes[node.nonbasic[j]] * node.directions[j] if node.nonbasic[j] < n else 0.0
        tableau[row, j] = -(own + data.rates[cone] * tableau[0, j]) / size
    for i in range(1, row):
        if node.basis[i] < n:
            share = node.slopes[node.basis[i]] / size
            for j in range(width):
                tableau[row, j] -= share * tableau[i, j]
    node.values[row], node.basis[row] = -excess / size, len(node.lower) - 2
    node.counts[ROWS] += 1


@routine
def drop_idle_cuts(node: Node, keep: int) -> None:
    """Of the cuts that do not bind, keep those with the least slack."""
    while True:
        idle, loosest = 0, 0
        for i in range(1, node.counts[ROWS]):
            if node.basis[i] == len(node.lower) - 2:
                idle += 1
                if loosest == 0 or node.values[i] > node.values[loosest]:
                    loosest = i
        if idle <= keep:
            return
        node.counts[ROWS] -= 1
        last = node.counts[ROWS]
        node.basis[loosest], node.values[loosest] = node.basis[last], node.values[last]
        for j in range(node.counts[COLUMNS]):
            node.tableau[loosest, j] = node.tableau[last, j]


@routine
def _sort(node: Node, count: int) -> None:
    """Shell's sort of `order` by falling `keys`, in place."""
    stride = 1
    while stride < count // 4:
        stride = 3 * stride + 1
    while stride:
        for k in range(stride, count):
            key, column = node.keys[k], node.order[k]
            place = k
            while place >= stride and node.keys[place - stride] < key:
                node.keys[place], node.order[place] = node.keys[place - stride], node.order[place - stride]
                place -= stride
            node.keys[place], node.order[place] = key, column
        stride //= 3
