"""From a Problem to its Program."""

from dataclasses import replace

import numpy as np

from frpexp.core.errors import InputError
from frpexp.models.base import model_of
from frpexp.models.flexible import row_memberships
from frpexp.models.rows import deterministic_rows
from frpexp.problem import Problem
from frpexp.problem.goal import Goal
from frpexp.program import Program
from frpexp.program.aims import Maximin
from frpexp.program.membership import Membership

_IDENTITY = Goal(1, np.array([0.0, 1.0]), np.array([0.0, 1.0]))
"""The goal of a criterion that is a degree, and so its own membership."""


def undecided_program(problem: Problem, open_level: float = 0.0, *, with_own_rows: bool = True) -> Program:
    """The rows and all criteria, aiming at the first. It needs no goals, as payoff tables and fronts don't.

    Args:
        problem: The problem.
        open_level: The level for flexible rows that state none. At 0 they may use all of their tolerance.
        with_own_rows: Whether to add the rows that the model makes of the objectives, such as a target.

    Raises:
        InputError: If the model needs a bounded feasible region, and a variable has no bound.
    """
    model, variables = model_of(problem), problem.variables
    criteria = tuple(model.criterion(objective, variables) for objective in problem.objectives)
    rows = deterministic_rows(problem, open_level, with_own_rows=with_own_rows)
    rows.matrix.sum_duplicates()
    # A worker hands one Program to many runs, so no method may change it.
    for array in (
        variables.lower,
        variables.upper,
        variables.integer,
        rows.matrix.data,
        rows.lower,
        rows.upper,
    ):
        array.flags.writeable = False
    program = Program(
        problem, variables.lower, variables.upper, variables.integer, *rows, criteria, criteria[0]
    )
    if model.needs_bounded_region:
        lower, upper = program.box()
        for j in np.flatnonzero(np.isinf(upper - lower))[:1]:
            raise InputError(
                f"variables: the model '{problem.model}' needs a bounded feasible region, and "
                f"{variables.names[j]} has no bound; give it 'lower' and 'upper'"
            )
    return program


def build_program(problem: Problem) -> Program:
    """The Program of a problem that has all its goals; the payoff table supplies those left out."""
    program = undecided_program(problem)
    if not problem.maximises_membership:
        return program
    key = model_of(problem).goal_key
    memberships = []
    for index, (objective, criterion) in enumerate(zip(problem.objectives, program.criteria, strict=True)):
        goal = _IDENTITY if key is None else getattr(objective, key)
        if goal is None:
            reason = "several objectives" if len(problem.objectives) > 1 else "flexible rows"
            raise InputError(f"objectives[{index}]: with {reason}, each objective needs the key '{key}'")
        memberships.append(Membership(criterion, goal, criterion.value_step(program.integer) > 0))
    floor = problem.decision.min_satisfaction
    if floor is None:
        rows = row_memberships(problem)
        reference = np.append(problem.decision.reference, np.ones(len(rows)))
        aim = Maximin((*memberships, *rows), reference, len(rows))
    else:
        aim = Maximin((memberships[1],), np.ones(1))
    return replace(program, aim=aim, memberships=tuple(memberships), min_satisfaction=floor)
