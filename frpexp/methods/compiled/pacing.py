"""Cutting a kernel's work into calls, between which the clock is read and points are offered."""

from collections.abc import Iterator

from frpexp.core.run import Run

SLICE = 0.01
"""Seconds that a call should take."""


def slices(run: Run, first: int = 1) -> Iterator[int]:
    """How many units of work to do next, for as long as there is time, judging by the last call's speed."""
    units = first
    while run.remaining > 0:
        began = run.elapsed
        yield units
        pace = max(run.elapsed - began, 1e-9) / units
        units = max(1, min(4 * units, int(min(SLICE, run.remaining) / pace)))
