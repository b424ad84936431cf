"""The perspective relaxation of a node, by Mehrotra's predictor-corrector interior-point method.

It minimises  xᵀRx + Σ Dⱼxⱼ²/yⱼ + price·(x_cost·x + y_cost·y)  over the rows, with l·y ≤ x ≤ u·y and y ≤ 1.
Each y is eliminated from the Newton system, which leaves one dense LDLᵀ factorisation an iteration.

No proof rests on the method's accuracy. For any point x̄ and any multipliers π of the right sign,
xᵀRx ≥ 2x̄ᵀRx − x̄ᵀRx̄, and the Lagrangian then falls apart into one small problem for each variable, solved
in closed form. Their sum, less its rounding error, is the only bound that the search uses.
"""

import numpy as np

from frpexp.core.arrays import Array, Indices
from frpexp.methods.compiled.jit import inline, routine, summing
from frpexp.methods.perspective.state import DORMANT, FREE, ON, Model, Scratch, Tree

# The columns of `Scratch.variables`. HOLDING estimates x/y, and PULL is (Rx)ⱼ. SLACK and the four names after
# it each start three columns, for the inequalities l·y ≤ x, x ≤ u·y and y ≤ 1.
X, Y, HOLDING, PULL, X_STEP, Y_STEP, Y_SLOPE, Y_INVERSE, Y_RIGHT = range(9)
SLACK, DUAL, SLACK_STEP, DUAL_STEP, TARGET = range(9, 24, 3)
# The columns of `Scratch.rows`.
ROW_SLACK, ROW_DUAL, ROW_SLACK_STEP, ROW_DUAL_STEP, ROW_TARGET, RESIDUAL = range(6)

MOST_ITERATIONS = 50

FAR = 0.1
"""A cutoff farther off than this share of the variance counts as that near, so the point is still of use."""

NOISE = 1e-13
"""The share of the bound's terms that is taken off for rounding."""


@routine
def relax(
    model: Model,
    tree: Tree,
    scratch: Scratch,
    switches: Indices,
    price: float,
    cutoff: float,
    accuracy: float,
) -> tuple[float, float, float]:
    """Solve the node's relaxation into `tree`. Returns a lower bound, and the solution's value and variance.

    It stops once the bound reaches `cutoff`, or the duality gap is at most `accuracy` times the distance to
    the cutoff. The value is infinite if no point was found that keeps the rows.
    """
    while True:
        count = _start(model, scratch, switches, price)
        for iteration in range(MOST_ITERATIONS):
            bound, value, variance = _evaluate(model, tree, scratch, switches, count, price)
            gap = value - bound
            allowed = accuracy * min(cutoff - bound, FAR * variance)
            if bound >= cutoff or gap <= allowed or gap <= 1e-10 * abs(bound):
                break
            if iteration == MOST_ITERATIONS - 1 or not _iterate(model, scratch, switches, count, price):
                break
        # Dormant variables count in the bound too. If they take much from it, they join the relaxation.
        loss = 0.0
        for j in range(len(switches)):
            if switches[j] == DORMANT:
                pull = 0.0
                for a in range(count):
                    pull += model.rest[j, scratch.active[a]] * scratch.variables[a, X]
                tree.on_cost[j], size = _on_cost(model, scratch, j, pull, price)
                if tree.on_cost[j] < NOISE * size:
                    switches[j], loss = FREE, loss + NOISE * size - tree.on_cost[j]
        if bound - loss >= cutoff or not loss > 5 * allowed:
            return bound - loss, value, variance


