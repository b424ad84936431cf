"""The tables of the tabu search: a core's slacks and gains as 16-bit integers in one unit of score."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from frpexp.core.arrays import Array, Indices
from frpexp.methods.compiled.simd_rows import aligned
from frpexp.methods.memetic.bits import Bits
from frpexp.methods.memetic.core import Core
from frpexp.methods.memetic.moves import Point, blank_point
from frpexp.methods.memetic.steps import Steps

Quantised = NDArray[np.int16]

LARGEST_CHANGE = 30_000
"""No exchange changes a gain or a penalty by more than this, so all sums fit into 16 bits."""

_MOST_SLACKS = 128
"""The tabu search watches this many rows, those with the largest duals. The exact check sees all."""

_FLOOR = 0.5
"""The least penalty of a row, as a share of what it would be if all rows had the same."""

GAIN, TWIN, TOTAL = range(-3, 0)


class TabuTables(NamedTuple):
    """`usage[step]` has what it uses of each of the state's `entries`, times `scales`, and then three more.

    They are its gain, the number that it shares with its *twins* (steps of one size in one variable), and its
    usage in total. A slack beyond ±`reaches` is out of any exchange's reach. The first `level_set` entries
    are the level set's, of which the least must rise. The rest is the tabu search's own memory.
    """

    usage: Quantised
    entries: Indices
    scales: Array
    reaches: Array
    level_set: int
    gain_scale: float
    table: Quantised
    excess: Quantised
    slots: Indices
    tabu_until: Indices
    allowed: Bits
    current: Point


def tabu_tables_of(core: Core, steps: Steps, penalty_factor: float) -> TabuTables:
    """Violating a row costs `penalty_factor` times its dual value."""
    level_set = np.arange(core.level_set, core.cone_models)
    gains = -core.columns[:, level_set] @ core.duals[level_set]
    slacks = np.append(np.arange(core.rows), np.arange(core.cone_models, core.numbers))
    sizes = np.abs(core.columns[:, : core.numbers]).mean(axis=0)
    slacks = slacks[sizes[slacks] > 0]
    slacks = slacks[np.argsort(-(core.duals * sizes)[slacks], kind="stable")[:_MOST_SLACKS]]
    # A level set of one inequality is the gain itself.
    level_set = level_set[sizes[level_set] > 0] if len(level_set) > 1 else level_set[:0]
    entries = np.append(level_set, slacks).astype(np.int64)
    even = (np.abs(gains).mean() or 1.0) / max(len(entries), 1) / sizes[entries]
    penalties = penalty_factor * (core.duals[entries] + _FLOOR * even)

    usage = core.columns[:, entries] * penalties
    span = 3 * np.abs(usage).sum(axis=1).max() + 2 * np.abs(gains).max()
    scale = (LARGEST_CHANGE - 4 * len(entries)) / (span or 1.0)
    usage = np.floor(usage * scale)
    twins = np.unique([steps.variables, steps.sizes], axis=1, return_inverse=True)[1].ravel()
    quantised = np.column_stack(
        [usage, np.round(gains * scale), np.append(twins, len(twins)), usage.sum(axis=1)]
    )

    current = blank_point(core)
    words, count = len(current.bits), len(gains)
    return TabuTables(
        usage=quantised.astype(np.int16, order="C"),
        entries=entries,
        scales=penalties * scale,
        reaches=2 * np.abs(usage).max(axis=0) + 2,
        level_set=len(level_set),
        gain_scale=float(scale),
        table=aligned(words, quantised.shape[1], 16).view(np.int16),
        excess=aligned(words, quantised.shape[1], 16).view(np.int16),
        slots=np.zeros(count + 1, dtype=np.int64),
        tabu_until=np.zeros((2, count), dtype=np.int64),
        allowed=np.zeros(words, dtype=np.int64),
        current=current,
    )
