"""The depth-first search over the switches and over the range of σ.

The relaxation bounds σ², but the inequality has σ, which is concave in it. So a node also has a range
[low, high] for σ, on which the chord (σ² + low·high)/(low + high) lies below σ. With the chord in its place
the node is a convex quadratic problem (compare Atamtürk and Gómez 2019). A node is split on σ when the chord
is what keeps it open, and otherwise on a switch.

Invariant: every point inside the model's inequality lies in a node on the stack.
"""

import math

import numpy as np

from frpexp.core.arrays import Indices
from frpexp.methods.compiled.jit import kernel, routine
from frpexp.methods.perspective.relaxation import relax
from frpexp.methods.perspective.state import (
    DORMANT,
    FREE,
    HIGH,
    LOW,
    NODES,
    OFF,
    ON,
    ROUNDED,
    TOP,
    Model,
    Scratch,
    Tree,
)

EXHAUSTED, PAUSED, FOUND, UNDECIDED = range(4)

ACCURACY = 0.02
"""A relaxation that cannot close its node is solved to this share of its distance from the cutoff."""

CHORD_SHARE = 0.3
"""The range of σ is split when the chord's error is this share of that distance."""

DROWSY = 0.2
"""A switch becomes dormant when turning it on costs this share of that distance, or of the mean cost."""

POLISHING = 30
"""The most steps toward the best σ of a leaf. Each gains a digit or so."""

WHOLE = 0.02
"""When all switches are this close to whole numbers, their rounded values are tried first."""


@kernel
def explore(model: Model, tree: Tree, scratch: Scratch, until: int, branching: bool) -> int:
    """Search on until the count of nodes reaches `until`.

    On FOUND, all switches of the current node are fixed and its best point is in `tree`. On UNDECIDED the
    node can be neither closed nor split. Without `branching` only σ is split, which bounds the root.
    """
    while tree.counts[TOP]:
        if tree.counts[NODES] >= until:
            return PAUSED
        top = tree.counts[TOP] - 1
        switches = tree.switches[top]
        is_open = _propagate(model, switches)
        low, high = tree.ranges[top, LOW], min(tree.ranges[top, HIGH], _largest_sigma(model, switches))
        if not is_open or high < low:
            tree.counts[TOP] -= 1
            continue
        tree.counts[NODES] += 1
        high = max(high, 1e-100)
        price = low + high
        cutoff = price * model.limit - low * high - model.constant
        is_leaf = _is_leaf(switches)
        bound, value, variance = relax(
            model, tree, scratch, switches, price, cutoff, 1e-7 if is_leaf else ACCURACY
        )
        if bound >= cutoff:
            tree.counts[TOP] -= 1
            continue
        sigma = math.sqrt(variance)
        chord_error = (sigma - low) * (high - sigma) if value < np.inf else 0.0
        if is_leaf and value + chord_error < cutoff:
            # Move to the best point with these switches, by σ = min over t of σ²/(2t) + t/2.
            for _ in range(POLISHING):
                before = sigma
                sigma = math.sqrt(relax(model, tree, scratch, switches, 2 * sigma, 1e300, 0.0)[2])
                if not abs(sigma - before) > 1e-4 * before:
                    break
            return FOUND
        _fix(tree, switches, cutoff - bound)
        if top + 1 == len(tree.ranges):
            return UNDECIDED
        if chord_error > CHORD_SHARE * (cutoff - bound) and high - low > 1e-7 * high:
            _split_sigma(tree, low, high, sigma)
        elif is_leaf or not branching:
            return UNDECIDED
        else:
            _branch(model, tree)
    return EXHAUSTED


@routine
def _is_leaf(switches: Indices) -> bool:
    undecided = 0
    for j in range(len(switches)):
        undecided += switches[j] >= FREE
    return undecided == 0


@routine
def _least(model: Model, j: int, by_x: float, by_y: float) -> float:
    """The least of by_x·xⱼ + by_y when variable j is on."""
    return float(min(by_x * model.lower[j], by_x * model.upper[j]) + by_y)