@routine
def _start(model: Model, scratch: Scratch, switches: Indices, price: float) -> int:
    """List the variables in play, and put them at a central point of their own inequalities."""
    v, count, free = scratch.variables, 0, 0
    for j in range(len(switches)):
        if switches[j] == ON or switches[j] == FREE:
            scratch.active[count] = j
            count, free = count + 1, free + (switches[j] == FREE)
    # The first complementarity is about the size of the objective's gradient, so that no scale is assumed.
    gradient = 1e-300
    for a in range(count):
        j = scratch.active[a]
        own = model.rest[j, j] + model.diagonal[j]
        gradient += (own + price * (abs(model.x_cost[j]) + abs(model.y_cost[j]))) / count
    centre = 0.05 * gradient
    for a in range(count):
        j = scratch.active[a]
        v[a, Y] = 1.0 if switches[j] == ON else min(0.5, 4.0 / free)
        v[a, HOLDING] = 0.75 * model.lower[j] + 0.25 * model.upper[j]
        v[a, X] = v[a, HOLDING] * v[a, Y]
        v[a, SLACK], v[a, SLACK + 1] = v[a, X] - model.lower[j] * v[a, Y], model.upper[j] * v[a, Y] - v[a, X]
        v[a, SLACK + 2] = 1.0 if switches[j] == ON else 1 - v[a, Y]
        for k in range(3):
            v[a, DUAL + k] = centre / v[a, SLACK + k] if k < 2 or switches[j] == FREE else 0.0
    for i in range(len(model.rhs)):
        scratch.rows[i, ROW_SLACK] = 0.0 if i < model.equalities else 1.0
        scratch.rows[i, ROW_DUAL] = 0.0 if i < model.equalities else centre
    return count


@routine
def _on_cost(model: Model, scratch: Scratch, j: int, pull: float, price: float) -> tuple[float, float]:
    """The least that variable j adds to the Lagrangian when it is on, and the size of the terms in that."""
    slope, fixed = 2 * pull + price * model.x_cost[j], price * model.y_cost[j]
    size = abs(slope) + abs(fixed) + abs(pull)
    for i in range(len(model.rhs)):
        dual = scratch.rows[i, ROW_DUAL]
        slope, fixed = slope + dual * model.x_rows[i, j], fixed + dual * model.y_rows[i, j]
        size += abs(dual) * (abs(model.x_rows[i, j]) + abs(model.y_rows[i, j]))
    best = min(max(-slope / (2 * model.diagonal[j] + 1e-300), model.lower[j]), model.upper[j])
    return (model.diagonal[j] * best + slope) * best + fixed, size


@routine
def _evaluate(
    model: Model, tree: Tree, scratch: Scratch, switches: Indices, count: int, price: float
) -> tuple[float, float, float]:
    """The Lagrangian bound over the variables in play, and the current point's value and variance."""
    v, rows, active = scratch.variables, scratch.rows, scratch.active
    bound = value = variance = size = worst = 0.0
    for j in range(len(switches)):
        tree.x[j] = tree.y[j] = 0.0
    for a in range(count):
        tree.x[active[a]], tree.y[active[a]] = v[a, X], v[a, Y]
    for a in range(count):
        j = active[a]
        v[a, PULL] = _dot(model.rest[j], tree.x, len(switches))
        tree.on_cost[j], terms = _on_cost(model, scratch, j, v[a, PULL], price)
        bound += (tree.on_cost[j] if switches[j] == ON else min(tree.on_cost[j], 0.0)) - v[a, PULL] * v[a, X]
        variance += (v[a, PULL] + model.diagonal[j] * v[a, X] / v[a, Y]) * v[a, X]
        value += price * (model.x_cost[j] * v[a, X] + model.y_cost[j] * v[a, Y])
        size += terms
    for i in range(len(model.rhs)):
        used = _dot(model.x_rows[i], tree.x, len(switches)) + _dot(model.y_rows[i], tree.y, len(switches))
        rows[i, RESIDUAL] = model.rhs[i] - used - rows[i, ROW_SLACK]
        worst = max(worst, abs(rows[i, RESIDUAL]) if i < model.equalities else used - model.rhs[i])
        bound -= rows[i, ROW_DUAL] * model.rhs[i]
        size += abs(rows[i, ROW_DUAL] * model.rhs[i])
    return (
        bound - NOISE * size,
        value + variance if worst < 1e-9 else np.inf,
        max(variance, 0.0) + model.constant,
    )


