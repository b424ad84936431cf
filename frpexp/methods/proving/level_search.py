"""The level search: Dinkelbach's method (1967), for any criterion that has level sets.

A probability, a degree or a least membership is not linear, but "the score is at least v" is a set of linear
or conic inequalities. So:

1. Find any valid point, and set the level v just above its score.
2. Find the point with the most slack in the level set of v.
3. If that slack is negative, the level set is empty, and the incumbent is optimal. Otherwise the new point is
   better: raise v above it, and go back to step 2.

The incumbent only improves, and every empty level set is a proved bound. With the slack weighted as in
`rated_level_set`, each round is a Newton step on the level, and a few rounds are enough.
"""

from frpexp.backends.subproblem import Backend
from frpexp.core.run import Run
from frpexp.methods.proving.queries import (
    maximise_fractile,
    next_level,
    probe,
    score_tolerance,
    settle_extremes,
)
from frpexp.program import Program
from frpexp.program.criteria import Criterion

HIGHER_PROBES = 5
"""Each is 30 times as far above the incumbent as the last, so they reach from 1e-6 to about 1."""


def optimise(program: Program, run: Run, backend: Backend) -> None:
    """Optimise the program's aim until it is proved or the time is up."""
    if (fractile := program.aim.as_fractile()) is not None:
        maximise_fractile(program, fractile, run, backend)
    elif settle_extremes(program, run, backend):
        # Convex subproblems are far easier, so first see whether the optimum is among them.
        level = convex_from(program.aim, next_level(run), run.score_bound)
        if level is not None and level > next_level(run):
            probe(program, run, backend, level)
        while not run.is_proved and run.remaining > 0:
            answer = probe(program, run, backend, next_level(run))
            if answer == "refuted" or (answer == "unknown" and not _probe_higher(program, run, backend)):
                break


def _probe_higher(program: Program, run: Run, backend: Backend) -> bool:
    """The next level is too close to call, so try ever higher ones, for a bound. True if one is reached."""
    distance = 0.95 * score_tolerance(run)
    for _ in range(HIGHER_PROBES):
        if run.is_proved or run.remaining == 0 or run.score + distance >= run.score_bound:
            break
        if (answer := probe(program, run, backend, run.score + distance)) != "unknown":
            return answer == "reached"
        distance *= 30
    return False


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
