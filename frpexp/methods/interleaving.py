"""Other methods that take turns with a long search, in which the tree alone would do badly."""

from contextlib import suppress

from frpexp.backends.choice import automatic
from frpexp.core.errors import Unsupported
from frpexp.core.run import Run
from frpexp.methods.levels import offer_if_valid
from frpexp.methods.memetic.method import memetic
from frpexp.methods.search import optimise
from frpexp.program import Program

LONG_DIVE = 400
"""From this many variables on, `memetic` gives a first point sooner than a dive, and a far better one."""


def has_knapsack_rows(program: Program) -> bool:
    """Whether the rows are dense inequalities."""
    dense = program.matrix.nnz >= 0.5 * program.n * program.matrix.shape[0]
    return bool(dense and (program.row_lower < program.row_upper).all())


class Turns:
    """Called with the tree's count of nodes; gives a turn to whichever method is due.

    The tree finds good points late, so `memetic` supplies them. It has no presolve and no general cutting
    planes, so a solver that has them tries too: seldom on dense inequalities, where it rarely wins, and
    soon on sparse rows and equalities, where it often does.
    """

    def __init__(self, program: Program, run: Run) -> None:
        self.program, self.run = program, run
        self.solver_due, self.solver_share = (8e6, 0.1) if has_knapsack_rows(program) else (1e5, 3.0)
        self.heuristic_due = 20_000 if program.n < LONG_DIVE else 0

    def __call__(self, nodes: int) -> None:
        program, run = self.program, self.run
        if nodes >= self.heuristic_due:
            self.heuristic_due = 4 * self.heuristic_due or 20_000
            # A run of its own and a fixed seed, so that `exact` stays deterministic.
            side = Run(program, time_limit=run.remaining, seed=self.heuristic_due)
            offer_if_valid(side, run.x)
            with suppress(Unsupported):
                memetic(program, side, evaluations=min(self.heuristic_due // 5, 3_000_000))
            offer_if_valid(run, side.x)
        if nodes >= self.solver_due:
            self.solver_due *= 8
            with run.shortened(self.solver_share * run.elapsed):
                optimise(program, run, automatic)
