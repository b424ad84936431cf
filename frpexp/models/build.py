"""From a Problem to its Program."""

from dataclasses import replace

import numpy as np

from frpexp.core.errors import InputError
from frpexp.models.objectives import CRITERIA
from frpexp.models.rows import deterministic_rows
from frpexp.problem import Problem
from frpexp.problem.goal import Goal
from frpexp.program import Program
from frpexp.program.aims import Maximin
from frpexp.program.criteria import Fractile
from frpexp.program.membership import Membership

_ITSELF = Goal(1, np.array([0.0, 1.0]), np.array([0.0, 1.0]))


def goal_key(model: str) -> str | None:
    """The key of an objective that gives its criterion a membership. A degree is its own."""
    if model == "necessity_max":
        return None
    return "probability_goal" if model in ("probability", "possibility_probability") else "goal"


def undecided_program(problem: Problem) -> Program:
    """The rows and all criteria, aiming at the first. It needs no goals."""
    variables = problem.variables
    criteria = tuple(CRITERIA[problem.model](objective, variables) for objective in problem.objectives)
    rows = deterministic_rows(problem)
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
    if not isinstance(criteria[0], Fractile):
        lower, upper = program.box()
        for j in np.flatnonzero(np.isinf(upper - lower))[:1]:
            raise InputError(
                f"variables: the model '{problem.model}' needs a bounded feasible region, and "
                f"{variables.names[j]} has no bound; give it 'lower' and 'upper'"
            )
    return program


def build_program(problem: Problem) -> Program:
    """The Program of a problem that has all its goals; `frpexp.methods.payoff` supplies those left out."""
    program = undecided_program(problem)
    if len(program.criteria) == 1:
        return program
    key = goal_key(problem.model)
    memberships = []
    for index, (objective, criterion) in enumerate(zip(problem.objectives, program.criteria, strict=True)):
        goal = _ITSELF if key is None else getattr(objective, key)
        if goal is None:
            raise InputError(f"objectives[{index}]: with several objectives, each needs the key '{key}'")
        memberships.append(Membership(criterion, goal))
    floor = problem.decision.min_satisfaction
    if floor is None:
        aim = Maximin(tuple(memberships), problem.decision.reference)
    else:
        aim = Maximin((memberships[1],), np.ones(1))
    return replace(program, aim=aim, memberships=tuple(memberships), min_satisfaction=floor)
