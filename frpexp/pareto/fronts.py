"""The front of a problem, and what is known about it."""

import math
import os
from collections.abc import Callable, Mapping
from contextlib import nullcontext
from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple

from frpexp.core.arrays import Array
from frpexp.core.errors import InputError, Unsupported, located
from frpexp.core.parameters import Range, check_value
from frpexp.formats import read_problem
from frpexp.methods import METHODS, exact
from frpexp.models import model_of
from frpexp.models.build import undecided_program
from frpexp.pareto.sampling import sample
from frpexp.pareto.epsilon_constraint import Search
from frpexp.pareto.whole_front import sweep
from frpexp.problem import Problem
from frpexp.text.units import seconds

SAMPLES = 25


class Point(NamedTuple):
    """A valid point with its two criteria."""

    criteria: list[float]
    x: Array


@dataclass(frozen=True, eq=False)
class Front:
    """`points` run from the first objective's best to the second's. `status` is one of:

    - `exact`: every Pareto optimal pair of criteria is there, once
    - `sampled`: each point is Pareto optimal, and others may lie between them
    - `partial`: the search was stopped, so points may be missing or dominated by missing ones
    - `infeasible`: there is no point
    """

    status: str
    points: list[Point]
    problem: Problem

    @property
    def labels(self) -> list[str]:
        """What each criterion is, and which way it is better."""
        model, objectives = model_of(self.problem), self.problem.objectives
        if model.sense is None:
            return [f"{objective.name} ({objective.sense})" for objective in objectives]
        return [f"{objective.name}: {model.criterion_name} ({model.sense})" for objective in objectives]


def front(
    problem: Problem | str | os.PathLike[str],
    *,
    points: int | None = None,
    backend: str = "auto",
    changes: Mapping[str, Any] | None = None,
    index: int | None = None,
    time_limit: float | str | None = None,
    listener: Callable[[Front], object] | None = None,
) -> Front:
    """The Pareto front of the criteria of two objectives. Goals and the decision play no part.

    It is exact where all variables are integer. With `points`, or with continuous variables, it is a sample.
    `time_limit` is for the whole front. `listener` gets the front so far after each new point.
    """
    count = None if points is None else check_value(points, Annotated[int, Range(2)], "points")
    limit = math.inf if time_limit is None else seconds(time_limit, "time_limit")
    parameters = METHODS.find("exact").check({"backend": backend}, "")
    with nullcontext() if isinstance(problem, Problem) else located(os.fspath(problem)):
        source = problem if isinstance(problem, Problem) else read_problem(os.fspath(problem), index)
        program = undecided_program(source.changed(changes or {}))
        if len(program.criteria) != 2:
            raise InputError(f"objectives: a front needs exactly two, got {len(program.criteria)}")
        is_exact = count is None and bool(program.integer.all())
        try:
            exact.warm_up(program, parameters)
            search = Search(program, parameters["backend"], limit)
            for _ in sweep(search) if is_exact else sample(search, count or SAMPLES):
                if listener is not None:
                    listener(_front(search, "partial"))
        except Unsupported as reason:
            raise InputError(f"backend: {reason}") from None
    if not search.is_proved:
        return _front(search, "partial")
    return _front(search, "infeasible" if not search.found else "exact" if is_exact else "sampled")


def _front(search: Search, status: str) -> Front:
    criteria = search.program.criteria
    points = [Point([float(each.value(found.x)) for each in criteria], found.x) for found in search.found]
    return Front(status, points, search.program.problem)
