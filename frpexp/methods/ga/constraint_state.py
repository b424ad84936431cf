"""The constraints, evaluated incrementally while one variable at a time is changed.

A *state* is one array: the slack of each row; for each cone the slack of its linear part, and its variance;
the point's projection on the cones' factors; and last, how many sparse rows are violated. Changing a variable
costs one column, where evaluating the constraints anew would cost the whole matrix.
"""

from typing import NamedTuple

import numpy as np

from frpexp.core.arrays import Array, Indices
from frpexp.methods.compiled.jit import inline, routine
from frpexp.methods.compiled.simd_rows import aligned, fits, padded, subtract_column
from frpexp.methods.ga.form_values import Forms, stacked
from frpexp.methods.heuristics.forms import cone_form, cone_weights, lenient
from frpexp.methods.heuristics.scoring import deviation
from frpexp.program import Program
from frpexp.program.compiled_form import HUGE

Index = np.uint32
"""Unsigned, which spares a kernel the check for counting from the end."""

_DENSE_ENTRIES = 2_000_000
"""Up to this size a dense table is quicker than sparse columns, unless under 1 entry in 32 is used."""


class SparsePart(NamedTuple):
    """Rows too sparse for a table, by column, and the cones, whose entries start at `offset`."""

    starts: Indices
    rows: Indices
    entries: Array
    cones: Forms
    weights: Array
    offset: int


class Constraints(NamedTuple):
    """`columns` is the dense table of the rows. `is_plain` says that there is nothing else."""

    columns: Array
    is_plain: bool
    sparse_part: SparsePart


def constraints_of(program: Program, origin: Array) -> tuple[Constraints, Array, Array]:
    """The constraints, their state at `origin`, and the state of only those with slack to spare there."""
    cones = [cone for cone in program.cones if cone.risk is not None]
    matrix, limits = program.inequalities([cone for cone in program.cones if cone.risk is None])
    m = len(limits)
    width = 32 if 16 < m < 32 else padded(m)
    is_dense = width <= 8 or program.n * width <= min(max(_DENSE_ENTRIES, 2 * matrix.nnz), 32 * matrix.nnz)
    columns = aligned(program.n, width if is_dense else 0)
    if is_dense:
        columns[:, :m] = matrix.T.toarray()
    by_column = (matrix[:0] if is_dense else matrix).tocsc()
    forms = [cone_form(cone) for cone in cones]
    stack = stacked(forms, program.n)
    indices = by_column.indptr.astype(np.int64), by_column.indices.astype(np.int64)
    sparse_part = SparsePart(*indices, by_column.data.astype(float), stack, cone_weights(cones), width)

    slack = np.append(lenient(matrix, limits) - matrix @ origin, np.full(width - m, HUGE))
    numbers = [number for form in forms for number in form.at(origin)[::2]]
    whole = np.concatenate([slack, numbers, origin @ stack.factors, [0 if is_dense else np.sum(slack < 0)]])
    positive = whole.copy()
    positive[np.flatnonzero(limits <= matrix @ origin)] = HUGE
    positive[[width + 2 * k for k, cone in enumerate(cones) if cone.excess(origin) >= 0]] = HUGE**2
    positive[-1] = 0
    return Constraints(columns, is_dense and not cones, sparse_part), whole, positive


@routine
def _shift(sparse_part: SparsePart, state: Array, j: Index, old: float, new: float) -> bool:
    """Change variable j in the sparse rows and the cones. Returns whether they all hold afterwards."""
    step, cones, last = new - old, sparse_part.cones, len(state) - 1
    for entry in range(sparse_part.starts[j], sparse_part.starts[j + 1]):
        row = sparse_part.rows[entry]
        before = state[row]
        state[row] -= step * sparse_part.entries[entry]
        state[last] += int(state[row] < 0) - int(before < 0)
    all_hold = state[last] == 0
    projection = sparse_part.offset + 2 * len(cones.vectors)
    for k in range(len(cones.vectors)):
        at = sparse_part.offset + 2 * k
        variance = state[at + 1] + cones.vectors[k, 2, j] * step * (new + old)
        for column in range(cones.ends[k], cones.ends[k + 1]):
            change = step * cones.factors[j, column]
            variance += change * (2 * state[projection + column] + change)
            state[projection + column] += change
        state[at] += step * cones.vectors[k, 0, j]
        state[at + 1] = variance
        all_hold &= state[at] >= sparse_part.weights[k, 0] * deviation(variance, sparse_part.weights[k, 1])
    return bool(all_hold)


@inline
def move(constraints: Constraints, state: Array, j: Index, old: float, new: float) -> bool:
    """Change variable j. Returns whether every constraint holds afterwards."""
    width, all_hold = constraints.columns.shape[1], True
    if width:
        all_hold = fits(state, constraints.columns[j], new - old, width)
        subtract_column(state, constraints.columns[j], new - old, width)
    return (constraints.is_plain or _shift(constraints.sparse_part, state, j, old, new)) and all_hold


@inline
def try_move(constraints: Constraints, state: Array, j: Index, old: float, new: float) -> bool:
    """Change variable j if every constraint holds afterwards. Returns whether it did."""
    width = constraints.columns.shape[1]
    if width and not fits(state, constraints.columns[j], new - old, width):
        return False
    if not constraints.is_plain and not _shift(constraints.sparse_part, state, j, old, new):
        _shift(constraints.sparse_part, state, j, new, old)
        return False
    if width:
        subtract_column(state, constraints.columns[j], new - old, width)
    return True
