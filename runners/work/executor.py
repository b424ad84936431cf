"""Executing one task in this process: from a recipe to a line of the journal."""

import math
import warnings
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from frpexp.core import statuses
from frpexp.core.budget import STALL_SECONDS, Budget
from frpexp.core.errors import InputError, InputWarning, users_traceback
from frpexp.core.execution import execute, without_counts
from frpexp.core.record import Event, Record
from frpexp.core.result import Result
from frpexp.core.run import checker_of
from frpexp.runners import library
from frpexp.runners.library import Prepared
from frpexp.runners.plan.grid import digest
from frpexp.runners.plan.recipes import WINDOW, Call
from frpexp.runners.work.building import InstanceBuilder
from frpexp.runners.work.encoding import encoded, storable
from frpexp.runners.work.tasks import Outcome, Task, failed, finished

_MESSAGE_LENGTH = 10_000


class Termination(NamedTuple):
    """Why and when a run was ended from outside."""

    status: str
    message: str
    runtime: float
    cpu_time: float

    @staticmethod
    def timeout(limit: float, runtime: float, cpu_time: float) -> "Termination":
        message = f"killed for overrunning its time limit of {limit:g} s"
        if limit == math.inf:
            message = f"killed as hanging, after {STALL_SECONDS:g} s in which it counted no evaluation"
        return Termination(statuses.TIMEOUT, message, runtime, cpu_time)

    @staticmethod
    def out_of_memory(limit: int, runtime: float, cpu_time: float) -> "Termination":
        message = f"it passed its memory limit of {limit / 2**20:,.0f} MB"
        return Termination(statuses.OUT_OF_MEMORY, message, runtime, cpu_time)


class TaskExecutor:
    """Execute tasks in this process: build the instance (cached), call the method, and encode the record.

    With `reraise`, what users' code raises is not caught.
    """

    def __init__(self, assets: Path, *, in_place: bool = False, reraise: bool = False) -> None:
        self._assets, self._reraise = assets, reraise
        self._builder = InstanceBuilder(assets, in_place=in_place)
        self._prepared: dict[str, Prepared] = {}

    def execute(
        self, task: Task, listener: Callable[[Event], None] | None = None, output: Callable[[], str] = str
    ) -> Outcome:
        """The outcome of a task. `output` is called when the run has ended, for what it printed."""
        try:
            if task.call is None:
                return self._goals(task)
            if (prepared := self.prepare(task)) is None:
                return Outcome(task.key, "needs_goals")
            return self._finished(task, prepared, self.solve(task, task.call, prepared, listener), output())
        except (Exception, SystemExit) as error:
            if self._reraise:
                raise
            message = str(error) if isinstance(error, InputError) else users_traceback(error)
            return failed(task, self._readable(task, message), output=storable(output()))

    def prepare(self, task: Task) -> Prepared | None:
        """The task's instance, which is kept for its other runs. None while it lacks its payoff goals."""
        if task.instance not in self._prepared:
            instance = self._builder.instance(task.recipe)
            if task.goals is None and library.lacks_goals(instance):
                return None
            if len(self._prepared) >= WINDOW + 2:
                del self._prepared[next(iter(self._prepared))]
            self._prepared[task.instance] = library.prepare(instance, task.goals)
        return self._prepared[task.instance]

    def solve(
        self, task: Task, call: Call, prepared: Prepared, listener: Callable[[Event], None] | None = None
    ) -> Result:
        """Call the task's method on its prepared instance."""
        budget = _budget(task, prepared)
        return execute(
            prepared.instance,
            self._builder.plugin(library.METHODS, call),
            self._builder.parameters(call),
            time_limit=budget.time_limit,
            evaluations=budget.evaluations,
            target=budget.target,
            # Not the run's key: a longer limit or an edited method keeps its stream.
            seed=int(digest(task.instance, call.stream, task.seed), 16),
            listener=listener,
            reraise=self._reraise,
            rebuild=partial(self._builder.instance, task.recipe),
        )

    def result_from_events(
        self, task: Task, events: Iterable[Event], termination: Termination, output: str = ""
    ) -> Outcome:
        """The outcome of a run that was ended, with the best of what it had reported."""
        if task.call is None or (prepared := self.prepare(task)) is None:
            return failed(task, termination.message, termination.status)
        record = Record(checker_of(prepared.instance, partial(self._builder.instance, task.recipe)))
        for event in events:
            record.replay(event)
        result = record.result(
            runtime=termination.runtime,
            cpu_time=termination.cpu_time,
            ending=termination.status,
            message=termination.message,
        )
        return self._finished(
            task, prepared, result if task.call.counts_evaluations else without_counts(result), output
        )

    def _goals(self, task: Task) -> Outcome:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", InputWarning)
            goals = library.payoff_goals(self._builder.instance(task.recipe), time_limit=task.time_limit)
        said = tuple(str(warning.message) for warning in caught if warning.category is InputWarning)
        return Outcome(task.key, "goals", goals, warnings=said)

    def _finished(self, task: Task, prepared: Prepared, result: Result, output: str) -> Outcome:
        header, body = encoded(result, prepared, _budget(task, prepared))
        if result.message:
            header["message"] = self._readable(task, result.message)
        if output:
            body["output"] = storable(self._with_users_paths(task, output))
        return finished(task, header, body)

    def _readable(self, task: Task, message: str) -> str:
        message = self._with_users_paths(task, message)
        if len(message) > _MESSAGE_LENGTH:
            message = f"{message[: _MESSAGE_LENGTH // 2]}\n…\n{message[-_MESSAGE_LENGTH // 2 :]}"
        return storable(message)

    def _with_users_paths(self, task: Task, text: str) -> str:
        """`text`, naming the user's files instead of our copies."""
        for asset in task.assets:
            text = text.replace(str(self._assets / asset.key), str(asset.origin))
        return text


def _budget(task: Task, prepared: Prepared) -> Budget:
    limits, sense = task.limits, prepared.facts["sense"]
    if limits.stop_at is None and not limits.depends_on_size:
        return limits.budget({})
    # The instance and the entry's table may both state a best value, and the better one counts.
    values = [value for value in (task.published, prepared.facts["best_known"]) if value is not None]
    published = (max if sense == "max" else min)(values, default=None)
    return limits.budget(task.recipe.sizes | prepared.sizes, published, sense)
