"""An even sample of a front: each new point halves the widest gap."""

import heapq
from collections.abc import Iterator

import numpy as np

from frpexp.core.arrays import Array
from frpexp.pareto.epsilon_constraint import Found, Search

_NARROWEST = 1e-4
"""A gap below this share of the front's extent is not searched."""


def sample(search: Search, count: int) -> Iterator[None]:
    """Find up to `count` Pareto optimal points, both ends among them. Yields at each new point."""
    for index in (0, 1):
        if (end := search.efficient(index)) is None:
            return
        search.add(end)
        yield
    first, last = _gains(search, search.found[0]), _gains(search, search.found[-1])
    extent = np.maximum(np.abs(first - last), 1e-300)
    gaps: list[tuple[float, list[float], list[float]]] = []

    def remember(one: Array, other: Array) -> None:
        """A gap is the box between two corners, and holds new points only if it is open both ways."""
        low, high = np.array([other[0], one[1]]), np.array([one[0], other[1]])
        sides = (high - low) / extent
        if sides.min() > 0 and sides.max() > _NARROWEST:
            heapq.heappush(gaps, (-float(np.hypot(*sides)), low.tolist(), high.tolist()))

    remember(first, last)
    # On a front with holes, a search can come back with a point that is known.
    for _ in range(4 * count):
        if len(search.found) >= count or not gaps or not search.is_proved:
            return
        low, high = map(np.array, heapq.heappop(gaps)[1:])
        floored = int(np.argmax((high - low) / extent))
        middle = (low[floored] + high[floored]) / 2
        criterion = search.program.criteria[floored]
        point = search.efficient(1 - floored, float(criterion.score_of(criterion.sign * middle)))
        if point is None:
            continue
        at = np.clip(_gains(search, point), low, high)
        # Nothing lies between the floor and the point, so the gap on that side ends at the floor.
        on_floor = np.where(np.arange(2) == floored, middle, at)
        remember(np.array([high[0], low[1]]), on_floor if floored else at)
        remember(at if floored else on_floor, np.array([low[0], high[1]]))
        if search.add(point):
            yield


def _gains(search: Search, point: Found) -> Array:
    """The criteria as they are shown, signed so that more is better."""
    return np.array([criterion.sign * criterion.value(point.x) for criterion in search.program.criteria])
