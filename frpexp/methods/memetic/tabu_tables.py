"""The tables of the tabu walk: a core's rooms and gains in coarse whole numbers, all in one unit of score."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from frpexp.core.arrays import Array, Indices
from frpexp.methods.compiled.simd_rows import aligned
from frpexp.methods.memetic.bits import Bits
from frpexp.methods.memetic.core import Core
from frpexp.methods.memetic.moves import Point, blank_point
from frpexp.methods.memetic.steps import Steps

Coarse = NDArray[np.int16]

REACH = 30_000
"""No exchange changes a gain or a penalty by more than this, so all sums fit into 16 bits."""

_MOST_ROOMS = 128
_FLOOR = 0.5
"""The least price of a room, as a share of what it would be if all rooms had the same."""

GAIN, TWIN, TOTAL = range(-3, 0)


class Trail(NamedTuple):
    """`usage[step]` has what it uses of each of the state's `entries`, times `scales`, and then three more.

    They are its gain, the number that it shares with its *twins* (steps of one size in one variable), and its
    usage in total. A room beyond ±`reaches` is out of any exchange's reach. The first `guides` entries are
    guides, of which the least must rise. The rest is the walk's own memory.
    """

    usage: Coarse
    entries: Indices
    scales: Array
    reaches: Array
    guides: int
    gain_scale: float
    table: Coarse
    excess: Coarse
    slots: Indices
    barred_until: Indices
    allowed: Bits
    walker: Point


def trail_of(core: Core, steps: Steps, severity: float) -> Trail:
    """Breaking a room costs `severity` times its price."""
    guides = np.arange(core.guides, core.sketches)
    gains = -core.columns[:, guides] @ core.duals[guides]
    rooms = np.append(np.arange(core.rows), np.arange(core.sketches, core.numbers))
    sizes = np.abs(core.columns[:, : core.numbers]).mean(axis=0)
    rooms = rooms[sizes[rooms] > 0]
    rooms = rooms[np.argsort(-(core.duals * sizes)[rooms], kind="stable")[:_MOST_ROOMS]]
    # A single guide is the gain itself.
    guides = guides[sizes[guides] > 0] if len(guides) > 1 else guides[:0]
    entries = np.append(guides, rooms).astype(np.int64)
    even = (np.abs(gains).mean() or 1.0) / max(len(entries), 1) / sizes[entries]
    prices = severity * (core.duals[entries] + _FLOOR * even)

    usage = core.columns[:, entries] * prices
    span = 3 * np.abs(usage).sum(axis=1).max() + 2 * np.abs(gains).max()
    scale = (REACH - 4 * len(entries)) / (span or 1.0)
    usage = np.floor(usage * scale)
    twins = np.unique([steps.variables, steps.sizes], axis=1, return_inverse=True)[1].ravel()
    coarse = np.column_stack(
        [usage, np.round(gains * scale), np.append(twins, len(twins)), usage.sum(axis=1)]
    )

    walker = blank_point(core)
    words, count = len(walker.bits), len(gains)
    return Trail(
        usage=coarse.astype(np.int16, order="C"),
        entries=entries,
        scales=prices * scale,
        reaches=2 * np.abs(usage).max(axis=0) + 2,
        guides=len(guides),
        gain_scale=float(scale),
        table=aligned(words, coarse.shape[1], 16).view(np.int16),
        excess=aligned(words, coarse.shape[1], 16).view(np.int16),
        slots=np.zeros(count + 1, dtype=np.int64),
        barred_until=np.zeros((2, count), dtype=np.int64),
        allowed=np.zeros(words, dtype=np.int64),
        walker=walker,
    )
