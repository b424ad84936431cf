"""The two-phase method (Ulungu and Teghem 1995) for a knapsack with two linear objectives.

1. Weighted sums of the objectives, each solved by the dynamic program, give the points on the front's convex
   hull: the weights of two neighbours' line find the next point between them (Aneja and Nair 1979).
2. Between two neighbours on the hull, `ranking` lists the solutions whose weighted sum is high enough to be
   in a box of the search region. The boxes shrink as it finds points.

Only the second phase and the two ends need to be exact. A stretch with too many solutions to list, as where
many are equal, is left to the ε-constraint method.
"""

from collections.abc import Generator, Iterator
from functools import cache
from itertools import pairwise

import numpy as np

from frpexp.core.arrays import Array
from frpexp.core.tolerances import NOISE
from frpexp.methods.exact.routes import KNAPSACK
from frpexp.methods.knapsack.items import Incumbent, Items, binary_split
from frpexp.methods.knapsack.linear_row import knapsack_row
from frpexp.methods.knapsack.solver import solve_knapsack
from frpexp.pareto.archive import Scored
from frpexp.pareto.epsilon_constraint import EpsilonConstraint
from frpexp.pareto.knapsack.ranking import FINISHED, PAUSED, Ranking
from frpexp.pareto.search_region import SearchRegion
from frpexp.pareto.whole_front import search_boxes
from frpexp.program import Program

NODES_A_FLIP = 50_000
"""The ranking may take so many nodes for each flip and each point that it has: about one solve a point."""

SLICE = 2_000_000
"""Nodes between two looks at the clock."""


def fits(program: Program) -> bool:
    """Whether there are two linear objectives, bounded integer variables and one linear inequality."""
    singles = [program.aiming_at(criterion) for criterion in program.criteria]
    if len(singles) != 2 or not all(single.is_linear and KNAPSACK.fits(single) for single in singles):
        return False
    lower, upper = program.box()
    return bool(np.isfinite(upper - lower).all())


@cache
def compile_kernels() -> None:
    """Compile the ranking, or load it from the disk cache."""
    KNAPSACK.kernels.compile()
    Ranking(np.ones((1, 4)), np.zeros(3), np.ones(2), 1.0, np.zeros(2), np.ones(2), 0.0).advance(1)


def two_phase(solves: EpsilonConstraint) -> Iterator[None]:
    """Find the whole front of a program that `fits`. Yields whenever it has new points."""
    archive, ends = solves.archive, []
    for index in (0, 1):
        if (end := solves.best(index, solves.floors())) is None:
            return
        ends.append(end)
        archive.add(end)
        yield
    if not solves.is_proved:
        return
    knapsack, left = _Knapsack(solves), []
    hull = yield from knapsack.hull(*ends)
    for first, second in pairwise(hull):
        if not (yield from knapsack.between(first, second)):
            left.append([second.above[0], first.above[1]])
    if left:
        yield from search_boxes(solves, SearchRegion(np.array(left)), untie=False)


