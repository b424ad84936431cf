"""Progress on standard error: a bar on a terminal, and a plain line now and then elsewhere."""

import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import NamedTuple

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn

from frpexp.core.statuses import FAULTY, KILLED

FAILURES = (*FAULTY, *KILLED)
_BAR_INTERVAL = 0.25
_FIRST_LINES = 5.0


class Stage(NamedTuple):
    """What a job says of itself in place of the count of runs, and what it has `found` so far."""

    spent: str
    found: str


class ProgressMeter:
    """Counts finished runs by status."""

    def __init__(self, total: int, bar: Progress | None, stage: Callable[[], Stage | None]) -> None:
        self._total, self._bar, self._stage = total, bar, stage
        self._task = bar.add_task("", total=total) if bar is not None else None
        self._statuses: Counter[str] = Counter()
        self._began = self._shown = time.monotonic()

    def begin(self) -> None:
        """Start-up is over, and no longer counts toward the time left."""
        self._began = time.monotonic()

    def count(self, status: str) -> None:
        self._statuses[status] += 1

    def expect(self, runs: int) -> None:
        """So many runs are still to do. A later round may change that number."""
        self._total = self._statuses.total() + runs

    def show(self, last: bool = False) -> None:
        now = time.monotonic()
        # Lines thin out, so that a weekend's log stays short.
        interval = (
            _BAR_INTERVAL if self._bar is not None else min(300, max(_FIRST_LINES, (now - self._began) / 10))
        )
        if last or now >= self._shown + interval:
            self._shown = now
            if self._bar is not None and self._task is not None:
                done = self._statuses.total()
                self._bar.update(
                    self._task, total=self._total, completed=done, description=self._text(now), refresh=True
                )
            else:
                say(self._text(now))

    def _text(self, now: float) -> str:
        done, elapsed = self._statuses.total(), now - self._began
        stage = self._stage()
        parts = [
            stage.spent if stage else f"{done:,}/{self._total:,} runs",
            f"{format_duration(elapsed)} elapsed",
        ]
        if 0 < done < self._total:
            parts.append(f"about {format_duration(elapsed / done * (self._total - done))} left")
        failures = [f"{self._statuses[status]:,} {status}" for status in FAILURES if self._statuses[status]]
        text = ", ".join([*parts, *(failures or ["no failures"])])
        return f"{text}\n  {stage.found}" if stage else text


@contextmanager
def progress_meter(
    total: int, plain: bool = False, stage: Callable[[], Stage | None] = lambda: None
) -> Iterator[ProgressMeter]:
    """A ProgressMeter for `total` runs. `plain` leaves the terminal to the user's own prints and debugger."""
    bar = None
    if sys.stderr.isatty() and not plain:
        columns = BarColumn(bar_width=24), TextColumn("{task.description}", markup=False)
        bar = Progress(*columns, console=Console(stderr=True), auto_refresh=False, redirect_stdout=False)
        bar.start()
    meter = ProgressMeter(total, bar, stage)
    try:
        yield meter
    finally:
        meter.show(last=True)
        if bar is not None:
            bar.stop()


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def format_duration(seconds: float) -> str:
    """`1:02:03`, or `2 days, 1:02:03`."""
    return str(timedelta(seconds=round(seconds))) if seconds < 1e12 else "ages"
