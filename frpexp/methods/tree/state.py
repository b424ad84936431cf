"""The arrays that the compiled search works on."""

from typing import NamedTuple

from frpexp.core.arrays import Array, Indices, Mask

# Positions in `Node.counts`: the tableau's size, the stack's height, how often the cones have changed, the
# nodes so far, the number of cones, and whether the search is a dive for a good point.
ROWS, COLUMNS, TOP, VERSION, NODES, CONES, DIVING = range(7)


class Formulation(NamedTuple):
    """The program in the tree's own variables: n columns, then the m rows' values, a cut's slack, and s.

    Row j of `forms` holds column j's coefficient in each of some linear forms: the linear part of each
    cone, then each risk's sum of variances w, then each factor f. `offsets` holds their values at 0. A risk
    is σ = √(w + ‖f‖²), and the factors of risk k are the forms from `spans[k]` to `spans[k + 1]`. Cone c says
    form c + weights[c]·σ + rates[c]·s ≤ 0, with the σ of risk `risks[c]`, which is −1 if it has none.
    `chained[j]` says that column j + 1 may be 1 only if column j is.
    """

    matrix: Array
    chained: Mask
    forms: Array
    offsets: Array
    spans: Indices
    risks: Indices
    weights: Array
    rates: Array


class Node(NamedTuple):
    """The current linear program, the stack of those that wait, and scratch space.

    The variable `basis[i]` equals values[i] + Σⱼ tableau[i, j]·δⱼ, where δⱼ ≥ 0 is how far the variable
    `nonbasic[j]` has moved from `nonbasic_values[j]`, in `directions[j]`. Row 0 is s, so it holds the reduced
    costs. A variable that is fixed leaves the tableau, and its part of each form goes into `fixed_sums`.
    The arrays from `totals` on are scratch space.
    """

    counts: Indices
    tableau: Array
    values: Array
    basis: Indices
    nonbasic: Indices
    nonbasic_values: Array
    directions: Array
    lower: Array
    upper: Array
    fixed_sums: Array
    stack: Array
    totals: Array
    x: Array
    slopes: Array
    keys: Array
    order: Indices
