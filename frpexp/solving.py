"""Running one method on one problem, in this process."""

import os
from collections.abc import Callable, Mapping
from os import PathLike
from pathlib import Path
from typing import Annotated, Any

from frpexp.core.errors import InputError, located
from frpexp.core.execution import execute
from frpexp.core.instance import Instance, best_known_of, check_instance, sense_of, sizes_of
from frpexp.core.parameters import Range, check_value
from frpexp.core.result import Result
from frpexp.formats import read_problem
from frpexp.formats.problem_file import with_files_read
from frpexp.methods import METHODS
from frpexp.methods.exact.compilation import single_solve
from frpexp.methods.exact.payoff import with_goals
from frpexp.models import build_program
from frpexp.problem import Problem
from frpexp.program import Program
from frpexp.text.budgets import Limits, read_limits


def solve(
    problem: Problem | Instance | str | PathLike[str],
    method: str | Callable[..., None] = "exact",
    *,
    parameters: Mapping[str, Any] | None = None,
    changes: Mapping[str, Any] | None = None,
    index: int | None = None,
    time_limit: float | str | None = None,
    seed: int = 0,
    evaluations: int | str | None = None,
    stop_at: float | str | None = None,
    reader: str | Callable[..., Any] | None = None,
) -> Result:
    """Solve one problem with one method, in this process, without Ray or MLflow.

    Args:
        problem: A Problem, an object of your own with a `sense` and an `evaluate`, or the path of a file.
            Goals that a Problem leaves out come from the payoff table.
        method: A name from `frpexp list`, a dotted path, or a function.
        parameters: The method's own parameters.
        changes: Keys to set on a Problem first, such as `{"objectives.0.level": 0.8}`.
        index: Which problem of a file of many, counted from 0.
        time_limit: Seconds, a time such as `"2min"`, or a formula such as `"0.05 * n"`. By default none.
        seed: The seed of the method's random stream.
        evaluations: A budget of evaluations, or a formula, for `ga`, `memetic` and your own methods.
        stop_at: End the run within this deviation of the problem's `best_known`, if it has one.
        reader: Your own reader of the file, as a function or a dotted path.

    Returns:
        The rechecked result. An exception in the method is its status `error`, with the traceback.

    Raises:
        InputError: If the problem, the method, a parameter or a limit is not valid.

    Example:
        >>> frpexp.solve("examples/hybrid-misses.yaml").status
        'optimal'
    """
    plugin = METHODS.find(method)
    checked = plugin.check(parameters or {}, plugin.name)
    limits = Limits(**read_limits({"time_limit": time_limit, "evaluations": evaluations, "stop_at": stop_at}))
    if limits.evaluations and not plugin.counts_evaluations:
        raise InputError(f"evaluations: {plugin.name} counts no evaluations; give it a time limit")
    seed = check_value(seed, Annotated[int, Range(0)], "seed")
    if reader is not None:
        if not isinstance(problem, str | PathLike):
            raise InputError(f"a reader needs the path of a file, got a {type(problem).__name__}")
        from frpexp.formats.own_reader import read_one_with

        problem = read_one_with(reader, Path(problem), index)
    instance: Any
    if isinstance(problem, Problem | str | PathLike):
        instance = prepare(problem, changes, index)
        stated = instance.problem
    else:
        check_instance(problem)
        instance = stated = changed(problem, changes or {})
    budget = limits.budget(sizes_of(stated), best_known_of(stated), sense_of(instance))
    with single_solve():
        return execute(instance, plugin, checked, **budget._asdict(), seed=seed, reraise=InputError)


def changed(instance: Any, changes: Mapping[str, Any]) -> Any:
    """An instance with the changes of `set`, which only a Problem can take."""
    if not changes:
        return instance
    if not isinstance(instance, Problem):
        raise InputError(f"`set` changes a frpexp.Problem, and this is a {type(instance).__name__}")
    return instance.changed(with_files_read(changes, instance))


def prepare(
    problem: Problem | str | PathLike[str], changes: Mapping[str, Any] | None = None, index: int | None = None
) -> Program:
    """Reduce a problem to the deterministic Program that a method sees.

    Args:
        problem: A Problem, or the path of a file.
        changes: Keys to set on the problem first.
        index: Which problem of a file of many, counted from 0.

    Returns:
        The Program, with the goals of the payoff table where the problem leaves them out.

    Raises:
        InputError: If the file or a change is not valid, or the payoff table cannot be solved.

    Example:
        >>> frpexp.prepare("examples/nematian.yaml").names
        ['A', 'B']
    """
    if isinstance(problem, Problem):
        with single_solve():
            return build_program(with_goals(problem.changed(with_files_read(changes or {}, problem))))
    with located(os.fspath(problem)):
        return prepare(read_problem(os.fspath(problem), index), changes)
