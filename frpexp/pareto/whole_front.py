"""Every point of an integer problem's front, by the ε-constraint method over the search region's boxes.

For a box with corner l, the first criterion is maximised above l's floors on the others. If the optimum is in
the box, it is a new point. Either way nothing better lies above those floors, which closes this box and often
others (Tamby and Vanderpooten 2021). That takes about one solve a point for two objectives, and two for
three.
"""

from collections.abc import Iterator

import numpy as np

from frpexp.core.arrays import Array
from frpexp.pareto.archive import Scored
from frpexp.pareto.epsilon_constraint import EpsilonConstraint
from frpexp.pareto.search_region import SearchRegion

WIDENINGS = 6
"""How often a floor is raised when the tolerance on rows lets the point below it pass."""


def whole_front(solves: EpsilonConstraint) -> Iterator[None]:
    """Find the whole front, beginning with each criterion's best. Yields at each new point."""
    region = SearchRegion(solves.floors()[None])
    for index in range(solves.count):
        if (end := solves.efficient(index, solves.floors())) is None:
            return
        if solves.archive.add(end):
            yield
        if not solves.is_proved:
            return
        region.exclude_above(solves.floors({index: end.above[index]}))
    yield from search_boxes(solves, region, untie=False)


def search_boxes(solves: EpsilonConstraint, region: SearchRegion, *, untie: bool) -> Iterator[None]:
    """Search what the archive leaves of `region`. With `untie`, each new point is Pareto optimal at once."""
    archive = solves.archive
    for member in archive.members:
        region.exclude_below(member.above)
    while solves.is_proved and (corner := region.next_box()) is not None:
        point, empty = _best_in(solves, corner), corner.copy()
        if point is None:
            empty[0] = -np.inf
        elif archive.covers(point):
            empty[0] = min(corner[0], point.above[0])
            region.exclude_below(point.above)
        else:
            empty[0], before = point.above[0], len(archive)
            point = solves.untied(point, 0) if untie else point
            archive.add(point)
            # A tie only costs a solve for the point that breaks it, so ties are sought only once one shows.
            if len(archive) <= before and not untie:
                archive.add(point := solves.untied(point, 0))
            region.exclude_below(point.above)
            yield
        region.exclude_above(empty)


def _best_in(solves: EpsilonConstraint, corner: Array) -> Scored | None:
    """The best point for the first criterion above the corner's floors on the others."""
    floors = corner.copy()
    for widening in range(WIDENINGS):
        point = solves.best(0, floors)
        if point is None or not (is_short := point.above <= corner)[1:].any():
            return point
        floors[is_short] += 3**widening * (point.above - point.scores)[is_short]
    solves.is_proved = False
    return None
