"""A PuLP model as a Problem."""

from collections import Counter
from typing import Any

import numpy as np

from frpexp.core.errors import InputError, located
from frpexp.formats.linear import Column, linear_problem
from frpexp.problem import Problem


def from_pulp(model: Any) -> Problem:
    """Convert a PuLP model to a Problem.

    Args:
        model: A `pulp.LpProblem`.

    Returns:
        The same linear problem. Its variables come in the order of `model.variables()`.

    Raises:
        InputError: If the model has a special ordered set, or two variables of one name.

    Example:
        >>> import pulp
        >>> model = pulp.LpProblem("mix", pulp.LpMaximize)
        >>> a, b = model.add_variable("a", 0, 4, "Integer"), model.add_variable("b", 0)
        >>> model += 3 * a + 2 * b
        >>> model += a + b <= 5.5
        >>> frpexp.solve(frpexp.from_pulp(model)).objective
        15.0
    """
    import pulp
    from scipy.sparse import coo_array

    if not isinstance(model, pulp.LpProblem):
        raise InputError(f"expected a pulp.LpProblem, got {type(model).__name__}")
    with located(model.name):
        if model.sos1 or model.sos2:
            raise InputError("a special ordered set is not supported")
        # PuLP adds a variable of its own to a model that it has solved without an objective.
        variables = [variable for variable in model.variables() if variable.name != "__dummy"]
        if doubled := [name for name, count in Counter(each.name for each in variables).items() if count > 1]:
            raise InputError(f"two variables are called '{doubled[0]}'")
        position = {variable.name: index for index, variable in enumerate(variables)}
        rows = model.constraints()
        entries = [
            (value, at, column) for at, row in enumerate(rows) for column, value in _terms(row, position)
        ]
        values, *places = np.array(entries, dtype=float).reshape(-1, 3).T
        matrix = coo_array((values, tuple(np.array(places, dtype=int))), shape=(len(rows), len(variables)))
        lower = [-np.inf if row.sense == pulp.LpConstraintLE else -row.constant for row in rows]
        upper = [np.inf if row.sense == pulp.LpConstraintGE else -row.constant for row in rows]
        costs = np.zeros(len(variables))
        for column, value in _terms(model.objective, position):
            costs[column] = value
        objective = {
            "sense": "max" if model.sense == pulp.LpMaximize else "min",
            "coefficients": costs,
            "constant": 0 if model.objective is None else model.objective.constant,
        }
        return linear_problem(
            model.name,
            list(map(_column, variables)),
            objective,
            matrix,
            [row.name or "" for row in rows],
            lower,
            upper,
        )


def _terms(expression: Any, position: dict[str, int]) -> list[tuple[int, float]]:
    terms = () if expression is None else expression.items()
    return [(position[variable.name], value) for variable, value in terms if variable.name in position]


def _column(variable: Any) -> Column:
    lower = -np.inf if variable.lowBound is None else variable.lowBound
    upper = np.inf if variable.upBound is None else variable.upBound
    return Column(variable.name, variable.cat != "Continuous", lower, upper)