class _Knapsack:
    def __init__(self, solves: EpsilonConstraint) -> None:
        self.solves, program = solves, solves.program
        self.lower, self.upper = program.box()
        self.profits = np.array([criterion.guide() for criterion in program.criteria])
        self.constants = np.array([criterion.score(np.zeros(program.n)) for criterion in program.criteria])
        self.weights, self.limit = knapsack_row(program, self.profits[0], self.lower, self.upper)
        self.owners, self.sizes = binary_split(self.upper - self.lower)
        self.largest = np.maximum(np.abs(self.lower), np.abs(self.upper))

    def hull(self, first: Scored, last: Scored) -> Generator[None, None, list[Scored]]:
        """Points from the first criterion's best to the second's, each better than the last on the second."""
        if not _trade_off(first, last):
            return [first]
        done, waiting = [first], [last]
        while waiting:
            point = self._beyond(done[-1], waiting[-1]) if self.solves.remaining > 0 else None
            if point is None:
                done.append(waiting.pop())
            else:
                waiting.append(point)
                self.solves.archive.add(point)
                yield
        return done

    def _beyond(self, first: Scored, second: Scored) -> Scored | None:
        """The point between two others that is farthest beyond their line, if one is soon found."""
        gains = _normal(first, second) @ self.profits
        items = Items.of(gains, self.weights, self.limit, self.lower, self.upper)
        # Weighted sums that differ by less than this are on the line, to rounding.
        step = 1e-9 * (items.lp_bound + items.origin_terms) + 1e-300
        incumbent = Incumbent(float(gains @ first.x) - items.origin_profit + step, None, step, np.inf)
        if items.greedy[0] > incumbent.profit:
            incumbent.profit, incumbent.taken = items.greedy[0], np.arange(items.split)
        next(solve_knapsack(items, incumbent), None)
        if incumbent.taken is None or not self.solves.program.feasible(x := items.point(incumbent.taken)):
            return None
        point = self.solves.archive.scored(x)
        return point if _trade_off(first, point) and _trade_off(point, second) else None

    def between(self, first: Scored, second: Scored) -> Generator[None, None, bool]:
        """Find the points that beat `first` on the second criterion and `second` on the first.

        Returns whether it has found them all.
        """
        if self.solves.remaining == 0:
            return False
        normal = _normal(first, second)
        gains = normal @ self.profits
        dual = Items.of(gains, self.weights, self.limit, self.lower, self.upper).dual
        reduced = gains - dual * self.weights
        base = np.where(reduced > 0, self.upper, self.lower)
        moves = np.where(reduced > 0, -1.0, 1.0)[self.owners] * self.sizes
        flips = np.column_stack([-reduced, self.weights, *self.profits])[self.owners] * moves[:, None]
        order = np.argsort(flips[:, 0], kind="stable")
        start = np.append(self.weights @ base - self.limit, self.profits @ base + self.constants)
        steps = _least_steps(self.solves.program, first, second)
        floors = np.array([second.scores[0], first.scores[1]]) + steps
        terms = normal @ (np.abs(self.profits) @ self.largest + np.abs(self.constants))
        rounding = NOISE * (terms + dual * (np.abs(self.weights) @ self.largest + abs(self.limit)))
        ranking = Ranking(flips[order], start, normal, dual, floors, steps, rounding)
        outcome = PAUSED
        while outcome == PAUSED and ranking.nodes < NODES_A_FLIP * len(flips) * (ranking.count + 2):
            if self.solves.remaining == 0:
                break
            outcome = ranking.advance(SLICE)
        points = np.tile(base, (ranking.count, 1))
        for x, chosen in zip(points, ranking.solutions(), strict=True):
            np.add.at(x, self.owners[order[chosen]], moves[order[chosen]])
        is_valid = self.solves.program.feasible(points) if len(points) else np.ones(0, dtype=bool)
        for x in points[is_valid]:
            self.solves.archive.add(self.solves.archive.scored(x))
        if len(points):
            yield
        return outcome == FINISHED and bool(is_valid.all())


def _trade_off(first: Scored, second: Scored) -> bool:
    """Whether each is really better than the other on its own criterion."""
    return bool(first.scores[0] >= second.above[0] and second.scores[1] >= first.above[1])


def _normal(first: Scored, second: Scored) -> Array:
    """The weights on the two criteria that give both points the same sum."""
    return np.array([second.scores[1] - first.scores[1], first.scores[0] - second.scores[0]])


def _least_steps(program: Program, first: Scored, second: Scored) -> Array:
    """By how much a point must beat another to count: a whole step, or else far less than any tolerance."""
    small = 1e-4 * np.minimum(first.above - first.scores, second.above - second.scores)
    whole = np.array([criterion.value_step(program.integer) for criterion in program.criteria])
    return np.where(whole > 0, whole - small, small)
