"""Driving the tree with levels that come down from the relaxation's bound, as in iterative deepening.

1. Get a first point by rounding the root's LP solution, or else by a search for any point.
2. Search at a level just under the LP bound. So close to it, reduced costs fix most columns at the root.
3. If that finds nothing, the level is a bound. Go deeper, by as much as should take `GROWTH` times the nodes.
4. A search that finds a point raises its level past it, and so ends with the proof.

Little time goes into poor incumbents this way. A search that gets long also makes one short dive at the
incumbent's own level, to have a good point if the time runs out.
"""

import math
from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from functools import cache, partial

import numpy as np

from frpexp.core.arrays import Array
from frpexp.core.errors import Unsupported
from frpexp.core.run import Run
from frpexp.core.tolerances import TOLERANCE
from frpexp.methods import relaxation
from frpexp.methods.proving.level_search import convex_from
from frpexp.methods.proving.queries import next_level, offer_if_valid, rated_level_set
from frpexp.methods.tree.branching import EXHAUSTED, FAILED, FOUND, STACK_FULL, explore
from frpexp.methods.tree.encoding import Encoding
from frpexp.methods.tree.scope import doubt, tightened_rows
from frpexp.methods.tree.state import DIVING, NODES
from frpexp.models import build_program
from frpexp.problem import Problem
from frpexp.program import Program
from frpexp.program.cone import Cone

WIDEST = 1e6
"""The largest range of a variable. Beyond it, the tableau's rounding errors could hide a fraction."""

DIVE, DIVE_AFTER = 600, 3000
"""The nodes of the dive, and those after which it is made."""

CONFIRMATION = 500
"""The nodes in which a point that the run brings along may be proved at once. In a tie-break it mostly is."""

CORE = 12
"""The first level leaves about this many nonbasic columns free at the root."""

TRIALS, TRIAL = 6, 2000
"""The most tries for a first level that ends quickly, and the nodes that each may take."""

GROWTH = 6.0
"""How many times the nodes of one level the next one should take."""

HEURISTIC_AFTER = 20_000
"""The nodes after which the heuristic has its first turn. It has another whenever they have quadrupled."""

SLICE = 0.003
"""The seconds between two pauses are between this and its double."""


def search(
    program: Program, run: Run, heuristic: Callable[[int], None] | None = None
) -> Generator[float, None, None]:
    """Search until the run is settled, pausing every few milliseconds to yield its `Tree.progress`.

    Args:
        program: An all-integer program with bounded variables.
        run: Where points and bounds go. Points that others put there are used.
        heuristic: Called now and then with the nodes so far, to offer better points.

    Raises:
        Unsupported: If the tree cannot take the program, or cannot finish it.
    """
    if reason := doubt(program):
        raise Unsupported(reason)
    tree = Tree(program, run, heuristic)
    try:
        for _ in tree.prove():
            yield tree.progress
    finally:
        run.note(nodes=tree.nodes)


def search_alone(program: Program, run: Run) -> Iterator[float]:
    """`search`, for a user who names the tree. Where its proofs do not hold, only its point is kept."""
    if not (reason := doubt(program)):
        yield from search(program, run)
        return
    relaxation.pass_on_bound(relaxation.solve_relaxed(program, run.remaining / 10), run)
    side = Run(program, time_limit=run.remaining)
    run.doubt(reason)
    with suppress(Unsupported):
        for _ in Tree(program, side).prove():
            pass
    offer_if_valid(run, side.x)


