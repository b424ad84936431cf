"""Several searches that take turns on one run, and so share their points and bounds.

No rule on a program's shape tells reliably which search is quickest, so all that apply get time, in shares.
Each of our own searches is an iterator that pauses every few milliseconds, and the next turn goes to the one
that has had the least time for its share. A general solver cannot be paused, so once its first turn has come
it stays at work, and the others take their turns from inside its callback.

The search that leads gets nearly all the time while it makes good progress. So the whole takes little longer
than that search alone, and where the solver is far quicker it still gets its chance early.
"""

import time
from collections.abc import Callable
from dataclasses import dataclass

from frpexp.core.errors import Unsupported
from frpexp.core.run import Run
from frpexp.methods.exact.routes import Steps
from frpexp.program import Program

FOLLOWER_DELAY = 0.01
"""The seconds that the leader has to itself, in which it solves most problems of its kind."""

ROOT_SECONDS = (1e-5, 6e-5)
"""It has longer by the tree's root, which cannot pause: this for each variable, without and with a risk."""

FOLLOWER_SHARES = (0.7, 0.08)
"""A second search's time for each second of the leader's: while the second is promising, and while not."""

PROMISING = 0.25
"""The progress from which the tree is likely to finish. Its nodes grow like a high power of its progress."""

SOLVER_SHARES = {"dense": (0.05, 0.7), "sparse": (1.0, 12.0), "nonlinear": (0.04, 0.3)}
"""The general solver's time for each second of the leader's: while that is promising, and while it is not.

The tree has no presolve and no general cutting planes. On dense inequalities these seldom help, and it is ten
to a hundred times quicker than HiGHS. On sparse rows and equalities either can be far ahead.
"""


@dataclass
class _Turn:
    name: str
    steps: Steps
    spent: float = 0.0
    is_stalled: bool = False


def row_structure(program: Program) -> str:
    """Which of `SOLVER_SHARES` applies."""
    if not program.is_linear:
        return "nonlinear"
    is_dense = program.matrix.nnz >= 0.5 * program.n * program.matrix.shape[0]
    return "dense" if is_dense and (program.row_lower < program.row_upper).all() else "sparse"


class Interleaving:
    """The turns of one proof. Time is this thread's CPU time, so a busy machine does not shift the shares."""

    def __init__(self, program: Program, run: Run, searches: dict[str, Steps]) -> None:
        self.program, self.run = program, run
        self.turns = [_Turn(name, steps) for name, steps in searches.items()]
        self.finisher: str | None = None
        """The search of our own in whose turn the run was settled."""
        self._structure = row_structure(program)
        self._follower_delay = FOLLOWER_DELAY + ROOT_SECONDS[not program.is_linear] * program.n
        self._credit = -self._solver_setup()
        self._failure: BaseException | None = None
        self._mark = 0.0

    def prove(self, solver: Callable[[Callable[[], bool] | None], None]) -> None:
        """Go on until the run is over. `solver(pause)` calls `pause` often, and stops if that is true."""
        try:
            self._take_turns(until_credit=0.0)
            if self._is_over():
                return
            self._credit, self._mark = self._solver_setup(), time.thread_time()
            try:
                solver(self._pause if self.turns else None)
            except Unsupported:
                if not self.turns:
                    raise
            if self._failure is not None:
                raise self._failure
            self._take_turns(until_credit=float("inf"))
        finally:
            for turn in self.turns:
                turn.steps.close()

    def _solver_setup(self) -> float:
        """About the seconds that the solver takes before it first calls back, which it must earn first."""
        entries, n = int(self.program.matrix.nnz), self.program.n
        if self._structure == "sparse":
            # HiGHS does not call back from its heuristics at the root, which take this long on small
            # problems.
            return 0.05 + 2e-6 * entries
        # Presolve compares dense columns in pairs.
        return (0.005 if self._structure == "dense" else 0.05) + 1e-5 * entries + 3e-8 * n**2

    def _is_over(self) -> bool:
        return self.run.is_settled or self.run.remaining == 0

    def _pause(self) -> bool:
        """Called by the solver: charge it its time, and if it has had its share, let the others catch up."""
        now = time.thread_time()
        self._credit, self._mark = self._credit - (now - self._mark), now
        if self._credit < 0 and self.turns and self._failure is None:
            try:
                self._take_turns(until_credit=0.0)
            except BaseException as failure:
                # It cannot pass through the solver's C++, so it is raised once the solver has stopped.
                self._failure = failure
            self._mark = time.thread_time()
        return self.finisher is not None or self._failure is not None

    def _take_turns(self, until_credit: float) -> None:
        """Let our own searches work until the solver has earned so many seconds."""
        while self.turns and self._credit < until_credit and not self._is_over():
            leader, *followers = self.turns
            earned = leader.spent - self._follower_delay
            due = [turn for turn in followers if turn.spent < FOLLOWER_SHARES[turn.is_stalled] * earned]
            turn, began = (due or [leader])[0], time.thread_time()
            try:
                progress = next(turn.steps)
                turn.is_stalled = progress is not None and bool(progress < PROMISING)
            except (StopIteration, Unsupported):
                self.turns.remove(turn)
            seconds = time.thread_time() - began
            turn.spent += seconds
            self._credit += seconds * SOLVER_SHARES[self._structure][leader.is_stalled]
            if self.run.is_settled:
                self.finisher = turn.name
