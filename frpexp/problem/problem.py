"""The Problem."""

from collections.abc import Mapping, Sequence
from typing import Any

from frpexp.core import limits
from frpexp.core.errors import InputError, shown
from frpexp.core.keys import checked_keys, keyword
from frpexp.problem import needs, numbers, source
from frpexp.problem.constraint import Block, Constraint, parse_constraint
from frpexp.problem.decision import parse_decision
from frpexp.problem.objective import parse_objective
from frpexp.problem.variables import parse_variables

FORMAT = 1
KEYS = ("format", "name", "model", "variables", "objectives", "constraints", "decision", "best_known")


class Problem:
    """An optimisation problem. The arguments are the keys of a problem file; NumPy arrays serve as lists."""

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
        self.model = keyword(model, needs.NEEDS, "model")
        given = {"variables": variables, "objectives": objectives, "constraints": constraints}
        self._source: dict[str, Any] = source.copied(given | {"decision": decision}, None)
        self.variables = parse_variables(self._source["variables"])
        self.n = len(self.variables)
        self.objectives = [parse_objective(raw, self.n, k) for k, raw in enumerate(self._list("objectives"))]
        if not self.objectives:
            raise InputError("objectives: expected at least one")
        self.constraints: list[Constraint | Block] = []
        self.m = 0
        for index, raw in enumerate(self._list("constraints")):
            self.constraints.append(parse_constraint(raw, self.n, index, self.m))
            self.m += len(self.constraints[-1].names)
        self.decision = parse_decision(self._source["decision"], len(self.objectives))
        for index, objective in enumerate(self.objectives):
            needs.check_objective(self.model, objective, self.variables, f"objectives[{index}]")
        for index, row in enumerate(self.constraints):
            if isinstance(row, Constraint):
                needs.check_constraint(self.model, row, self.variables, f"constraints[{index}]")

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
        """The problem that a file's content describes."""
        given = {key: value for key, value in checked_keys(mapping, KEYS).items() if value is not None}
        version = given.pop("format", FORMAT)
        if str(version) not in (f"{FORMAT}", f"{FORMAT}.0"):
            raise InputError(f"format: this frpexp reads format {FORMAT}, got {shown(version)}")
        for key in ("variables", "objectives"):
            if key not in given:
                raise InputError(f"the key '{key}' is missing")
        return cls(**given)

    def to_dict(self) -> dict[str, Any]:
        """The content of its problem file, in plain lists and numbers."""
        content: dict[str, Any] = source.plain(self._content() | {"best_known": self.best_known})
        return {key: value for key, value in content.items() if value is not None}

    def changed(self, changes: Mapping[str, Any]) -> "Problem":
        """A copy with dotted paths set, such as `{"objectives.*.level": 0.7}`. It drops `best_known`."""
        return Problem.from_dict(source.changed(self._content(), changes)) if changes else self

    def _content(self) -> dict[str, Any]:
        return {"format": FORMAT, "name": self.name, "model": self.model, **self._source}

    @property
    def sense(self) -> str:
        """Whether the reported objective is maximised (`max`) or minimised (`min`)."""
        if len(self.objectives) > 1 or self.model in (
            "probability",
            "possibility_probability",
            "necessity_max",
        ):
            return "max"
        return self.objectives[0].sense

    def __repr__(self) -> str:
        return f"Problem({self.model}, n={self.n}, m={self.m}, objectives={len(self.objectives)})"
