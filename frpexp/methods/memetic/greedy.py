"""A greedy pass over all the variables, for problems so large that no core could fill them."""

import numpy as np
from scipy import sparse

from frpexp.core.arrays import Array, Indices
from frpexp.methods.compiled.jit import kernel
from frpexp.methods.memetic.duals import Prices, Terrain


def filled(terrain: Terrain, prices: Prices, x: Array) -> Array:
    """From `x`, move each variable the way that gains, as far as the rows and the cones' sketches allow.

    Those that gain most for their cost go first.
    """
    gains = -prices.of_guides @ prices.guides.slopes
    ways = np.sign(gains)
    with np.errstate(over="ignore"):
        order = np.argsort(-np.abs(gains) / np.maximum(ways * prices.costs(terrain), 1e-300), kind="stable")
    reaches: Array = ways * np.where(ways > 0, terrain.upper - x, x - terrain.lower)
    matrix = sparse.vstack([terrain.matrix, sparse.csr_array(prices.cones.slopes)], format="csc")
    room = np.append(terrain.lenient_limits - terrain.matrix @ x, prices.cones.room_at(x))
    shorten(
        matrix.indptr.astype(np.int64), matrix.indices.astype(np.int64), matrix.data, room, order, reaches
    )
    return x + reaches


@kernel
def shorten(
    starts: Indices, rows: Indices, entries: Array, room: Array, order: Indices, steps: Array
) -> None:
    """Cut each variable's step, in turn, to the whole number that the room allows, and take it."""
    for turn in range(len(order)):
        j = order[turn]
        way, size = (1.0, steps[j]) if steps[j] > 0 else (-1.0, -steps[j])
        for k in range(starts[j], starts[j + 1]):
            if way * entries[k] > 0 and way * entries[k] * size > room[rows[k]]:
                size = np.floor(room[rows[k]] / (way * entries[k])) if room[rows[k]] > 0 else 0.0
        steps[j] = way * size
        for k in range(starts[j], starts[j + 1]):
            room[rows[k]] -= steps[j] * entries[k]
