"""Executing one task in this process: from a recipe to a line of the journal."""

import math
import traceback
import warnings
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from frpexp.core.arrays import Array
from frpexp.core.errors import InputError, InputWarning
from frpexp.core.record import Event, Record
from frpexp.core.result import Result
from frpexp.core.run import checker_of
from frpexp.methods import METHODS
from frpexp.methods.payoff import needs_goals, payoff_goals
from frpexp.models import build_program
from frpexp.problem import Problem
from frpexp.program import Program
from frpexp.runners.plan.grid import digest
from frpexp.runners.plan.recipes import WINDOW
from frpexp.runners.work.building import InstanceBuilder
from frpexp.runners.work.machine import hardware
from frpexp.runners.work.tasks import Outcome, Task, failed, finished
from frpexp.solving import execute

_MESSAGE_LENGTH = 10_000


class Termination(NamedTuple):
    """Why and when a run was ended from outside."""

    status: str
    message: str
    runtime: float
    cpu_time: float

    @staticmethod
    def timeout(limit: float, runtime: float, cpu_time: float) -> "Termination":
        return Termination(
            "timeout", f"killed for overrunning its time limit of {limit:g} s", runtime, cpu_time
        )

    @staticmethod
    def out_of_memory(limit: int, runtime: float, cpu_time: float) -> "Termination":
        message = f"it passed its memory limit of {limit / 2**20:,.0f} MB"
        return Termination("out_of_memory", message, runtime, cpu_time)


class TaskExecutor:
    """Execute tasks in this process: build the instance (cached), call the method, and encode the record.

    With `reraise`, what users' code raises is not caught.
    """

    def __init__(self, assets: Path, *, in_place: bool = False, reraise: bool = False) -> None:
        self._assets, self._reraise = assets, reraise
        self._builder = InstanceBuilder(assets, in_place=in_place)
        self._built: dict[str, tuple[Problem, Program]] = {}

    def execute(self, task: Task, listener: Callable[[Event], None] | None = None) -> Outcome:
        try:
            if task.call is None:
                return self._goals(task)
            if (built := self._build(task)) is None:
                return Outcome(task.key, "needs_goals")
            result = execute(
                built[1],
                self._builder.plugin(METHODS, task.call),
                self._builder.parameters(task.call),
                time_limit=task.time_limit,
                # Not the run's key: a longer limit or an edited method keeps its stream.
                seed=int(digest(task.instance, task.call.stream, task.seed), 16),
                listener=listener,
                reraise=self._reraise,
            )
            return self._finished(task, built[0], result)
        except (Exception, SystemExit) as error:
            if self._reraise:
                raise
            return failed(task, self._readable(task, _explained(error)))

    def result_from_events(self, task: Task, events: Iterable[Event], termination: Termination) -> Outcome:
        """The outcome of a run that was ended, with the best of what it had reported."""
        if (built := self._build(task)) is None:
            return failed(task, termination.message, termination.status)
        record = Record(checker_of(built[1]))
        for event in events:
            record.replay(event)
        result = record.result(
            runtime=termination.runtime,
            cpu_time=termination.cpu_time,
            ending=termination.status,
            message=termination.message,
        )
        return self._finished(task, built[0], result)

    def _goals(self, task: Task) -> Outcome:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", InputWarning)
            goals = payoff_goals(self._builder.problem(task.recipe), time_limit=task.time_limit)
        said = tuple(str(warning.message) for warning in caught if warning.category is InputWarning)
        return Outcome(task.key, "goals", goals, warnings=said)

    def _build(self, task: Task) -> tuple[Problem, Program] | None:
        """None while the instance lacks the goals of its payoff table."""
        if task.instance not in self._built:
            problem = self._builder.problem(task.recipe)
            if task.goals is None and needs_goals(problem):
                return None
            if len(self._built) >= WINDOW + 2:
                del self._built[next(iter(self._built))]
            self._built[task.instance] = problem, build_program(problem.changed(task.goals or {}))
        return self._built[task.instance]

    def _finished(self, task: Task, problem: Problem, result: Result) -> Outcome:
        notes = {name: value for name, value in result.notes.items() if isinstance(value, int | float)}
        if result.ratio is not None:
            notes.setdefault("ratio", float(result.ratio))
        header = {
            "status": result.status,
            "objective": result.objective,
            "bound": result.bound,
            "gap": result.gap,
            "best_known": problem.best_known,
            "runtime": result.runtime,
            "cpu_time": result.cpu_time,
            "message": self._readable(task, result.message) if result.message else None,
            "sense": problem.sense,
            "model": problem.model,
            "variables": int(problem.n),
            "constraints": int(problem.m),
            "cpu_model": hardware()["cpu_model"],
            "host": hardware()["host"],
            "notes": {name: _number(value) for name, value in notes.items()} or None,
        }
        body: dict[str, Any] = {name: getattr(result, name) for name in ("criteria", "memberships", "trace")}
        if texts := {
            name: _storable(str(value)) for name, value in result.notes.items() if name not in notes
        }:
            body["texts"] = texts
        return finished(task, header, {"x": _listed(result.x), **body})

    def _readable(self, task: Task, message: str) -> str:
        """`message`, naming the user's files instead of our copies."""
        for asset in task.assets:
            message = message.replace(str(self._assets / asset.key), str(asset.origin))
        if len(message) > _MESSAGE_LENGTH:
            message = f"{message[: _MESSAGE_LENGTH // 2]}\n…\n{message[-_MESSAGE_LENGTH // 2 :]}"
        return _storable(message)


def _storable(text: str) -> str:
    return text.replace("\0", "").encode(errors="replace").decode()


def _explained(error: BaseException) -> str:
    if isinstance(error, InputError):
        return str(error)
    frames = error.__traceback__
    ours = str(Path(__file__).parent)
    while frames and frames.tb_next and frames.tb_frame.f_code.co_filename.startswith(ours):
        frames = frames.tb_next
    return "".join(traceback.format_exception(type(error), error, frames)).rstrip()


def _number(value: float) -> float:
    """A note as a table's column can hold it."""
    if isinstance(value, int) and abs(value) < 2**63:
        return int(value)
    return float(value) if abs(value) < 1e308 else math.nan


def _listed(x: Array | None) -> Any:
    """Whole numbers are written as such, which halves the journal."""
    if x is None:
        return None
    whole = np.abs(x).max(initial=0) < 2**53 and (x == np.rint(x)).all()
    return (x.astype(np.int64) if whole else x).tolist()