class Tree:
    """One search."""

    def __init__(self, program: Program, run: Run, heuristic: Callable[[int], None] | None = None) -> None:
        rows = tightened_rows(program)
        if not (rows.upper - rows.lower < WIDEST).all():
            raise Unsupported("the tree needs bounded variables")
        self.program, self.run, self.heuristic = program, run, heuristic
        self.encoding = Encoding(program, rows)
        self.level, self.top, self.depth = -math.inf, math.inf, 0.0
        self._slice = 1 + min(200, 2_000_000 // self.encoding.node.tableau.size)
        self._heuristic_due = math.inf if heuristic is None else HEURISTIC_AFTER

    @property
    def nodes(self) -> int:
        return int(self.encoding.node.counts[NODES])

    @property
    def progress(self) -> float:
        """How much of the way from the LP bound to the incumbent the levels have come. At first it is 1."""
        if self.nodes < 2 * DIVE_AFTER:
            return 1.0
        return self.depth / max(self.top - self.run.score, self.depth, 1e-300)

    def prove(self) -> Iterator[None]:
        """Go on until the run is settled or its time is up. Raises Unsupported where the tree cannot."""
        run = self.run
        run.bound_score(self.program.aim.span[1])
        if run.score > -math.inf and not self._is_over():
            yield from self._search(self._floor(), budget=CONFIRMATION)
        if not self._is_over():
            self._round_the_root()
        if run.x is None and not self._is_over():
            yield from self._search(-math.inf, diving=True)
        if self._is_over():
            return
        self.top, core_depth = self._estimate()
        yield
        yield from self._find_first_depth(core_depth)
        previous, has_dived = None, False
        while not self._is_over():
            if self.nodes >= DIVE_AFTER and not has_dived:
                has_dived = True
                yield from self._search(self._floor(), budget=DIVE, diving=True)
                continue
            floor, before, depth = self._floor(), self.nodes, self.depth
            level = min(self.top - depth, run.score_bound - depth / 100)
            if depth == 0 or level <= floor + depth / 10:
                yield from self._search(floor)
                if not self._is_over():
                    raise Unsupported("the tree has searched every level that it can take")
                return
            yield from self._search(level)
            # A level has a fixed cost too, which is counted as 100 nodes.
            spent = self.nodes - before + 100
            # Nodes grow like a power of the depth; its exponent says how far to go next.
            exponent = (
                3.0 if previous is None else math.log(spent / previous[1]) / math.log(depth / previous[0])
            )
            previous = depth, spent
            self.depth *= min(max(GROWTH ** (1 / max(exponent, 1.0)), 1.1), 1.7 if spent > 200 else 2.5)

    def _round_the_root(self) -> None:
        """Rounding down keeps packing rows, and rounding up keeps covering rows."""
        if self._set_level(-math.inf) is None or not self.encoding.restart() or self._explore(0) == EXHAUSTED:
            return
        points = np.array([self.encoding.point(way) for way in (_round_down, np.round, _round_up)])
        points = points[self.program.feasible(points)]
        if len(points):
            self.run.offer(points[np.argmax(self.program.aim.score(points))])

    def _find_first_depth(self, core_depth: float) -> Iterator[None]:
        """Choose how far under the LP bound to begin. Too far can cost much, so it is tried out briefly."""
        gap = max(self.top - self._floor(), 0.0)
        self.depth = min(max(core_depth, gap / 1000), gap / 3)
        for _ in range(TRIALS):
            if self.depth == 0 or self._is_over():
                return
            if (yield from self._search(self.top - self.depth, budget=TRIAL)):
                self.depth *= 1.5
                return
            self.depth = max(min(self.depth, self.top - self._floor()), 0.0) / 3

    def _is_over(self) -> bool:
        return self.run.is_settled or self.run.remaining == 0

    def _floor(self) -> float:
        """The lowest level worth searching that the tree can take."""
        run, aim = self.run, self.program.aim
        if run.score == -math.inf:
            raise Unsupported("the tree found no point with a finite score")
        level = next_level(run)
        if all(map(self.encoding.takes, aim.level_set(level))):
            return level
        convex = convex_from(aim, level, run.score_bound)
        if convex is None or convex >= run.score_bound - 1e-3:
            raise Unsupported("the tree takes risks that are convex, or independent on 0-1 variables")
        return convex

    def _estimate(self) -> tuple[float, float]:
        """The LP bound, by Newton steps on the root, and how far under it `CORE` columns are free."""
        low, high = self._floor(), self.run.score_bound
        level, core_depth = low, math.inf
        for _ in range(12):
            unit = self._set_level(level)
            if unit is None or not self.encoding.restart() or self._explore(0) == EXHAUSTED:
                self.run.bound_score(level)
                high = level
                if high - low <= (high - self.run.score) / 16:
                    break
                level = (low + high) / 2
                continue
            low, step = level, unit * float(self.encoding.node.values[0])
            if len(costs := self.encoding.reduced_costs()) > 2 * CORE:
                core_depth = unit * float(np.partition(costs, CORE)[CORE])
            if self.program.aim.as_linear() is not None and not self.encoding.risks:
                # The LP is the relaxation itself, so one solve gives its value, up to the tableau's drift.
                self.run.bound_score(low + step + TOLERANCE * (unit + abs(step)))
                return low + step, core_depth
            level = min(low + step, (low + 3 * high) / 4)
            if step <= (low - self.run.score) / 16:
                # Just past the estimate the root is empty, which gives a first bound.
                level = min(low + 2 * step + (low - self.run.score) / 32, high)
                if high - low <= (high - self.run.score) / 4 < math.inf:
                    return min(low + step, high), core_depth
        return low if high == math.inf else (low + high) / 2, core_depth

    def _set_level(self, level: float) -> float | None:
        """None if no point can reach the level."""
        self.level, x = level, self.run.x
        cones, rates = (
            ([], []) if x is None or level == -math.inf else rated_level_set(self.program.aim, level, x)
        )
        if any(cone.is_impossible for cone in cones):
            return None
        if not cones:
            # Any valid point will do, so the guide only steers: its slack is never negative.
            guide, (lower, upper) = self.program.aim.guide(), self.encoding.box
            guide = guide / (np.abs(guide).max() or 1.0)
            cones, rates = [Cone(-guide, 1.0 - float(np.minimum(guide * lower, guide * upper).sum()))], [1.0]
        return self.encoding.set_cones(cones, rates)

    def _explore(self, until: int, rejected: bool = False) -> int:
        outcome = explore(self.encoding.data, self.encoding.node, until, rejected)
        if outcome == FAILED:
            raise Unsupported("the tree met numerical trouble")
        return outcome

    def _search(
        self, level: float, *, budget: float = math.inf, diving: bool = False
    ) -> Generator[None, None, bool]:
        """Search the whole tree at `level`, raising it past each better point. At −∞ the first point ends it.

        Returns whether it came to its end within the `budget` of nodes.
        """
        run, last, rejected = self.run, self.nodes + budget, False
        self.encoding.node.counts[DIVING] = diving
        is_open = self._set_level(level) is not None and self.encoding.restart()
        while is_open:
            if self._is_over() or self.nodes >= last:
                return False
            began, until = run.elapsed, int(min(self.nodes + self._slice, last, self._heuristic_due))
            outcome, rejected = self._explore(until, rejected), False
            if outcome == EXHAUSTED:
                break
            if outcome == STACK_FULL:
                if budget < math.inf:
                    return False
                raise Unsupported("the tree has no room for more nodes")
            if outcome == FOUND:
                # A refused point would be held against a run that ends without any.
                (run.offer if run.x is not None else partial(offer_if_valid, run))(self.encoding.point())
                rejected = True
            else:
                seconds = run.elapsed - began
                self._slice = max(
                    1, int(self._slice * (2 if seconds < SLICE else 0.7 if seconds > 2 * SLICE else 1))
                )
                if self.heuristic is not None and self.nodes >= self._heuristic_due:
                    self._heuristic_due *= 4
                    self.heuristic(self.nodes)
                yield
            if run.x is not None and (level == -math.inf or run.is_proved):
                return True
            if run.x is not None and next_level(run) > self.level:
                is_open, rejected = self._set_level(next_level(run)) is not None, False
        if run.x is None:
            run.infeasible()
        else:
            run.bound_score(self.level)
        return True


def _round_down(values: Array) -> Array:
    return np.floor(values + TOLERANCE)


def _round_up(values: Array) -> Array:
    return np.ceil(values - TOLERANCE)


@cache
def compile_kernels() -> None:
    """Compile the search, or load it from the disk cache, on the smallest program there is."""
    objective = {"sense": "max", "coefficients": [1]}
    program = build_program(Problem(variables={"count": 1, "type": "binary"}, objectives=[objective]))
    next(Tree(program, Run(program)).prove(), None)
