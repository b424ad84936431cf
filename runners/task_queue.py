"""The runs that a sweep still owes, and what each outcome means for them."""

import warnings
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from frpexp.core.errors import InputWarning
from frpexp.core.statuses import ERROR
from frpexp.runners.job import Job
from frpexp.runners.store.goals import current_goals, fix_goals
from frpexp.runners.store.journal import JournalWriter, encode
from frpexp.runners.work.tasks import Outcome, Task, failed
from frpexp.text.budgets import Limits

MOST_LOSSES = 5
"""A run that is lost with its worker this often is taken to be the cause, and ends as an error."""


class TaskQueue:
    """Hands out tasks, and journals what comes back before `report` hears of its status.

    `remaining` counts the unfinished runs of the rounds that have begun.
    """

    def __init__(self, job: Job, journal: JournalWriter, report: Callable[[str], None]) -> None:
        self._plan, self._rounds, self._folder = job.plan, job.rounds(), job.folder
        self._journal, self._report = journal, report
        self._unstarted: deque[Iterator[Task]] = deque()
        self._repeats: deque[Task] = deque()
        self._in_flight: dict[str, Task] = {}
        self._losses: Counter[str] = Counter()
        self._waiting: dict[str, list[Task]] = {}
        self._goals: dict[str, dict[str, Any]] = {}
        self._payoff_failures: dict[str, str] = {}
        self._machines: set[str] = set()
        self.remaining = self.finished = 0
        self._add_round([])

    @property
    def expected(self) -> int:
        """About how many runs there are still to do, with those of later rounds."""
        return self.remaining + self._rounds.later_runs

    def take(self, count: int) -> list[Task]:
        """Up to `count` tasks; none while all that remain are out, or wait for goals."""
        tasks: list[Task] = []
        while len(tasks) < count and (task := self._repeats.popleft() if self._repeats else self._next()):
            if task.call and task.instance in self._waiting:
                self._waiting[task.instance].append(task)
            elif task.instance in self._payoff_failures:
                self._record([failed(task, self._payoff_failures[task.instance])])
            else:
                goals = self._goals.get(task.instance)
                self._in_flight[task.key] = task if goals is None else task._replace(goals=goals)
                tasks.append(self._in_flight[task.key])
        return tasks

    def accept(self, outcomes: Iterable[Outcome]) -> None:
        pairs = [(self._in_flight.pop(outcome.key), outcome) for outcome in outcomes]
        pairs = [(task, self._count_loss(task, outcome)) for task, outcome in pairs]
        self._record([outcome for _, outcome in pairs if outcome.kind == "finished"])
        for task, outcome in pairs:
            if outcome.kind in ("lost", "returned"):
                self._repeats.append(task)
            elif outcome.kind == "needs_goals":
                self._wait_for_goals(task)
            elif outcome.kind != "finished":
                self._accept_goals(task, outcome)

    def record_machine(self, machine: dict[str, Any]) -> None:
        """Journal the hardware and the versions of a worker's machine, once."""
        if repr(machine) not in self._machines:
            self._machines.add(repr(machine))
            self._journal.append([encode(machine, {})])

    def _next(self) -> Task | None:
        while self._unstarted:
            if task := next(self._unstarted[0], None):
                return task
            self._unstarted.popleft()
        return None

    def _add_round(self, finished: list[bytes]) -> None:
        size, tasks = self._rounds.next_round(finished)
        if size:
            self.remaining += size
            self._unstarted.append(iter(tasks))

    def _record(self, outcomes: list[Outcome]) -> None:
        lines = [outcome.value for outcome in outcomes]
        self._journal.append(lines)
        self.remaining -= len(lines)
        self.finished += len(lines)
        if lines:
            self._add_round(lines)
        for outcome in outcomes:
            self._report(outcome.status or ERROR)

    def _count_loss(self, task: Task, outcome: Outcome) -> Outcome:
        if outcome.kind == "lost":
            self._losses[task.key] += 1
            if self._losses[task.key] >= MOST_LOSSES:
                return failed(task, f"lost {MOST_LOSSES} times; the last time, {outcome.value}")
        return outcome

    def _wait_for_goals(self, task: Task) -> None:
        instance = task.instance
        if instance not in self._goals and (fixed := current_goals(self._folder, instance)) is not None:
            self._goals[instance] = fixed
        if not (instance in self._goals or instance in self._payoff_failures or instance in self._waiting):
            self._waiting[instance] = []
            limit = self._plan.experiment.payoff_time_limit
            self._repeats.appendleft(Task(instance, instance, task.recipe, None, None, Limits(limit)))
        self._repeats.append(task)

    def _accept_goals(self, task: Task, outcome: Outcome) -> None:
        messages = list(outcome.warnings)
        if outcome.kind == "goals":
            self._goals[task.instance], changed = fix_goals(self._folder, task.instance, outcome.value)
            messages += [changed] if changed else []
        else:
            self._payoff_failures[task.instance] = f"the payoff table: {outcome.value}"
        self._repeats += self._waiting.pop(task.instance)
        for message in messages:
            label = next(item.label for item in self._plan.grid.instances if item.key == task.instance)
            warnings.warn(f"{label}: {message}", InputWarning, stacklevel=2)
