"""The arrays that the compiled search works on."""

from typing import NamedTuple

from frpexp.core.arrays import Array, Indices, Mask

# Positions in `Node.counts`.
ROWS, COLUMNS, TOP, VERSION, NODES, CONES, DIVING = range(7)


class Data(NamedTuple):
    """The program in the tree's own variables: n columns, then the m rows' values, a cut's slack, and s.

    Row j of `features` holds column j's coefficient in each cone, then in each risk's sum of variances
    w, then in each factor f; `offsets` holds their values at 0. A risk is σ = √(w + ‖f‖²), and the
    factors of risk k are the features from `spans[k]` to `spans[k + 1]`. Cone c says
    feature c + weights[c]·σ + rates[c]·s ≤ 0, with the σ of risk `risks[c]`, which is −1 if it has none.
    `chained[j]` says that column j + 1 may be 1 only if column j is.
    """

    matrix: Array
    chained: Mask
    features: Array
    offsets: Array
    spans: Indices
    risks: Indices
    weights: Array
    rates: Array


class Node(NamedTuple):
    """The current linear program, the stack of those that wait, and scratch space.

    The variable `basis[i]` equals values[i] + Σⱼ tableau[i, j]·δⱼ, where δⱼ ≥ 0 is how far the variable
    `columns[j]` has moved from `resting[j]`, in the direction `signs[j]`. Row 0 is s. A variable that is
    fixed leaves the tableau, and its features go into `settled`.
    """

    counts: Indices
    tableau: Array
    values: Array
    basis: Indices
    columns: Indices
    resting: Array
    signs: Array
    lower: Array
    upper: Array
    settled: Array
    stack: Array
    totals: Array
    x: Array
    slopes: Array
    keys: Array
    order: Indices
