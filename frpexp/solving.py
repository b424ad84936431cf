"""Running one method on one problem, in this process."""

import os
import sys
import time
import traceback
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, suppress
from functools import cache
from os import PathLike
from typing import Annotated, Any

from frpexp.core.errors import InputError, Unsupported, located
from frpexp.core.parameters import Range, check_value
from frpexp.core.plugins import Plugin
from frpexp.core.record import Event
from frpexp.core.result import Result
from frpexp.core.run import Run
from frpexp.core.threads import allowed_threads
from frpexp.methods import METHODS
from frpexp.methods.payoff import with_goals
from frpexp.models import build_program
from frpexp.problem import Problem
from frpexp.program import Program
from frpexp.text.units import seconds


def solve(
    problem: Problem | str | PathLike[str],
    method: str | Callable[..., None] = "exact",
    *,
    parameters: Mapping[str, Any] | None = None,
    changes: Mapping[str, Any] | None = None,
    index: int | None = None,
    time_limit: float | str | None = None,
    seed: int = 0,
) -> Result:
    """Solve a problem, or the problem file at a path, without Ray or MLflow.

    `method` is a name, a dotted path or a function, and `parameters` are its own. `changes` are set on the
    problem first. `index` picks a problem from a file of many. Goals that are left out come from the
    payoff table.
    """
    plugin = METHODS.find(method)
    checked = plugin.check(parameters or {}, plugin.name)
    limit = None if time_limit is None else seconds(time_limit, "time_limit")
    seed = check_value(seed, Annotated[int, Range(0)], "seed")
    program = prepare(problem, changes, index)
    return execute(program, plugin, checked, time_limit=limit, seed=seed, reraise=InputError)


def prepare(
    problem: Problem | str | PathLike[str], changes: Mapping[str, Any] | None = None, index: int | None = None
) -> Program:
    """The Program of a problem or a problem file, with `changes` set and its goals complete."""
    if isinstance(problem, Problem):
        return build_program(with_goals(problem.changed(changes or {})))
    from frpexp.formats import read_problem

    with located(os.fspath(problem)):
        return prepare(read_problem(os.fspath(problem), index), changes)


def warm_up(plugin: Plugin, program: Program, parameters: Mapping[str, Any]) -> None:
    """Do a built-in method's imports and compilation: its module's `warm_up(program, parameters)`."""
    module = sys.modules.get(plugin.function.__module__) if plugin.revision is not None else None
    if module is not None and hasattr(module, "warm_up"):
        # What fails here fails again in the method, where it becomes the run's status.
        with suppress(Exception):
            module.warm_up(program, parameters)


def execute(
    program: Program,
    plugin: Plugin,
    parameters: Mapping[str, Any],
    *,
    time_limit: float | None,
    seed: Any,
    listener: Callable[[Event], None] | None = None,
    reraise: bool | type[Exception] = False,
) -> Result:
    """Warm up, start the clock and call the method. What it raises is a status, except `reraise`."""
    warm_up(plugin, program, parameters)
    ending, message = None, ""
    with _limited_threads():
        run = Run(program, time_limit=time_limit, seed=seed, listener=listener)
        cpu_start = _cpu_seconds()
        try:
            plugin.function(program, run, **parameters)
        except Unsupported as reason:
            ending, message = "unsupported", str(reason)
        except (Exception, SystemExit) as error:
            if reraise if isinstance(reraise, bool) else isinstance(error, reraise):
                raise
            ending, message = _failure(error)
        runtime, cpu_time = run.elapsed, _cpu_seconds() - cpu_start
    return run.result(runtime=runtime, cpu_time=cpu_time, ending=ending, message=message)


def _failure(error: BaseException) -> tuple[str, str]:
    """The status and message for what a method raised. Trouble in a child process needs no traceback."""
    if isinstance(error, TimeoutError | ChildProcessError) and str(error):
        return "timeout" if isinstance(error, TimeoutError) else "error", str(error)
    if isinstance(error, InputError):
        return "error", str(error)
    theirs = error.__traceback__ and error.__traceback__.tb_next
    text = "".join(traceback.format_exception(type(error), error, theirs)).rstrip()
    return "out_of_memory" if isinstance(error, MemoryError) else "error", text


def _cpu_seconds() -> float:
    """Of this process and of the children that have ended, such as CBC."""
    times = os.times()
    return time.process_time() + times.children_user + times.children_system


@cache
def _thread_pools() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def _limited_threads() -> AbstractContextManager[Any]:
    limit: AbstractContextManager[Any] = _thread_pools().limit(limits=allowed_threads())
    return limit
