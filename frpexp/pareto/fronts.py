"""The front of a problem, and what is known about it."""

import math
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any

import numpy as np

from frpexp.core.errors import InputError, Unsupported, located
from frpexp.core.parameters import Range, check_value
from frpexp.formats import read_problem
from frpexp.formats.problem_file import with_files_read
from frpexp.methods import METHODS, exact
from frpexp.methods.exact.compilation import Kernels
from frpexp.methods.exact.routes import has_few_points
from frpexp.models import model_of
from frpexp.models.build import undecided_program
from frpexp.pareto.archive import Point
from frpexp.pareto.epsilon_constraint import EpsilonConstraint
from frpexp.pareto.hypervolume import checked_reference, default_reference, hypervolume
from frpexp.pareto.sampling import sample
from frpexp.pareto.whole_front import whole_front
from frpexp.problem import Problem
from frpexp.program import Program
from frpexp.text.units import seconds

SAMPLES = 25
"""The points in a sample, unless the caller says how many."""

RANKING = Kernels("knapsacks and their fronts", "frpexp.pareto.knapsack.two_phase:compile_kernels")


@dataclass(frozen=True, eq=False)
class Front:
    """The points of a Pareto front, as `front` returns them.

    Attributes:
        status: `exact` if every Pareto optimal vector of criteria is there, once. `sampled` if each point
            is Pareto optimal, and others may lie between them. `partial` if the search was stopped, so that
            points may be missing, or be dominated by missing ones. `infeasible` if there is no point.
        points: Each with its `criteria` and its `x`, from the best on the first objective down.
        problem: The problem that they belong to.

    Example:
        >>> import frpexp
        >>> objectives = [{"sense": "max", "coefficients": row} for row in ([3, 1, 2], [1, 3, 2])]
        >>> problem = frpexp.Problem(
        ...     variables={"count": 3, "type": "binary"},
        ...     objectives=objectives,
        ...     constraints=[{"coefficients": [1, 1, 1], "rhs": 1}],
        ... )
        >>> frpexp.front(problem).hypervolume([0, 0])
        6.0
    """

    status: str
    points: list[Point]
    problem: Problem

    @property
    def senses(self) -> list[str]:
        """For each criterion, `max` or `min`: which way it is better."""
        return [model_of(self.problem).sense or objective.sense for objective in self.problem.objectives]

    @property
    def labels(self) -> list[str]:
        """What each criterion is, and which way it is better."""
        model = model_of(self.problem)
        kind = "" if model.sense is None else f": {model.criterion_name}"
        pairs = zip(self.problem.objectives, self.senses, strict=True)
        return [f"{objective.name}{kind} ({sense})" for objective, sense in pairs]

    @property
    def reference_point(self) -> list[float] | None:
        """The hypervolume's default: the worst value of each criterion, made worse by a tenth of its range.

        It is None if there are no points.
        """
        return default_reference(self._criteria(), self.senses) if self.points else None

    def hypervolume(self, reference: Sequence[float] | None = None) -> float:
        """The volume of all that the points dominate and that is better than a reference point.

        Args:
            reference: A value of each criterion; by default `reference_point`. Two fronts can be compared
                only at the same reference.

        Returns:
            The volume, in the product of the criteria's units. It is 0 if there are no points. With five
            or more objectives and many points, it is a quasi-Monte Carlo estimate.

        Raises:
            InputError: If `reference` is not one finite number for each objective.
        """
        if reference is not None:
            reference = checked_reference(reference, len(self.senses))
        reference = reference or self.reference_point
        return hypervolume(self._criteria(), self.senses, reference) if reference and self.points else 0.0

    def _criteria(self) -> Any:
        return np.array([point.criteria for point in self.points])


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
    """The Pareto front of the criteria of two or more objectives. Goals and the decision play no part.

    Args:
        problem: A problem, or the path of a problem file.
        points: Find a sample of so many points. By default the front is whole where all variables are
            integer, and otherwise a sample of 25.
        backend: The solver, as for the method `exact`.
        changes: Values to set on the problem first, by dotted key.
        index: Which problem of a file of many, from 0.
        time_limit: For the whole front, in seconds or as text such as "2min".
        listener: Called with the front so far whenever it has new points.

    Returns:
        The points, with a status that says whether they are all.

    Raises:
        InputError: If there is only one objective, an objective is unbounded, or the back end cannot take
            the problem.

    Example:
        >>> import frpexp
        >>> problem = frpexp.generate("multiobjective_knapsack", n=10, objectives=3, model="linear")
        >>> found = frpexp.front(problem)
        >>> found.status, len(found.points[0].criteria)
        ('exact', 3)
    """
    count = None if points is None else check_value(points, Annotated[int, Range(2)], "points")
    limit = math.inf if time_limit is None else seconds(time_limit, "time_limit")
    backend = METHODS.find("exact").check({"backend": backend}, "")["backend"]
    with nullcontext() if isinstance(problem, Problem) else located(os.fspath(problem)):
        source = problem if isinstance(problem, Problem) else read_problem(os.fspath(problem), index)
        program = undecided_program(source.changed(with_files_read(changes or {}, source)))
        if len(program.criteria) < 2:
            raise InputError(f"objectives: a front needs two or more, got {len(program.criteria)}")
        is_whole = count is None and bool(program.integer.all())
        try:
            search = _whole_search(program, backend) if is_whole else partial(sample, count=count or SAMPLES)
            if limit < math.inf:
                # The time limit is for the search, so nothing may be left to compile on the way.
                first, second = program.criteria[:2]
                floor = second.level_set(float(second.score(np.clip(1.0, program.lower, program.upper))))
                for narrowed in (program.aiming_at(first), program.aiming_at(first, floor)):
                    exact.warm_up(narrowed, {"backend": backend})
            solves = EpsilonConstraint(program, backend, limit)
            for _ in search(solves):
                if listener is not None:
                    listener(Front("partial", solves.archive.points(), program.problem))
        except Unsupported as reason:
            raise InputError(f"backend: {reason}") from None
    status = "infeasible" if not solves.archive else "exact" if is_whole else "sampled"
    return Front(status if solves.is_proved else "partial", solves.archive.points(), program.problem)


def _whole_search(program: Program, backend: str) -> Callable[[EpsilonConstraint], Iterator[None]]:
    """The two-phase method where it applies and is worth loading, and else the search over boxes."""
    is_linear = all(program.aiming_at(criterion).is_linear for criterion in program.criteria)
    if is_linear and (backend == "knapsack" or (backend == "auto" and not has_few_points(program))):
        from frpexp.pareto.knapsack import two_phase

        if two_phase.fits(program):
            RANKING.compile()
            return two_phase.two_phase
    return whole_front
