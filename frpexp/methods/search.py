"""Proving an optimum with a backend, by raising the level from the incumbent's own score."""

from frpexp.backends.subproblem import Backend
from frpexp.core.run import Run
from frpexp.methods.levels import maximise_fractile, next_level, probe, settle_extremes
from frpexp.program import Program
from frpexp.program.criteria import Criterion, Fractile


def optimise(program: Program, run: Run, backend: Backend) -> None:
    """Optimise the program's aim until it is proved or the time is up."""
    if isinstance(program.aim, Fractile):
        maximise_fractile(program, program.aim, run, backend)
    elif settle_extremes(program, run, backend):
        # Convex subproblems are far easier, so first see whether the optimum is among them.
        level = convex_from(program.aim, next_level(run), run.score_bound)
        if level is not None and level > next_level(run):
            probe(program, run, backend, level)
        while not run.is_proved and run.remaining > 0:
            if probe(program, run, backend, next_level(run)) != "reached":
                break


def convex_from(aim: Criterion, low: float, high: float) -> float | None:
    """The lowest level from `low` on whose level set is convex, if there is one up to `high`."""

    def is_convex(level: float) -> bool:
        return all(cone.weight >= 0 for cone in aim.level_set(level))

    if is_convex(low):
        return low
    # Every weight that changes sign does so at a probability of one half, which is below a score of 1.
    high = min(high, max(low, 1.0))
    if not is_convex(high):
        return None
    for _ in range(12):
        middle = (low + high) / 2
        low, high = (low, middle) if is_convex(middle) else (middle, high)
    return high
