"""The route of `exact` for on-off variables: look for a point above the incumbent, until there is none.

The level set and the program's cones must have one inequality with a risk among them, and that one convex.
Level sets shrink as the level rises, so what the search has closed stays closed.
"""

import math
from collections.abc import Generator, Iterator
from dataclasses import replace
from functools import cache

import numpy as np

from frpexp.backends.choice import automatic
from frpexp.core import statuses
from frpexp.core.arrays import Array
from frpexp.core.errors import Unsupported
from frpexp.core.run import Run
from frpexp.methods.perspective.branching import EXHAUSTED, FOUND, PAUSED, explore
from frpexp.methods.perspective.state import FREE, NODES, TOP, Model, Scratch, Tree
from frpexp.methods.perspective.switches import Switches
from frpexp.methods.proving.level_search import convex_from, optimise
from frpexp.methods.proving.queries import next_level, offer_if_valid
from frpexp.program import Program
from frpexp.program.cone import Cone

SLICE = 5000
"""Divided by the number of pairs, the nodes between two pauses: about 10 ms."""

MOST_VISITS = 8
"""How often one setting of the switches may raise the level before a conic solver finishes it."""

BOUND_AFTER = 5
"""The pauses after which the search is long enough to be worth a bound from its root."""


def search(program: Program, run: Run) -> Iterator[None]:
    """Search until the run is settled, pausing every few milliseconds."""
    tree = _Search(program, run)
    try:
        yield from tree.prove()
    finally:
        run.note(nodes=tree.nodes)


@cache
def compile_kernels() -> None:
    """Compile the search, or load it from the disk cache, on a model of one variable."""
    one, rows = np.ones(1), np.zeros((0, 1))
    model = Model(0 * one, one, np.eye(1), one, 0.0, one, one, 1.0, rows, rows, np.zeros(0), 0)
    explore(model, Tree.rooted_at(np.array([FREE])), Scratch.sized(1, 0), 0, True)


class _Search:
    def __init__(self, program: Program, run: Run) -> None:
        self.program, self.run, self.switches = program, run, Switches(program)
        self.nodes = self.pauses = 0
        self.leaf_bound = -math.inf

    def prove(self) -> Iterator[None]:
        run, aim = self.run, self.program.aim
        run.bound_score(aim.span[1])
        if run.x is None:
            yield from self._search(-math.inf)
            if run.x is None:
                if self.leaf_bound == -math.inf:
                    run.infeasible()
                return
        level = convex_from(aim, next_level(run), run.score_bound) if math.isfinite(run.score) else None
        if level is None:
            raise Unsupported("the perspective search takes one convex inequality with a risk")
        if not run.is_proved:
            # Where the level sets turn convex, the risk has no weight yet.
            level = yield from self._search(level if level == next_level(run) else level + 1e-3)
            if not run.is_proved:
                run.bound_score(max(level, self.leaf_bound))

    def _model(self, level: float) -> Model | None:
        """None if no point can reach the level. At −∞ any point will do, and the least risk is sought."""
        cones = [*(self.program.aim.level_set(level) if level > -math.inf else ()), *self.program.all_cones]
        if any(cone.is_impossible for cone in cones):
            return None
        risky = [cone for cone in cones if cone.risk is not None]
        if not risky:
            risk = self.switches.risk
            most = len(self.switches.unit) * self.switches.risk_unit + math.sqrt(risk.constant)
            risky = [Cone(np.zeros(self.program.n), 2 * most, 1.0, risk)]
        if len(risky) > 1 or not 0 < risky[0].weight < math.inf:
            raise Unsupported("the perspective search takes one convex inequality with a risk")
        return self.switches.model(risky[0], [cone for cone in cones if cone.risk is None])

    def _search(self, level: float) -> Generator[None, None, float]:
        """Search the whole tree, raising `level` past each better point, and return the last level."""
        run, tree, model = self.run, Tree.rooted_at(self.switches.root), self._model(level)
        last_leaf, visits, first_only = b"", 0, level == -math.inf
        while model is not None:
            outcome = self._explore(model, tree, branching=True)
            if outcome == EXHAUSTED:
                break
            if outcome != PAUSED:
                switches = tree.switches[tree.counts[TOP] - 1]
                if (switches >= FREE).any():
                    raise Unsupported("the perspective search has no room for more nodes")
                visits, last_leaf = visits + 1 if switches.tobytes() == last_leaf else 0, switches.tobytes()
                point, before = self.switches.point(tree.x, switches), (run.x is not None, run.score)
                if outcome == FOUND:
                    offer_if_valid(run, point)
                # The kernel's point is the deepest in the risky inequality, which need not be the aim's.
                is_aimed = any(cone.risk is not None for cone in self.program.aim.level_set(run.score))
                has_gained = (run.x is not None, run.score) > before
                if not (has_gained and (first_only or (is_aimed and visits < MOST_VISITS))):
                    self._finish_leaf(point)
                    tree.counts[TOP] -= 1
                if run.x is not None:
                    if first_only or run.is_proved:
                        break
                    level = max(level, next_level(run))
                    model = self._model(level)
            elif not first_only:
                self.pauses += 1
                if self.pauses == BOUND_AFTER:
                    yield from self._bound_root(level)
            yield
        return level

    def _explore(self, model: Model, tree: Tree, *, branching: bool) -> int:
        before, n = int(tree.counts[NODES]), len(model.lower)
        outcome = explore(model, tree, Scratch.sized(n, len(model.rhs)), before + SLICE // n + 1, branching)
        self.nodes += int(tree.counts[NODES]) - before
        return outcome

    def _finish_leaf(self, point: Array) -> None:
        """Have the convex problem with the switches of `point` solved and proved by the general route."""
        program = self.program
        lower, upper = (np.where(program.integer, point, ends) for ends in (program.lower, program.upper))
        fixed = replace(program, lower=lower, upper=upper).continuous()
        side = Run(fixed, time_limit=self.run.remaining)
        optimise(fixed, side, automatic)
        offer_if_valid(self.run, side.x)
        if side.claim != statuses.INFEASIBLE:
            self.leaf_bound = max(self.leaf_bound, side.score_bound)

    def _bound_root(self, level: float) -> Iterator[None]:
        """Find about the lowest level at which the root closes, to have a bound if the time runs out."""
        low, high, step = level, self.run.score_bound, 1e4 * (next_level(self.run) - self.run.score)
        for _ in range(12):
            trial = min(low + step, (low + high) / 2)
            model, tree = self._model(trial), Tree.rooted_at(self.switches.root)
            outcome = EXHAUSTED if model is None else PAUSED
            while model is not None and outcome == PAUSED:
                outcome = self._explore(model, tree, branching=False)
                yield
            if outcome == EXHAUSTED:
                high = trial
                self.run.bound_score(high)
            else:
                low, step = trial, 4 * step
            if high - low < (high - level) / 8:
                return
