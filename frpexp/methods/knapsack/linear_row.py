"""The route of `exact` for integer variables, a linear objective and one linear inequality."""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from frpexp.core.arrays import Array
from frpexp.core.errors import Unsupported
from frpexp.core.run import Run
from frpexp.core.tolerances import NOISE, is_whole, whole_limit
from frpexp.methods.knapsack.items import LARGEST_EXACT, Items, as_whole_numbers, lightest_point
from frpexp.methods.knapsack.objective import Objective
from frpexp.methods.knapsack.solver import solve_knapsack
from frpexp.methods.proving.queries import offer_if_valid
from frpexp.program import Program


def the_row(program: Program) -> tuple[Array, float]:
    """The program's only inequality, as (a, b) of a·x ≤ b."""
    if program.all_cones:
        return program.all_cones[0].coefficients, program.all_cones[0].limit
    matrix, limits = program.region.inequalities()
    return matrix.toarray()[0], float(limits[0])


def knapsack_row(program: Program, profits: Array, lower: Array, upper: Array) -> tuple[Array, float]:
    """The program's row in whole numbers if it can be, and else with its limit widened by rounding.

    Raises:
        Unsupported: If a variable can lighten the row, or earn without weighing, for ever.
    """
    weights, limit = the_row(program)
    origin = lightest_point(profits, weights, lower, upper)
    if not np.isfinite(origin).all():
        raise Unsupported(
            "the dynamic program needs a bound on each variable at the end where it weighs least"
        )
    terms = abs(limit) + float(np.abs(weights) @ np.abs(origin))
    whole = as_whole_numbers(weights)
    if whole is None or terms > LARGEST_EXACT * whole[1]:
        return weights, limit + NOISE * terms
    if is_whole(whole[1]):
        return whole[0], float(whole_limit(limit) // whole[1])
    return whole[0], float(whole_limit(limit / whole[1]))


def search(program: Program, run: Run) -> Iterator[None]:
    """Solve the knapsack, pausing every few milliseconds. It ends unproved at the cap on memory."""
    objective = Objective(program, run)
    row = knapsack_row(program, objective.profits, program.lower, program.upper)
    items = Items.of(objective.profits, *row, program.lower, program.upper)
    if items.capacity < 0:
        run.infeasible()
        return
    # The tolerance at the optimum can be far below that at the start, where a constant cancels the profit.
    for _ in range(2):
        incumbent = objective.incumbent(items, items.point(np.arange(items.split)))
        for _ in chain(solve_knapsack(items, incumbent), [None]):
            if incumbent.taken is not None:
                offer_if_valid(run, items.point(incumbent.taken))
                incumbent.taken = None
            run.bound_score(objective.score_bound(items, incumbent))
            yield
        if not incumbent.is_optimal or run.is_proved:
            return
