"""A few points of a front, spread evenly."""

import heapq
import itertools
import math
from collections.abc import Iterator

import numpy as np

from frpexp.core.arrays import Array
from frpexp.pareto.archive import Scored
from frpexp.pareto.epsilon_constraint import EpsilonConstraint
from frpexp.pareto.search_region import SearchRegion
from frpexp.pareto.whole_front import search_boxes

NARROWEST = 1e-4
"""A gap below this share of the front's extent is not searched."""

TRIES = 4
"""Searches for each point asked for. On a front with holes, a search can come back with a known point."""

TARGETS = 20
"""Candidate targets for each point asked for, with three or more objectives."""


def sample(solves: EpsilonConstraint, count: int) -> Iterator[None]:
    """Find up to `count` Pareto optimal points, each criterion's best first. Yields at each new point."""
    archive = solves.archive
    for index in range(min(solves.count, count)):
        if (end := solves.efficient(index, solves.floors())) is None:
            return
        if archive.add(end):
            yield
    searches = _halving_gaps(solves) if solves.count == 2 else _farthest_targets(solves, count)
    for _ in range(TRIES * count):
        if len(archive) >= count or not solves.is_proved:
            return
        point = next(searches, None)
        if point is not None and archive.add(point):
            yield
    if solves.program.integer.all():
        # The front is about as small as the sample, and the boxes find what the even spread has missed.
        rest = search_boxes(solves, SearchRegion(solves.floors()[None]), untie=True)
        yield from itertools.islice(rest, count - len(archive))


def _halving_gaps(solves: EpsilonConstraint) -> Iterator[Scored | None]:
    """For two objectives: each search halves the widest gap between neighbours."""
    first, last = _gains(solves, solves.archive.members[0]), _gains(solves, solves.archive.members[-1])
    extent = np.maximum(np.abs(first - last), 1e-300)
    gaps: list[tuple[float, list[float], list[float]]] = []

    def remember(one: Array, other: Array) -> None:
        """A gap is the box between two corners, and holds new points only if it is open both ways."""
        low, high = np.array([other[0], one[1]]), np.array([one[0], other[1]])
        sides = (high - low) / extent
        if sides.min() > 0 and sides.max() > NARROWEST:
            heapq.heappush(gaps, (-float(np.hypot(*sides)), low.tolist(), high.tolist()))

    remember(first, last)
    while gaps:
        low, high = map(np.array, heapq.heappop(gaps)[1:])
        floored = int(np.argmax((high - low) / extent))
        middle = (low[floored] + high[floored]) / 2
        point = solves.efficient(1 - floored, solves.floors({floored: _score(solves, floored, middle)}))
        if point is not None:
            at = np.clip(_gains(solves, point), low, high)
            # Nothing lies between the floor and the point, so the gap on that side ends at the floor.
            on_floor = np.where(np.arange(2) == floored, middle, at)
            remember(np.array([high[0], low[1]]), on_floor if floored else at)
            remember(at if floored else on_floor, np.array([low[0], high[1]]))
        yield point


def _farthest_targets(solves: EpsilonConstraint, count: int) -> Iterator[Scored | None]:
    """For more objectives: aim at the mixture of the ends that is farthest from all that has been tried.

    A mixture of valid points can be reached wherever the problem is convex. From there, raising one criterion
    alone would crowd the points toward the ends. So each is raised alone, and the search goes on from the
    mean of the results, which lies straight ahead and near the front.
    """
    ends = np.array([_gains(solves, member) for member in solves.archive.members])
    if len(ends) < 2:
        return
    lowest, extent = ends.min(axis=0), np.maximum(np.ptp(ends, axis=0), 1e-300)
    targets = _simplex_lattice(len(ends), TARGETS * count) @ ends
    places = (targets - lowest) / extent
    distances = np.min([np.linalg.norm(places - (end - lowest) / extent, axis=1) for end in ends], axis=0)
    while distances.max() > NARROWEST:
        at = int(np.argmax(distances))
        distances = np.minimum(distances, np.linalg.norm(places - places[at], axis=1))
        index, floors = int(np.argmax(places[at])), _scores(solves, targets[at])
        raised = [solves.best(k, floors) for k in range(solves.count)]
        reached = [_gains(solves, point) for point in raised if point is not None]
        ahead = solves.efficient(index, _scores(solves, np.mean(reached, axis=0))) if reached else None
        yield ahead or solves.efficient(index, floors)


def _simplex_lattice(size: int, least: int) -> Array:
    """The coarsest grid of Das and Dennis with `least` vectors of `size` weights that sum to 1."""
    steps = next(steps for steps in itertools.count(1) if math.comb(steps + size - 1, steps) >= least)
    bars = np.array(list(itertools.combinations(range(steps + size - 1), size - 1)))
    weights: Array = (np.diff(bars, axis=1, prepend=-1, append=steps + size - 1) - 1) / steps
    return weights


def _gains(solves: EpsilonConstraint, point: Scored) -> Array:
    """The criteria as they are shown, signed so that more is better."""
    pairs = zip(solves.program.criteria, point.point.criteria, strict=True)
    return np.array([criterion.sign * value for criterion, value in pairs])


def _scores(solves: EpsilonConstraint, gains: Array) -> Array:
    return np.array([_score(solves, index, gain) for index, gain in enumerate(gains)])


def _score(solves: EpsilonConstraint, index: int, gain: float) -> float:
    criterion = solves.program.criteria[index]
    return float(criterion.score_of(criterion.sign * gain))
