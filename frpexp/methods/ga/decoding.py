"""From a double string to a feasible point: the decoder of Kato and Sakawa, section V-B.

The upper row of a string is `order`. Its lower row is `genes`, kept by variable. The papers' zero is the
*origin* here: the point of the box that is nearest to zero. A gene counts from it.

1. In the string's order, take each gene that fits the constraints which have slack at the origin.
2. If there are other constraints, keep the longest prefix of those genes that satisfies all of them.
3. If no prefix does, start from a valid *reference solution* instead, and move each variable to its gene, or
   halfway, as long as the point stays valid.

So the result is always valid, and the reference solution is replaced from time to time for diversity.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from frpexp.core.arrays import Array
from frpexp.methods.compiled.jit import inline, routine
from frpexp.methods.compiled.simd_rows import aligned
from frpexp.methods.compiled.vectors import above, copy, load, minus, times
from frpexp.methods.ga.constraint_state import Constraints, constraints_of, move, try_move
from frpexp.program import Program

Order = NDArray[np.uint32]
Genes = NDArray[np.int32]

WORKING, POSITIVE, WHOLE, REFERENCE = range(4)


class Decoder(NamedTuple):
    """`states` has a row for each name above. `all_positive`: every constraint has slack at the origin."""

    constraints: Constraints
    origin: Array
    reference: Array
    states: Array
    all_positive: bool
    picked: Order


def decoder_of(program: Program, origin: Array, reference: Array) -> Decoder:
    """The decoder; `update_reference_state` must be called before it is used."""
    constraints, whole, positive = constraints_of(program, origin)
    # Whole cache lines, with the count of broken rows still last.
    states = aligned(4, -(-len(whole) // 8) * 8)
    for row, state in ((POSITIVE, positive), (WHOLE, whole)):
        states[row, : len(state) - 1], states[row, -1] = state[:-1], state[-1]
    picked = np.zeros(program.n + 1, dtype=np.uint32)
    return Decoder(
        constraints, origin.copy(), reference.copy(), states, bool((whole == positive).all()), picked
    )


@inline
def update_reference_state(decoder: Decoder) -> None:
    """Bring the reference solution's state up to date."""
    state = decoder.states[REFERENCE]
    copy(state, decoder.states[WHOLE])
    for j in range(len(decoder.origin)):
        move(decoder.constraints, state, np.uint32(j), decoder.origin[j], decoder.reference[j])


@inline
def decode(decoder: Decoder, order: Order, genes: Genes, x: Array) -> None:
    """Put the string's point into `x`. A gene that had to be halved is changed in the string too."""
    count = _fill(decoder, order, genes)
    if not decoder.all_positive:
        count = _feasible_prefix(decoder, genes, count)
    if count == 0:
        _from_reference(decoder, order, genes, x)
        return
    copy(x, decoder.origin)
    for k in range(count):
        j = decoder.picked[k]
        x[j] += genes[j]


def _fill_in_registers(width: int) -> Callable[[Array, Array, Genes, Order, int], int]:
    """The loop of `_fill` for a table of this width and nothing else, which makes it three times as fast."""

    def fill(slacks: Array, columns: Array, genes: Genes, picked: Order, count: int) -> int:
        slack, taken = load(slacks, 0, width), 0
        for k in range(count):
            j = picked[k]
            used = times(load(columns, j * width, width), genes[j])
            if not above(used, slack):
                slack = minus(slack, used)
                picked[np.uint32(taken)] = j
                taken += 1
        return taken

    return routine(fill)


_fill_8, _fill_16, _fill_32 = map(_fill_in_registers, (8, 16, 32))


@inline
def _fill(decoder: Decoder, order: Order, genes: Genes) -> int:
    """Steps 1–4: take each gene that fits the rows with a positive right side. They go into `picked`."""
    picked, origin, state = decoder.picked, decoder.origin, decoder.states[WORKING]
    # Listing the genes that are not 0 first saves a branch that no processor could predict.
    count = 0
    for k in range(len(order)):
        j = order[k]
        picked[np.uint32(count)] = j
        count += genes[j] != 0
    columns, slack = decoder.constraints.columns, decoder.states[POSITIVE]
    if decoder.constraints.is_plain:
        if columns.shape[1] == 8:
            return _fill_8(slack, columns, genes, picked, count)
        if columns.shape[1] == 16:
            return _fill_16(slack, columns, genes, picked, count)
        if columns.shape[1] == 32:
            return _fill_32(slack, columns, genes, picked, count)
    copy(state, slack)
    taken = 0
    for k in range(count):
        j = picked[k]
        if try_move(decoder.constraints, state, j, origin[j], origin[j] + genes[j]):
            picked[np.uint32(taken)] = j
            taken += 1
    return taken


@inline
def _feasible_prefix(decoder: Decoder, genes: Genes, count: int) -> int:
    """Steps 5–9: the longest run of the genes taken, from the first on, that satisfies every constraint."""
    state, longest = decoder.states[WORKING], 0
    copy(state, decoder.states[WHOLE])
    for k in range(count):
        j = decoder.picked[k]
        if move(decoder.constraints, state, j, decoder.origin[j], decoder.origin[j] + genes[j]):
            longest = k + 1
    return longest


@inline
def _from_reference(decoder: Decoder, order: Order, genes: Genes, x: Array) -> None:
    """Steps 11–16: from the reference solution, go to each gene, or halfway, if that stays feasible."""
    state = decoder.states[WORKING]
    copy(state, decoder.states[REFERENCE])
    copy(x, decoder.reference)
    for k in range(len(order)):
        j = order[k]
        value = decoder.origin[j] + genes[j]
        for _ in range(2):
            if value == x[j] or try_move(decoder.constraints, state, j, x[j], value):
                x[j], genes[j] = value, value - decoder.origin[j]
                break
            value = np.floor(0.5 * (x[j] + value))
