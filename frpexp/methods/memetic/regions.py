"""Parts of a large sparse problem.

There, the cheapest steps of the whole problem lie in different rows, and none can make room for another.
"""

import numpy as np

from frpexp.core.arrays import Mask
from frpexp.methods.memetic.duals import BoxedProgram

_SIZE = 400
"""The number of variables in a region."""


class Regions:
    """Draws sets of variables that short rows connect. `are_needed` unless the problem is small or dense."""

    def __init__(self, boxed: BoxedProgram) -> None:
        lengths = np.diff(boxed.matrix.indptr)
        self.rows = boxed.matrix[(lengths > 1) & (lengths <= _SIZE // 4)]
        self.columns = self.rows.T.tocsr()
        self.free = np.flatnonzero(boxed.lower < boxed.upper)
        self.are_needed = len(self.free) > 3 * _SIZE and self.rows.nnz >= len(self.free) / 2

    def draw(self, rng: np.random.Generator) -> Mask:
        """Grow a region row by row from a variable, and from further ones whenever it cannot grow."""
        inside = np.full(self.rows.shape[1], not self.are_needed)
        edge, seeds = np.zeros(0, dtype=np.int64), 1
        while self.are_needed and (space := _SIZE - np.count_nonzero(inside)) > 0:
            if not len(edge):
                edge, seeds = rng.choice(self.free, seeds), 2 * seeds
            inside[edge[:space]] = True
            reached = self.rows[rng.permutation(np.unique(self.columns[edge].indices))].indices
            edge = reached[~inside[reached]]
        return inside
