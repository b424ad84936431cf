"""Where points of the front may still be (Klamroth, Lacour and Vanderpooten 2015).

The scores that no known point is as good as form a union of boxes {f ≥ l}, each given by its corner l, a
*local lower bound*. A new point splits every box that it reaches into: one new box for each criterion, in
which that criterion must beat the point. A box inside another is dropped, and so is a box inside one that is
proved empty. The front is whole when no box is left.
"""

import numpy as np

from frpexp.core.arrays import Array, Mask


class SearchRegion:
    """`corners` has a row for each box that is still to be searched."""

    def __init__(self, corners: Array) -> None:
        self.corners = corners
        self._empty = np.empty((0, corners.shape[1]))

    def next_box(self) -> Array | None:
        """A box with the lowest floors on all criteria but the first, so that one solve may close many."""
        if not len(self.corners):
            return None
        corner: Array = self.corners[np.lexsort(self.corners.T)[0]]
        return corner

    def exclude_below(self, above: Array) -> None:
        """Take out all that is under `above` on every criterion."""
        is_split = (self.corners < above).all(axis=1)
        parents, kept = self.corners[is_split], [self.corners[~is_split]]
        # Nothing beats an infinite score.
        for index in np.flatnonzero(above < np.inf):
            children = parents.copy()
            children[:, index] = above[index]
            children = np.unique(children, axis=0) if len(children) > 1 else children
            # A box that holds a child is another child, or an older box with the same floor on this
            # criterion.
            rivals = np.concatenate([kept[0][kept[0][:, index] == above[index]], self._empty])
            is_needed = (_inside(children, children).sum(axis=1) == 1) & ~_inside(children, rivals).any(
                axis=1
            )
            kept.append(children[is_needed])
        self.corners = np.concatenate(kept)

    def exclude_above(self, corner: Array) -> None:
        """Take out the box at `corner`, which is proved to hold no new point."""
        self.corners = self.corners[~(self.corners >= corner).all(axis=1)]
        self._empty = np.concatenate([self._empty, corner[None]])


def _inside(corners: Array, others: Array) -> Mask:
    """For each pair, whether the first box lies in the second."""
    return np.asarray((corners[:, None] >= others[None]).all(axis=2))
