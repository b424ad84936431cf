"""Cutting a kernel's work into calls, between which the budget is read and points are offered."""

import math
from collections.abc import Iterator

from frpexp.core.arrays import Array
from frpexp.core.run import Run

SLICE = 0.01
"""Seconds that a call should take."""

_TRACE_RESOLUTION = 0.01
"""Under a budget of evaluations, the most that one call may add to the count, as a share of it."""
_MOST_EVALUATIONS = 100_000
"""The evaluations of one call at most, so that a long run still shows that it is alive."""


def slices(run: Run, first: int = 1, evaluations_each: int = 1) -> Iterator[int]:
    """How many units of work to do next, until the run is done.

    Under a time limit that follows from the last call's speed. Under a budget of evaluations alone it
    follows from the count, so that the points offered and their counts are the same on every machine.
    """
    units = first
    while not run.done:
        if run.evaluation_limit < math.inf:
            step = min(_TRACE_RESOLUTION * run.evaluations, _MOST_EVALUATIONS)
            by_count = max(1, int(step / evaluations_each))
            units = by_count if run.time_limit == math.inf else min(units, by_count)
        began = run.elapsed
        yield units
        pace = max(run.elapsed - began, 1e-9) / units
        units = max(1, min(4 * units, int(min(SLICE, run.remaining) / pace)))


def offer_found(run: Run, x: Array) -> None:
    """Offer a kernel's best point, whose evaluation has been counted, unless it would fail the recheck."""
    if run.program.feasible(x):
        run.offer_counted(x)
