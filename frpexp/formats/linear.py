"""A Problem from a linear program as solvers hold one: columns, and a sparse matrix between two bounds."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from frpexp.problem import Problem


class Column(NamedTuple):
    """A variable with its bounds."""

    name: str
    integer: bool
    lower: float
    upper: float

    @property
    def type(self) -> str:
        """The variable's type, as a problem file names it."""
        if not self.integer:
            return "continuous"
        return "binary" if (self.lower, self.upper) == (0, 1) else "integer"


def linear_problem(
    name: str,
    columns: Sequence[Column],
    objective: Mapping[str, Any],
    matrix: Any,
    row_names: Sequence[str],
    row_lower: Sequence[float],
    row_upper: Sequence[float],
) -> Problem:
    """The problem with `row_lower` ≤ `matrix`·x ≤ `row_upper`.

    A row with a range becomes two rows, and a row with no limit is left out.
    """
    rows = []
    for index, (title, lower, upper) in enumerate(zip(row_names, row_lower, row_upper, strict=True)):
        sides = [("==", upper)] if lower == upper else [(">=", lower), ("<=", upper)]
        sides = [
            (sense, rhs) for sense, rhs in sides if (sense, rhs) not in ((">=", -np.inf), ("<=", np.inf))
        ]
        for sense, rhs in sides:
            rows.append(
                (index, f"{title} ({sense})" if len(sides) > 1 else title or f"row {index + 1}", sense, rhs)
            )
    constraints = []
    if rows:
        indices, titles, senses, sides_right = map(list, zip(*rows, strict=True))
        block = matrix.tocsr()[indices]
        constraints.append(
            {"coefficients": block, "sense": senses, "rhs": np.array(sides_right), "names": titles}
        )
    variables = {
        "count": len(columns),
        "names": [column.name for column in columns],
        "type": [column.type for column in columns],
        "lower": np.array([column.lower for column in columns], dtype=float),
        "upper": np.array([column.upper for column in columns], dtype=float),
    }
    return Problem(name=name, variables=variables, objectives=[objective], constraints=constraints)
