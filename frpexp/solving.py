"""Running one method on one problem, in this process."""

import os
from collections.abc import Callable, Mapping
from os import PathLike
from typing import Annotated, Any

from frpexp.core.errors import InputError, located
from frpexp.core.execution import execute
from frpexp.core.parameters import Range, check_value
from frpexp.core.result import Result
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