@routine
def _iterate(model: Model, scratch: Scratch, switches: Indices, count: int, price: float) -> bool:
    """One predictor and one corrector step. False if the method can go no further."""
    v, rows, m = scratch.variables, scratch.rows, len(model.rhs)
    _factorise(model, scratch, switches, count)
    target = length = 0.0
    for corrector in range(2):
        for a in range(count):
            for k in range(3):
                second_order = v[a, SLACK_STEP + k] * v[a, DUAL_STEP + k] * length
                v[a, TARGET + k] = target - second_order if corrector and v[a, DUAL + k] > 0 else 0.0
        for i in range(m):
            second_order = rows[i, ROW_SLACK_STEP] * rows[i, ROW_DUAL_STEP] * length
            rows[i, ROW_TARGET] = target - second_order if corrector else 0.0
        length = _direction(model, scratch, count, price)
        pairs, before, after = m - model.equalities, 0.0, 0.0
        for a in range(count):
            for k in range(3):
                pairs += v[a, DUAL + k] > 0
                before += v[a, SLACK + k] * v[a, DUAL + k]
                slack = v[a, SLACK + k] + length * v[a, SLACK_STEP + k]
                after += slack * (v[a, DUAL + k] + length * v[a, DUAL_STEP + k])
        for i in range(model.equalities, m):
            before += rows[i, ROW_SLACK] * rows[i, ROW_DUAL]
            slack = rows[i, ROW_SLACK] + length * rows[i, ROW_SLACK_STEP]
            after += slack * (rows[i, ROW_DUAL] + length * rows[i, ROW_DUAL_STEP])
        if not (length > 1e-9 and 1e-200 < before < 1e200 and after < 1e200):
            return False
        # Mehrotra's rule: aim the lower, the more the predictor has gained.
        target = min(after / before, 1.0) ** 3 * before / pairs
    length *= 0.995
    for a in range(count):
        j = scratch.active[a]
        # The ratio x/y has a Newton step of its own, which stays well behaved where both tend to 0.
        ratio = (v[a, X] + v[a, X_STEP] - v[a, HOLDING] * v[a, Y_STEP]) / v[a, Y]
        v[a, HOLDING] += length * (ratio - v[a, HOLDING])
        v[a, HOLDING] = min(max(v[a, HOLDING], model.lower[j]), model.upper[j])
        v[a, X] += length * v[a, X_STEP]
        v[a, Y] += length * v[a, Y_STEP]
        for k in range(3):
            v[a, SLACK + k] += length * v[a, SLACK_STEP + k]
            v[a, DUAL + k] += length * v[a, DUAL_STEP + k]
    for i in range(m):
        rows[i, ROW_SLACK] += length * rows[i, ROW_SLACK_STEP]
        rows[i, ROW_DUAL] += length * rows[i, ROW_DUAL_STEP]
    return True


@routine
def _factorise(model: Model, scratch: Scratch, switches: Indices, count: int) -> None:
    """Build the Newton system in x and the rows' duals, and overwrite its lower triangle with LDLᵀ."""
    v, system, active, m = scratch.variables, scratch.system, scratch.active, len(model.rhs)
    for a in range(count):
        j = active[a]
        low, high, holding = model.lower[j], model.upper[j], v[a, HOLDING]
        own = 2 * model.diagonal[j] / v[a, Y]
        under, over = v[a, DUAL] / v[a, SLACK], v[a, DUAL + 1] / v[a, SLACK + 1]
        curvature = own + under + over
        v[a, Y_INVERSE] = v[a, Y_SLOPE] = 0.0
        if switches[j] == FREE:
            top = v[a, DUAL + 2] / v[a, SLACK + 2]
            v[a, Y_INVERSE] = 1 / (own * holding**2 + under * low**2 + over * high**2 + top)
            v[a, Y_SLOPE] = (own * holding + under * low + over * high) * v[a, Y_INVERSE]
            # The determinant of the block of x and y, as a sum of positive terms in which nothing cancels.
            determinant = own * (under * (holding - low) ** 2 + over * (high - holding) ** 2)
            curvature = (determinant + under * over * (high - low) ** 2 + top * curvature) * v[a, Y_INVERSE]
        for b in range(a + 1):
            system[a, b] = 2 * model.rest[j, active[b]]
        system[a, a] += curvature
    for i in range(m):
        for a in range(count):
            system[count + i, a] = model.x_rows[i, active[a]] + v[a, Y_SLOPE] * model.y_rows[i, active[a]]
        for k in range(i + 1):
            total = 0.0
            for a in range(count):
                total += model.y_rows[i, active[a]] * model.y_rows[k, active[a]] * v[a, Y_INVERSE]
            system[count + i, count + k] = -total
        if i >= model.equalities:
            system[count + i, count + i] -= scratch.rows[i, ROW_SLACK] / scratch.rows[i, ROW_DUAL]
    scaled, inverse = scratch.vectors[0], scratch.vectors[1]
    for a in range(count + m):
        pivot, size = system[a, a], abs(system[a, a])
        for b in range(a):
            scaled[b] = system[a, b] - _dot(scaled, system[b], b)
            system[a, b] = scaled[b] * inverse[b]
            pivot, size = pivot - scaled[b] * system[a, b], size + abs(scaled[b] * system[a, b])
        # A pivot that is lost in rounding belongs to a dependent row, whose step is then left at 0.
        inverse[a] = 1 / pivot if (pivot if a < count else -pivot) > 1e-14 * size else 0.0


