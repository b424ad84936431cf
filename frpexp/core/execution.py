"""Calling one method on one instance in this process, with a fair clock."""

import os
import time
import traceback
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import replace
from functools import cache
from typing import Any

from frpexp.core import counting, statuses
from frpexp.core.errors import EvaluationError, InputError, Unsupported, users_traceback
from frpexp.core.instance import copier, is_instance
from frpexp.core.plugins import Plugin
from frpexp.core.record import Event
from frpexp.core.result import Result
from frpexp.core.run import Run, checker_of
from frpexp.core.threads import allowed_threads


def execute(
    instance: Any,
    plugin: Plugin,
    parameters: Mapping[str, Any],
    *,
    time_limit: float | None,
    seed: Any,
    evaluations: int | None = None,
    target: float | None = None,
    listener: Callable[[Event], None] | None = None,
    reraise: bool | type[Exception] = False,
    rebuild: Callable[[], Any] | None = None,
) -> Result:
    """Warm up, start the clock and call the method. What it raises is a status, except `reraise`.

    An instance of the user's own is never handed out: the method, its warm-up and the recheck each get a
    copy. `rebuild` makes one where Python cannot copy it. Our own kind of instance is read-only.
    """
    is_theirs = is_instance(instance)
    if is_theirs and plugin.revision is not None:
        reason = f"the built-in method {plugin.name} takes a frpexp.Problem, not a {type(instance).__name__}"
        return Result(statuses.UNSUPPORTED, message=reason)
    given = copier(instance, rebuild)() if is_theirs else instance
    checker = checker_of(instance, rebuild)
    try:
        warm_up(plugin, instance, parameters, rebuild)
    except Exception as error:
        if _is_passed_on(error, reraise):
            raise
        return Result(statuses.ERROR, message=f"warm_up failed:\n{users_traceback(error)}")
    ending, message = None, ""
    with _limited_threads():
        run = Run(
            given,
            time_limit=time_limit,
            seed=seed,
            listener=listener,
            evaluations=evaluations if plugin.counts_evaluations else None,
            target=target,
            checker=checker,
        )
        cpu_start = _cpu_seconds()
        try:
            plugin.function(given, run, **parameters)
        except Unsupported as reason:
            ending, message = statuses.UNSUPPORTED, str(reason)
        except (Exception, SystemExit) as error:
            if _is_passed_on(error, reraise):
                raise
            ending, message = _failure(error)
        finally:
            if not is_theirs:
                counting.detach(instance)
        runtime, cpu_time = run.elapsed, _cpu_seconds() - cpu_start
    if is_theirs and listener is not None:
        # The recheck calls the user's `evaluate`, which may be slow, and is no part of the method's time.
        listener(Event("end", runtime, None, run.evaluations))
    result = run.result(runtime=runtime, cpu_time=cpu_time, ending=ending, message=message)
    return result if plugin.counts_evaluations else without_counts(result)


def without_counts(result: Result) -> Result:
    """The result of a method whose work is not measured in evaluations, such as a branch and bound."""
    return replace(result, evaluations_counted=None, trace_evaluations=[])


def warm_up(
    plugin: Plugin, instance: Any, parameters: Mapping[str, Any], rebuild: Callable[[], Any] | None = None
) -> None:
    """Do a method's imports and compilation before the clock starts.

    A user's function may have an attribute `warm_up(instance)`. A built-in method's module may have a
    function `warm_up(program, parameters)`.
    """
    if plugin.revision is None:
        if (theirs := getattr(plugin.function, "warm_up", None)) is not None:
            theirs(copier(instance, rebuild)() if is_instance(instance) else instance)
    elif (ours := plugin.hook("warm_up")) is not None:
        # What fails here fails again in the method, where it becomes the run's status.
        with suppress(Exception):
            ours(instance, parameters)


def _is_passed_on(error: BaseException, reraise: bool | type[Exception]) -> bool:
    return reraise if isinstance(reraise, bool) else isinstance(error, reraise)


def _failure(error: BaseException) -> tuple[str, str]:
    """The status and message for what a method raised. Trouble in a child process needs no traceback."""
    if isinstance(error, TimeoutError | ChildProcessError) and str(error):
        return statuses.TIMEOUT if isinstance(error, TimeoutError) else statuses.ERROR, str(error)
    if isinstance(error, InputError | EvaluationError):
        return statuses.ERROR, str(error)
    theirs = error.__traceback__ and error.__traceback__.tb_next
    text = "".join(traceback.format_exception(type(error), error, theirs)).rstrip()
    return statuses.OUT_OF_MEMORY if isinstance(error, MemoryError) else statuses.ERROR, text


def _cpu_seconds() -> float:
    """Of this process and of the children that have ended, such as CBC."""
    times = os.times()
    return time.process_time() + times.children_user + times.children_system


@cache
def _thread_pools() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def _limited_threads() -> AbstractContextManager[Any]:
    pools, count = _thread_pools(), allowed_threads()
    # Setting and restoring the limits costs as much as a trivial run, and a worker starts with them set.
    if all(pool.num_threads == count for pool in pools.lib_controllers):
        return nullcontext()
    limit: AbstractContextManager[Any] = pools.limit(limits=count)
    return limit
