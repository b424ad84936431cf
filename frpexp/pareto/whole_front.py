"""Every point of an integer problem's front, by the ε-constraint method of Haimes et al."""

import math
from collections.abc import Iterator

from frpexp.pareto.epsilon_constraint import Found, Search
from frpexp.program.criteria import FAR

_WIDENINGS = 6


def sweep(search: Search) -> Iterator[None]:
    """Raise a floor on the second criterion to just above each point in turn. Yields at each new point."""
    point = search.efficient(0)
    if point is None:
        return
    search.add(point)
    yield
    last = search.efficient(1)
    if last is None:
        return
    search.add(last)
    yield
    while last.scores[1] > point.scores[1] + search.resolution(1, point.scores[1]):
        following = _following(search, point, last)
        if following is None:
            search.is_proved = False
            return
        point = following
        if search.add(point):
            yield


def _following(search: Search, point: Found, last: Found) -> Found | None:
    """The best point for the first criterion among those that beat `point` on the second."""
    score = point.scores[1]
    step = (
        1.0 if search.is_integral[1] else 1.01 * search.program.tolerance(point.x, search.program.criteria[1])
    )
    for _ in range(_WIDENINGS):
        floor = min(score + step, last.scores[1]) if math.isfinite(score) else min(-FAR, last.scores[1])
        run = search.solve(0, floor, last.x)
        if run.x is not None and run.is_proved and (found := search.scored(run.x)).scores[1] > score:
            # Ties are rare, so they are broken only once one shows.
            is_tie = found.scores[0] >= point.scores[0] - search.resolution(0, point.scores[0])
            return search.untied(found, 0) if is_tie else found
        if search.remaining == 0:
            break
        # The tolerance on rows has let `point` pass the floor once more.
        step *= 3
    return None