@routine
def _direction(model: Model, scratch: Scratch, count: int, price: float) -> float:
    """The Newton step toward the complementarity in the TARGET columns. Returns how far it can be taken."""
    v, rows, system, m = scratch.variables, scratch.rows, scratch.system, len(model.rhs)
    inverse, step = scratch.vectors[1], scratch.vectors[2]
    for i in range(m):
        step[count + i] = rows[i, RESIDUAL]
        if i >= model.equalities:
            step[count + i] += rows[i, ROW_SLACK] - rows[i, ROW_TARGET] / rows[i, ROW_DUAL]
    for a in range(count):
        j = scratch.active[a]
        ratio, holding = v[a, X] / v[a, Y], v[a, HOLDING]
        under, over = v[a, TARGET] / v[a, SLACK], v[a, TARGET + 1] / v[a, SLACK + 1]
        by_x = 2 * (v[a, PULL] + model.diagonal[j] * ratio) + price * model.x_cost[j] - under + over
        by_y = model.diagonal[j] * holding * (holding - 2 * ratio) + price * model.y_cost[j]
        by_y += model.lower[j] * under - model.upper[j] * over + v[a, TARGET + 2] / v[a, SLACK + 2]
        for i in range(m):
            by_x += rows[i, ROW_DUAL] * model.x_rows[i, j]
            by_y += rows[i, ROW_DUAL] * model.y_rows[i, j]
        step[a], v[a, Y_RIGHT] = -by_x - v[a, Y_SLOPE] * by_y, -by_y * v[a, Y_INVERSE]
        for i in range(m):
            step[count + i] -= model.y_rows[i, j] * v[a, Y_RIGHT]
    for a in range(count + m):
        step[a] -= _dot(system[a], step, a)
    for a in range(count + m):
        step[a] *= inverse[a]
    for a in range(count + m - 1, 0, -1):
        known = step[a]
        for b in range(a):
            step[b] -= system[a, b] * known
    # The largest share by which a slack or a dual falls.
    fall = 1.0
    for a in range(count):
        j = scratch.active[a]
        x_step, y_step = step[a], v[a, Y_RIGHT] + v[a, Y_SLOPE] * step[a]
        for i in range(m):
            y_step -= v[a, Y_INVERSE] * model.y_rows[i, j] * step[count + i]
        v[a, X_STEP], v[a, Y_STEP], v[a, SLACK_STEP + 2] = x_step, y_step, -y_step
        v[a, SLACK_STEP] = x_step - model.lower[j] * y_step
        v[a, SLACK_STEP + 1] = model.upper[j] * y_step - x_step
        for k in range(3):
            slack, dual, moved = v[a, SLACK + k], v[a, DUAL + k], v[a, SLACK_STEP + k]
            v[a, DUAL_STEP + k] = _partner_step(slack, dual, moved, v[a, TARGET + k])
            fall = max(fall, -moved / slack, -v[a, DUAL_STEP + k] / (dual + 1e-300))
    for i in range(m):
        slack, dual, moved = rows[i, ROW_SLACK], rows[i, ROW_DUAL], step[count + i]
        rows[i, ROW_DUAL_STEP], rows[i, ROW_SLACK_STEP] = moved, 0.0
        if i >= model.equalities:
            rows[i, ROW_SLACK_STEP] = _partner_step(dual, slack, moved, rows[i, ROW_TARGET])
            fall = max(fall, -moved / dual, -rows[i, ROW_SLACK_STEP] / slack)
    return 1 / fall


@inline
def _partner_step(one: float, other: float, step: float, target: float) -> float:
    """The step of `other` that brings one·other to `target`, to first order, when `one` moves by `step`."""
    return (target - other * step) / one - other


@summing
def _dot(first: Array, second: Array, count: int) -> float:
    total = 0.0
    for k in range(count):
        total += first[k] * second[k]
    return total
