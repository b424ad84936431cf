"""From a double string to a feasible point: the decoder of Kato and Sakawa, section V-B.

The upper row of a string is `order`. Its lower row is `genes`, kept by variable. The papers' zero is the
*origin* here: the point of the box that is nearest to zero. A gene counts from it.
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
    """`ledgers` has a row for each name above. `all_positive`: every constraint has room at the origin."""

    constraints: Constraints
    origin: Array
    reference: Array
    ledgers: Array
    all_positive: bool
    picked: Order


def decoder_of(program: Program, origin: Array, reference: Array) -> Decoder:
    """The decoder; `book_reference` must be called before it is used."""
    constraints, whole, positive = constraints_of(program, origin)
    # Whole cache lines, with the count of broken rows still last.
    ledgers = aligned(4, -(-len(whole) // 8) * 8)
    for row, ledger in ((POSITIVE, positive), (WHOLE, whole)):
        ledgers[row, : len(ledger) - 1], ledgers[row, -1] = ledger[:-1], ledger[-1]
    picked = np.zeros(program.n + 1, dtype=np.uint32)
    return Decoder(
        constraints, origin.copy(), reference.copy(), ledgers, bool((whole == positive).all()), picked
    )


@inline
def book_reference(decoder: Decoder) -> None:
    """Bring the reference solution's ledger up to date."""
    ledger = decoder.ledgers[REFERENCE]
    copy(ledger, decoder.ledgers[WHOLE])
    for j in range(len(decoder.origin)):
        move(decoder.constraints, ledger, np.uint32(j), decoder.origin[j], decoder.reference[j])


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

    def fill(rooms: Array, columns: Array, genes: Genes, picked: Order, count: int) -> int:
        room, taken = load(rooms, 0, width), 0
        for k in range(count):
            j = picked[k]
            used = times(load(columns, j * width, width), genes[j])
            if not above(used, room):
                room = minus(room, used)
                picked[np.uint32(taken)] = j
                taken += 1
        return taken

    return routine(fill)


_fill_8, _fill_16, _fill_32 = map(_fill_in_registers, (8, 16, 32))


@inline
def _fill(decoder: Decoder, order: Order, genes: Genes) -> int:
    """Steps 1–4: take each gene that fits the rows with a positive right side. They go into `picked`."""
    picked, origin, ledger = decoder.picked, decoder.origin, decoder.ledgers[WORKING]
    # Listing the genes that are not 0 first saves a branch that no processor could predict.
    count = 0
    for k in range(len(order)):
        j = order[k]
        picked[np.uint32(count)] = j
        count += genes[j] != 0
    columns, room = decoder.constraints.columns, decoder.ledgers[POSITIVE]
    if decoder.constraints.is_plain:
        if columns.shape[1] == 8:
            return _fill_8(room, columns, genes, picked, count)
        if columns.shape[1] == 16:
            return _fill_16(room, columns, genes, picked, count)
        if columns.shape[1] == 32:
            return _fill_32(room, columns, genes, picked, count)
    copy(ledger, room)
    taken = 0
    for k in range(count):
        j = picked[k]
        if try_move(decoder.constraints, ledger, j, origin[j], origin[j] + genes[j]):
            picked[np.uint32(taken)] = j
            taken += 1
    return taken


@inline
def _feasible_prefix(decoder: Decoder, genes: Genes, count: int) -> int:
    """Steps 5–9: the longest run of the genes taken, from the first on, that satisfies every constraint."""
    ledger, longest = decoder.ledgers[WORKING], 0
    copy(ledger, decoder.ledgers[WHOLE])
    for k in range(count):
        j = decoder.picked[k]
        if move(decoder.constraints, ledger, j, decoder.origin[j], decoder.origin[j] + genes[j]):
            longest = k + 1
    return longest


@inline
def _from_reference(decoder: Decoder, order: Order, genes: Genes, x: Array) -> None:
    """Steps 11–16: from the reference solution, go to each gene, or halfway, if that stays feasible."""
    ledger = decoder.ledgers[WORKING]
    copy(ledger, decoder.ledgers[REFERENCE])
    copy(x, decoder.reference)
    for k in range(len(order)):
        j = order[k]
        value = decoder.origin[j] + genes[j]
        for _ in range(2):
            if value == x[j] or try_move(decoder.constraints, ledger, j, x[j], value):
                x[j], genes[j] = value, value - decoder.origin[j]
                break
            value = np.floor(0.5 * (x[j] + value))
