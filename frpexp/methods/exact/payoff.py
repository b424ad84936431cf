"""The payoff table, and the goals that it gives where a problem leaves them out.

The table holds every criterion's value at each one's optimum. A goal's `one` is the criterion's optimum, and
its `zero` is the criterion's worst value in the table (Zimmermann). With flexible rows that state no level,
`one` comes from the table where they use all of their tolerance, and `zero` from the one where they use
none (Werners).
"""

import math
import time
import warnings
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from frpexp.core import statuses
from frpexp.core.arrays import Array
from frpexp.core.errors import InputError, InputWarning
from frpexp.methods.exact.method import prove, warm_up
from frpexp.methods.proving.lexicographic import best_within, break_tie, held
from frpexp.models import model_of
from frpexp.models.build import undecided_program
from frpexp.problem import Problem
from frpexp.program import Program

TIME_LIMIT = 60.0
"""Seconds for the whole table, which is computed before any method starts."""

_OPTIMUM_SHARE = 0.7
"""The share of a row's time for its optimum. The rest is for breaking ties."""


class Payoff(NamedTuple):
    """`values[k, l]` is criterion l at `points[k]`, the optimum of criterion k.

    `worst` is each criterion's worst value at the others' optima, and is `best` where the two are equal.
    With flexible rows that state no level, `worst` is taken where they are met in full.
    """

    points: Array
    values: Array
    best: list[float]
    worst: list[float]


def needs_goals(problem: Problem) -> bool:
    """Whether a goal is left out that the problem's objective depends on."""
    return bool(_lacking(problem))


def with_goals(problem: Problem, time_limit: float = TIME_LIMIT) -> Problem:
    """The problem with every goal in place."""
    complete = problem.changed(payoff_goals(problem, time_limit))
    complete.best_known = problem.best_known
    return complete


def payoff_goals(problem: Problem, time_limit: float = TIME_LIMIT) -> dict[str, Any]:
    """The goals that are left out, as changes for `Problem.changed`."""
    if not (lacking := _lacking(problem)):
        return {}
    table, key = payoff_table(problem, time_limit), model_of(problem).goal_key
    goals = {}
    for index in lacking:
        # With no feasible point, any goal leads to the same answer.
        zero, one = (0.0, 0.0) if table is None else (table.worst[index], table.best[index])
        if not math.isfinite(zero + one):
            raise InputError(
                f"objectives[{index}]: its payoff table has an infinite value; give it a '{key}'"
            )
        goals[f"objectives.{index}.{key}"] = {"zero": zero, "one": one}
    return goals


def payoff_table(problem: Problem, time_limit: float = TIME_LIMIT) -> Payoff | None:
    """Each criterion's optimum by `exact`, ties broken by the others in order; None if it is infeasible."""
    if not problem.has_open_rows:
        return _table(undecided_program(problem), time_limit)
    deadline = time.perf_counter() + time_limit
    loose = undecided_program(problem, 0.0)
    if (table := _table(loose, time_limit / 2)) is None:
        return None
    if (strict := _table(undecided_program(problem, 1.0), deadline - time.perf_counter())) is None:
        index, key = [*_lacking(problem), 0][0], model_of(problem).goal_key
        raise InputError(
            f"objectives[{index}]: no point meets the flexible rows in full, so there is no value for a "
            f"goal to start from; give it a '{key}'"
        )
    worst = [
        best if _is_tie(loose, index, float(criterion.score_of(zero)), table.points[index]) else zero
        for index, (criterion, best, zero) in enumerate(
            zip(loose.criteria, table.best, strict.worst, strict=True)
        )
    ]
    return table._replace(worst=worst)


def _is_tie(program: Program, index: int, score: float, optimum: Array) -> bool:
    """Whether a score of criterion `index` is as good as that of its optimum."""
    criterion = program.criteria[index]
    return score >= float(criterion.score(optimum)) - program.tolerance(optimum, criterion)


def _table(program: Program, time_limit: float) -> Payoff | None:
    count = len(program.criteria)
    warm_up(program, {})
    deadline = time.perf_counter() + time_limit
    points, tops = [], []
    for index in range(count):
        row = _optimum(program, index, (deadline - time.perf_counter()) / (count - index))
        if row is None:
            return None
        points.append(row[0])
        tops.append(row[1])
    scores = np.array([[float(criterion.score(x)) for criterion in program.criteria] for x in points])
    best, worst = [], []
    for index, criterion in enumerate(program.criteria):
        top = max(tops[index], scores[:, index].max())
        bottom = np.delete(scores[:, index], index).min(initial=top)
        best.append(float(criterion.value_of(top)))
        is_tie = bottom >= top - program.tolerance(points[index], criterion)
        worst.append(best[-1] if is_tie else float(criterion.value_of(bottom)))
    values = np.column_stack(
        [criterion.value_of(scores[:, k]) for k, criterion in enumerate(program.criteria)]
    )
    return Payoff(np.array(points), values, best, worst)


def _lacking(problem: Problem) -> list[int]:
    key = model_of(problem).goal_key
    if key is None or not problem.maximises_membership:
        return []
    return [index for index, objective in enumerate(problem.objectives) if getattr(objective, key) is None]


def _optimum(program: Program, index: int, time_limit: float) -> tuple[Array, float] | None:
    """The point that is best for criterion `index` and then for the others, and the best score."""
    deadline, key = time.perf_counter() + time_limit, model_of(program.problem).goal_key
    run = best_within(program, index, {}, prove=prove, time_limit=_OPTIMUM_SHARE * max(time_limit, 0.0))
    if run.claim == statuses.INFEASIBLE:
        return None
    if run.claim == statuses.UNBOUNDED:
        raise _unbounded(index, key)
    if run.x is None:
        raise InputError(f"objectives[{index}]: the payoff table found no point in time; give it a '{key}'")
    x, proved, floors = run.x, run.is_proved, {}
    order = [index, *(other for other in range(len(program.criteria)) if other != index)]
    for done, turn in pairwise(order):
        floors[done] = _tied_down_to(program, done, x)
        share = max(deadline - time.perf_counter(), 0.0) / (len(order) - len(floors))
        x, state = break_tie(program, turn, floors, x, prove, share)
        if state == "unbounded":
            raise _unbounded(turn, key)
        proved &= state == "settled"
    if not proved:
        message = f"objectives[{index}]: its row of the payoff table is not proved; the best found is used"
        warnings.warn(message, InputWarning, stacklevel=2)
    return x, run.score


def _tied_down_to(program: Program, index: int, x: Array) -> float:
    """The lowest score of criterion `index` that ties with that of `x`.

    Equal values tie, but a step along a continuous or a very wide variable is a trade-off, however small.
    """
    criterion, floor = program.criteria[index], held(program, index, x)
    if not program.integer.all():
        return floor
    window, gains = 0.9 * program.tolerance(x, criterion), np.abs(criterion.guide())
    if criterion.terms(x) and gains.any():
        window = min(window, gains[gains > 0].min() / 2)
    return min(floor, float(criterion.score(x)) - window)


def _unbounded(index: int, key: str | None) -> InputError:
    return InputError(f"objectives[{index}]: it is unbounded, so give every objective a '{key}'")
