"""Driving the tree: a dive for an incumbent, then levels that come down from the relaxation's bound.

A search at a level close to the bound fixes most columns at its root and ends quickly. Each one that
finds nothing proves a bound and is followed by a lower one, so little time goes into poor incumbents.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache, lru_cache

import numpy as np

from frpexp.backends.subproblem import Subproblem
from frpexp.backends.tightening import tightened
from frpexp.backends.trusted_range import TIGHT_SPREAD, Spread
from frpexp.core.errors import Unsupported
from frpexp.core.run import Run
from frpexp.core.tolerances import NOISE
from frpexp.methods.levels import next_level, offer_if_valid, rated_level_set
from frpexp.methods.search import convex_from
from frpexp.methods.tree.branching import EXHAUSTED, FAILED, FOUND, explore
from frpexp.methods.tree.encoding import Encoding
from frpexp.methods.tree.state import DIVING, NODES
from frpexp.models import build_program
from frpexp.problem import Problem
from frpexp.program import Program
from frpexp.program.cone import Cone

DIVE = 600
"""Nodes for the first incumbent; easy programs end within them."""

TRIALS, TRIAL = 6, 2000
"""The most tries for a first level that ends quickly, and the nodes that each may take."""

GROWTH = 6.0
"""How many times the nodes of one level the next one should take."""


class Tree:
    """One search. `pause` is called now and then with the number of nodes so far."""

    def __init__(self, program: Program, run: Run, pause: Callable[[int], None] = lambda nodes: None) -> None:
        rows = _tightened_rows(program)
        if not (rows.upper - rows.lower < 1e6).all():
            raise Unsupported("the tree needs bounded variables")
        self.program, self.run, self.pause = program, run, pause
        self.encoding = Encoding(program, rows)
        self.level = -math.inf
        self._slice = 200

    @staticmethod
    def doubt(program: Program) -> str:
        """Why the tree's proofs do not hold for numbers as far apart as this program's; else nothing.

        It works to 1e-9 of each row's largest entry and rechecks each point exactly, so large whole numbers
        are no trouble, but entries of very different sizes are.
        """
        rows = _tightened_rows(program)
        free = rows.lower < rows.upper
        named = [*zip(np.abs(rows.matrix.toarray()), program.row_names, strict=True)]
        named += [(cone.sizes, cone.name) for cone in program.all_cones]
        for criterion in program.criteria:
            named += [(cone.sizes, "") for cone in criterion.level_set(0.5)]
        for sizes, name in named:
            used = sizes[free & (sizes > NOISE * sizes.max())]
            if len(used) and (ratio := sizes.max() / used.min()) > TIGHT_SPREAD:
                return Spread(ratio, f"the constraint {name}" if name else "the objective").doubt
        return ""

    @property
    def nodes(self) -> int:
        return int(self.encoding.node.counts[NODES])

    def prove(self) -> None:
        """Go on until the run is settled or its time is up. Raises Unsupported where the tree cannot."""
        run, aim = self.run, self.program.aim
        run.bound_score(aim.span[1])
        self.encoding.node.counts[DIVING] = 1
        self.pause(0)
        if run.x is None:
            self._search(-math.inf, first_only=True)
        if self._is_over():
            return
        self._search(self._floor(), budget=DIVE)
        self.encoding.node.counts[DIVING] = 0
        if self._is_over():
            return
        top = self._estimate()
        depth, previous = self._first_depth(top), None
        while not self._is_over():
            floor, before = self._floor(), self.nodes
            level = min(top - depth, run.score_bound - depth / 100)
            if depth == 0 or level <= floor + depth / 10:
                self._search(floor)
                if not self._is_over():
                    raise Unsupported("the tree has searched every level that it can take")
                return
            self._search(level)
            spent = self.nodes - before + 20
            # Nodes grow like a power of the depth; its exponent says how far to go next.
            exponent = (
                3.0 if previous is None else math.log(spent / previous[1]) / math.log(depth / previous[0])
            )
            previous = depth, spent
            depth *= min(max(GROWTH ** (1 / max(exponent, 1.0)), 1.1), 1.7)

    def _first_depth(self, top: float) -> float:
        """How far under `top` to begin. A poor incumbent suggests too far, so that is tried out briefly."""
        depth = max(top - self._floor(), 0.0) / 6
        for _ in range(TRIALS):
            if depth == 0:
                break
            last = self.nodes + TRIAL
            self._search(top - depth, budget=TRIAL)
            if self._is_over() or self.nodes < last:
                break
            depth = max(min(depth, top - self._floor()), 0.0) / 3
        return depth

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

    def _estimate(self) -> float:
        """Where the relaxation's bound lies, by Newton steps on the root."""
        low, high = self._floor(), self.run.score_bound
        level = low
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
            level = min(low + step, (low + 3 * high) / 4)
            if step <= (low - self.run.score) / 16:
                # Just past the estimate the root is empty, which gives a first bound.
                level = min(low + 2 * step + (low - self.run.score) / 32, high)
                if high - low <= (high - self.run.score) / 4 < math.inf:
                    return min(low + step, high)
        return low if high == math.inf else (low + high) / 2

    def _set_level(self, level: float) -> float | None:
        """None if no point can reach the level."""
        self.level, x = level, self.run.x
        cones, rates = ([], []) if x is None else rated_level_set(self.program.aim, level, x)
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

    def _search(self, level: float, *, budget: float = math.inf, first_only: bool = False) -> None:
        """Search the whole tree at `level`, raising it past each better point."""
        run, last, rejected = self.run, self.nodes + budget, False
        is_open = self._set_level(level) is not None and self.encoding.restart()
        while is_open:
            if self._is_over() or self.nodes >= last:
                return
            began, until = run.elapsed, int(min(self.nodes + self._slice, last))
            outcome, rejected = self._explore(until, rejected), False
            if outcome == FOUND:
                offer_if_valid(run, self.encoding.point())
                rejected = True
            elif outcome == EXHAUSTED:
                break
            else:
                self._slice *= 2 if run.elapsed - began < 0.005 else 1
                self.pause(self.nodes)
            if run.x is not None and (first_only or run.is_proved):
                return
            if run.x is not None and next_level(run) > self.level:
                is_open, rejected = self._set_level(next_level(run)) is not None, False
        if run.x is None:
            run.infeasible()
        else:
            run.bound_score(self.level)


@lru_cache(maxsize=1)
def _tightened_rows(program: Program) -> Subproblem:
    """The linear rows with their big-M coefficients cut, in the box that all constraints imply."""
    lower, upper = program.box()
    implied = replace(program.whole_region, lower=lower, upper=upper).implied_bounds
    if (implied[0] <= implied[1]).all():
        lower, upper = implied
    linear = (program.integer, program.matrix, program.row_lower, program.row_upper)
    rows = Subproblem(np.zeros(program.n), lower, upper, *linear)
    return tightened(rows) or rows


@cache
def compile_kernels() -> None:
    """Compile the search, or load it from the disk cache, on the smallest program there is."""
    objective = {"sense": "max", "coefficients": [1]}
    program = build_program(Problem(variables={"count": 1, "type": "binary"}, objectives=[objective]))
    Tree(program, Run(program)).prove()