@routine
def _propagate(model: Model, switches: Indices) -> bool:
    """Fix each switch of which a row allows only one setting. False if a row allows none."""
    for row in range(len(model.rhs) + model.equalities):
        i, sign = (row, 1.0) if row < len(model.rhs) else (row - len(model.rhs), -1.0)
        slack, size = sign * model.rhs[i], abs(model.rhs[i])
        for j in range(len(switches)):
            if switches[j] != OFF:
                least = _least(model, j, sign * model.x_rows[i, j], sign * model.y_rows[i, j])
                slack -= least if switches[j] == ON else min(least, 0.0)
                size += abs(model.x_rows[i, j]) + abs(model.y_rows[i, j])
        slack += 1e-12 * size
        if slack < 0:
            return False
        for j in range(len(switches)):
            if switches[j] >= FREE:
                least = _least(model, j, sign * model.x_rows[i, j], sign * model.y_rows[i, j])
                if abs(least) > slack:
                    switches[j] = OFF if least > 0 else ON
    return True


@routine
def _largest_sigma(model: Model, switches: Indices) -> float:
    """The most that σ can be, by the variables' ranges and by what the inequality leaves for it."""
    spread, slack, size = math.sqrt(model.constant), model.limit, abs(model.limit)
    for j in range(len(switches)):
        if switches[j] != OFF:
            least = _least(model, j, model.x_cost[j], model.y_cost[j])
            slack, size = slack - (least if switches[j] == ON else min(least, 0.0)), size + abs(least)
            reach = max(-model.lower[j], model.upper[j])
            spread += reach * math.sqrt(max(model.rest[j, j] + model.diagonal[j], 0.0))
    return float(min(spread * (1 + 1e-12), slack + 1e-14 * size))


@routine
def _fix(tree: Tree, switches: Indices, distance: float) -> None:
    """Reduced-cost fixing: a switch keeps its cheaper setting if the other would close the node."""
    total = count = 0.0
    for j in range(len(switches)):
        if switches[j] >= FREE and tree.on_cost[j] > 0:
            total, count = total + tree.on_cost[j], count + 1
    drowsy = DROWSY * min(distance, total / (count + 1))
    for j in range(len(switches)):
        if switches[j] >= FREE:
            if abs(tree.on_cost[j]) > distance * (1 + 1e-9):
                switches[j] = OFF if tree.on_cost[j] > 0 else ON
            elif tree.on_cost[j] > drowsy and tree.y[j] < WHOLE:
                switches[j] = DORMANT


@routine
def _copy_node(tree: Tree) -> int:
    """Put a copy of the current node on the stack, and return its place."""
    top = int(tree.counts[TOP])
    for j in range(len(tree.x)):
        tree.switches[top, j] = tree.switches[top - 1, j]
    for k in range(3):
        tree.ranges[top, k] = tree.ranges[top - 1, k]
    tree.counts[TOP] += 1
    return top


@routine
def _split_sigma(tree: Tree, low: float, high: float, sigma: float) -> None:
    """Split at the solution's σ, where both new chords are exact."""
    top = _copy_node(tree)
    at = min(max(sigma, low + 0.02 * (high - low)), high - 0.02 * (high - low))
    # The best σ for these switches lies beyond the solution's, seen from the middle, so that side is first.
    upper = top if 2 * sigma > low + high else top - 1
    tree.ranges[upper, LOW] = tree.ranges[2 * top - 1 - upper, HIGH] = at


@routine
def _branch(model: Model, tree: Tree) -> None:
    """Branch on the fractional switch whose variable brings the most risk, and try it on first."""
    parent = tree.counts[TOP] - 1
    best, best_merit, fraction = -1, -1.0, 0.0
    for j in range(len(tree.x)):
        if tree.switches[parent, j] >= FREE:
            y = tree.y[j]
            fraction = max(fraction, min(y, 1 - y))
            variance = tree.x[j] ** 2 * (model.rest[j, j] + model.diagonal[j])
            # A switch that is nearly on has little left to gain, and without any risk the fraction decides.
            merit = (variance + 1e-9 * y) * min(1.0, 10 * (1 - y))
            if best < 0 or merit > best_merit:
                best, best_merit = j, merit
    if best < 0:
        return
    top = _copy_node(tree)
    if fraction < WHOLE and not tree.ranges[parent, ROUNDED]:
        tree.ranges[parent, ROUNDED] = 1.0
        for j in range(len(tree.x)):
            if tree.switches[top, j] >= FREE:
                tree.switches[top, j] = ON if tree.y[j] > 0.5 else OFF
    else:
        tree.switches[parent, best], tree.switches[top, best] = OFF, ON
        tree.ranges[parent, ROUNDED] = tree.ranges[top, ROUNDED] = 0.0
