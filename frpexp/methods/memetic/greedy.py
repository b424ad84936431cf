"""A greedy pass over all the variables, for problems so large that no core could fill them."""

import numpy as np
from scipy import sparse

from frpexp.core.arrays import Array, Indices
from frpexp.methods.compiled.jit import kernel
from frpexp.methods.memetic.duals import BoxedProgram, Duals


def greedily_completed(boxed: BoxedProgram, duals: Duals, x: Array) -> Array:
    """From `x`, move each variable the way that gains, as far as the rows and the cones' local models allow.

    Those that gain most for their cost go first.
    """
    gains = -duals.of_level_set @ duals.level_set.slopes
    ways = np.sign(gains)
    with np.errstate(over="ignore"):
        order = np.argsort(-np.abs(gains) / np.maximum(ways * duals.costs(boxed), 1e-300), kind="stable")
    reaches: Array = ways * np.where(ways > 0, boxed.upper - x, x - boxed.lower)
    matrix = sparse.vstack([boxed.matrix, sparse.csr_array(duals.cones.slopes)], format="csc")
    slack = np.append(boxed.lenient_limits - boxed.matrix @ x, duals.cones.slack_at(x))
    shorten(
        matrix.indptr.astype(np.int64), matrix.indices.astype(np.int64), matrix.data, slack, order, reaches
    )
    return x + reaches


@kernel
def shorten(
    starts: Indices, rows: Indices, entries: Array, slack: Array, order: Indices, steps: Array
) -> None:
    """Cut each variable's step, in turn, to the whole number that the slack allows, and take it."""
    for turn in range(len(order)):
        j = order[turn]
        way, size = (1.0, steps[j]) if steps[j] > 0 else (-1.0, -steps[j])
        for k in range(starts[j], starts[j + 1]):
            if way * entries[k] > 0 and way * entries[k] * size > slack[rows[k]]:
                size = np.floor(slack[rows[k]] / (way * entries[k])) if slack[rows[k]] > 0 else 0.0
        steps[j] = way * size
        for k in range(starts[j], starts[j + 1]):
            slack[rows[k]] -= steps[j] * entries[k]
