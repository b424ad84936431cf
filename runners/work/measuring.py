"""Executing a task with the threads that it is allowed, and measuring its peak of memory."""

from collections.abc import Callable

from frpexp.core import system
from frpexp.core.columns import PEAK_MEMORY, THREADS
from frpexp.core.record import Event
from frpexp.core.threads import allow_threads
from frpexp.runners.store.journal import extend_header
from frpexp.runners.work.executor import TaskExecutor
from frpexp.runners.work.tasks import Outcome, Task


class MeasuredExecution:
    """One task in this process. Memory is measured from the start of its clock, and so without compilation.

    Linux lets a process reset its peak. Elsewhere the peak is that of the process's whole life, so it is
    the run's only if it rose meanwhile; otherwise the memory at the two ends is all that is known.
    """

    def __init__(self, listener: Callable[[Event], None] | None = None) -> None:
        self._listener = listener
        self.memory_at_start = self._earlier_peak = 0

    def execute(self, executor: TaskExecutor, task: Task, output: Callable[[], str]) -> Outcome:
        with allow_threads(task.threads):
            outcome = executor.execute(task, self._listen, output)
        if not self.memory_at_start:
            return outcome
        resident, peak = system.memory()
        own_peak = peak if peak > self._earlier_peak else 0
        return outcome._replace(peak_memory=max(self.memory_at_start, resident, own_peak))

    def _listen(self, event: Event) -> None:
        if event.kind == "start":
            self.memory_at_start, self._earlier_peak = system.reset_peak_memory()
        if self._listener:
            self._listener(event)


def with_resources(task: Task, outcome: Outcome, sampled_memory: int = 0) -> Outcome:
    """The outcome, with the run's threads and its peak of memory in its line of the journal."""
    if outcome.kind != "finished":
        return outcome
    figures = {PEAK_MEMORY: max(outcome.peak_memory, sampled_memory), THREADS: task.threads}
    return outcome._replace(value=extend_header(outcome.value, {k: v for k, v in figures.items() if v}))
