"""The Problem: what its author wrote, checked, and open to change by dotted paths."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from frpexp.core import limits
from frpexp.core.errors import InputError, shown
from frpexp.core.keys import checked_keys, keyword
from frpexp.problem import numbers, source
from frpexp.problem.constraint import Block, Constraint, parse_constraint
from frpexp.problem.decision import parse_decision
from frpexp.problem.objective import parse_objective
from frpexp.problem.quantity import Quantity
from frpexp.problem.rules import model_rules
from frpexp.problem.variables import Variables, parse_variables

FORMAT = 1
KEYS = ("format", "name", "model", "variables", "objectives", "constraints", "decision", "best_known")


class Problem:
    """An optimisation problem with linear objectives and constraints, whose numbers may be uncertain.

    The arguments are the keys of a problem file. NumPy arrays serve as lists, and a SciPy sparse matrix as
    the coefficients of a block of constraints.

    Args:
        variables: Their `count` or `names`, and optionally `type`, `lower`, `upper` and `owner`.
        objectives: For each, its `sense` and `coefficients`, and the keys that the model needs.
        constraints: For each, its `coefficients`, `sense` and `rhs`, and how it holds if it is uncertain.
        model: The name of the model that turns each objective into a deterministic criterion.
        decision: How several objectives become one: `reference` levels, or `min_satisfaction`.
        name: A name for tables and messages.
        best_known: The best objective value known.

    Attributes:
        n: The number of variables.
        m: The number of constraints, with each row of a block counted.

    Raises:
        InputError: If anything is missing, malformed or of no use to the model. The message names the place.

    Example:
        >>> problem = frpexp.Problem(
        ...     variables={"count": 2, "type": "integer"},
        ...     objectives=[{"sense": "max", "coefficients": [3, 2]}],
        ...     constraints=[{"coefficients": [2, 1], "rhs": 5}],
        ... )
        >>> frpexp.solve(problem).objective
        10.0
    """

    def __init__(
        self,
        *,
        variables: Mapping[str, Any],
        objectives: Sequence[Mapping[str, Any]],
        constraints: Sequence[Mapping[str, Any]] = (),
        model: str = "linear",
        decision: Mapping[str, Any] | None = None,
        name: str | None = None,
        best_known: float | None = None,
    ) -> None:
        self.name = None if name is None else numbers.text(name, "name")
        self.best_known = None if best_known is None else numbers.number(best_known, "best_known")
        self.model = keyword(model, model_rules(), "model")
        rules = model_rules()[self.model]
        given = {"variables": variables, "objectives": objectives, "constraints": constraints}
        self._source: dict[str, Any] = source.copied(given | {"decision": decision}, None)
        self.variables = parse_variables(self._source["variables"])
        self.n = len(self.variables)
        # A goal that is on the criterion, such as a variance, points the way that the criterion is better.
        goal_sense = rules.sense if rules.goal_key == "goal" else None
        self.objectives = [
            parse_objective(raw, self.n, k, goal_sense) for k, raw in enumerate(self._list("objectives"))
        ]
        if not self.objectives:
            raise InputError("objectives: expected at least one")
        self.constraints: list[Constraint | Block] = []
        self.m = 0
        for index, raw in enumerate(self._list("constraints")):
            self.constraints.append(parse_constraint(raw, self.n, index, self.m))
            self.m += len(self.constraints[-1].names)
        self.decision = parse_decision(self._source["decision"], len(self.objectives))
        self._check_against_each_other()

    def _check_against_each_other(self) -> None:
        """What no entry shows by itself: whether it suits the model, the variables and the decision."""
        rules = model_rules()[self.model]
        for index, objective in enumerate(self.objectives):
            place = f"objectives[{index}]"
            rules.check_objective(objective, place)
            _check_spreads(objective.coefficients, self.variables, f"{place}.coefficients")
        for index, row in enumerate(self.constraints):
            place = f"constraints[{index}]"
            if isinstance(row, Constraint):
                rules.check_constraint(row, place)
                _check_spreads(row.coefficients, self.variables, f"{place}.coefficients")
            if self.decision.min_satisfaction is not None and _is_open(row):
                raise InputError(f"{place}: under 'min_satisfaction', a 'tolerance' needs the key 'level'")

    def _list(self, key: str) -> list[Any]:
        items = self._source[key]
        if isinstance(items, Mapping) and "coefficients" in items:
            items = self._source[key] = [items]
        if not isinstance(items, list):
            raise InputError(f"{key}: expected a list, got {shown(items)}")
        if len(items) * self.n > limits.DENSE_ENTRIES:
            raise InputError(
                f"{key}: {len(items):,} entries of {self.n:,} coefficients pass the limit of "
                f"{limits.DENSE_ENTRIES:,} dense numbers; write the rows as one sparse block"
            )
        return items

    @classmethod
    def from_dict(cls, mapping: Any) -> "Problem":
        """The problem that a file's content describes.

        Args:
            mapping: The keys of a problem file, in any letter case.

        Returns:
            The checked problem.

        Raises:
            InputError: If a key is unknown or missing, or a value is wrong.

        Example:
            >>> content = {"variables": {"count": 1}, "objectives": [{"sense": "min", "coefficients": [2]}]}
            >>> frpexp.Problem.from_dict(content)
            Problem(linear, n=1, m=0, objectives=1)
        """
        given = {key: value for key, value in checked_keys(mapping, KEYS).items() if value is not None}
        version = given.pop("format", FORMAT)
        if str(version) not in (f"{FORMAT}", f"{FORMAT}.0"):
            raise InputError(f"format: this frpexp reads format {FORMAT}, got {shown(version)}")
        for key in ("variables", "objectives"):
            if key not in given:
                raise InputError(f"the key '{key}' is missing")
        return cls(**given)

    def to_dict(self) -> dict[str, Any]:
        """The content of its problem file.

        Returns:
            Plain mappings, lists and numbers, from which `from_dict` makes the same problem.

        Example:
            >>> cost = {"sense": "min", "coefficients": [2]}
            >>> problem = frpexp.Problem(variables={"count": 1}, objectives=[cost])
            >>> problem.to_dict()["objectives"]
            [{'sense': 'min', 'coefficients': [2]}]
        """
        content: dict[str, Any] = source.plain(self._content() | {"best_known": self.best_known})
        return {key: value for key, value in content.items() if value is not None}

    def changed(self, changes: Mapping[str, Any]) -> "Problem":
        """A copy with some keys set, as `--set` sets them.

        Args:
            changes: Values by their dotted paths. A step is a key, an index from 0, a name, or `*` for all
                items of a list. None removes a key.

        Returns:
            The changed problem, without `best_known`, which held for the old one.

        Raises:
            InputError: If a path leads nowhere, or the changed problem is not valid.

        Example:
            >>> cost = {"sense": "min", "coefficients": [2]}
            >>> problem = frpexp.Problem(variables={"count": 1}, objectives=[cost])
            >>> problem.changed({"objectives.*.sense": "max"}).sense
            'max'
        """
        return Problem.from_dict(source.changed(self._content(), changes)) if changes else self

    def _content(self) -> dict[str, Any]:
        return {"format": FORMAT, "name": self.name, "model": self.model, **self._source}

    @property
    def has_open_rows(self) -> bool:
        """Whether a flexible row states no level, so that its membership is to be maximised."""
        return any(map(_is_open, self.constraints))

    @property
    def maximises_membership(self) -> bool:
        """Whether the reported objective is a membership, and not the criterion of a single objective."""
        return len(self.objectives) > 1 or self.has_open_rows

    @property
    def sense(self) -> str:
        """Whether the reported objective is maximised (`max`) or minimised (`min`)."""
        if self.maximises_membership:
            return "max"
        return model_rules()[self.model].sense or self.objectives[0].sense

    def __repr__(self) -> str:
        return f"Problem({self.model}, n={self.n}, m={self.m}, objectives={len(self.objectives)})"


def _is_open(row: Constraint | Block) -> bool:
    return row.tolerance is not None and row.level is None


def _check_spreads(quantity: Quantity, variables: Variables, place: str) -> None:
    """A negative multiple of a fuzzy number swaps its two sides, which no linear form could follow."""
    widths = quantity.left + quantity.right + quantity.core_radius
    for j in np.flatnonzero((widths > 0) & (variables.lower < 0))[:1]:
        raise InputError(
            f"{place}: a spread multiplies {variables.names[j]}, which must then be non-negative; "
            f"its lower bound is {variables.lower[j]:g}"
        )
    if quantity.factor is not None:
        _check_spreads(quantity.factor, variables, f"{place}.factor")
