"""Where a dialogue stands: the problem as answered so far, and the rounds."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from frpexp.core.result import Result
from frpexp.dialogues.partial_problem import PartialProblem
from frpexp.dialogues.questions import Question, Steps
from frpexp.dialogues.solver import CachingSolver
from frpexp.dialogues.table import Cell, Table
from frpexp.models import Model, model_of
from frpexp.models.slacks import standings
from frpexp.problem import Problem

ALL_VARIABLES = 30
"""Beyond this many variables, the table lists only this many of those that are not 0 in every round."""


@dataclass(frozen=True, eq=False)
class Round:
    """One solve, with what the decision maker had asked for: reference levels or δ, and the levels."""

    reference: list[float] | None
    min_satisfaction: float | None
    levels: list[float | None]
    result: Result

    @property
    def ratio(self) -> float | None:
        """Δ = μ₂/μ₁. It is infinite where μ₁ is 0, as the upper level then has to ask for more."""
        grades = self.result.memberships
        if grades is None or len(grades) != 2:
            return None
        return grades[1] / grades[0] if grades[0] > 0 else math.inf


class NoFeasiblePoint(Exception):
    """The constraints, at the confidences given, leave no point."""


@dataclass
class State:
    """`changes` has every change that answers have made to the file."""

    partial: PartialProblem
    solver: CachingSolver
    changes: dict[str, Any] = field(default_factory=dict)
    rounds: list[Round] = field(default_factory=list)

    @property
    def problem(self) -> Problem:
        return self.partial.problem

    @property
    def model(self) -> Model:
        return model_of(self.problem)

    @property
    def is_two_level(self) -> bool:
        """Whether the rounds are on δ: in the two-level papers' models, or as the file asks."""
        decision = self.problem.decision
        asked = decision.min_satisfaction is not None or decision.ratio is not None
        # Flexible rows without a level have a place only in the minimum that reference levels steer.
        is_possible = len(self.problem.objectives) == 2 and not self.problem.has_open_rows
        return is_possible and (asked or self.model.dialogue.two_level)

    def set(self, changes: Mapping[str, Any]) -> None:
        self.partial = self.partial.changed(changes)
        # A key that is set again moves to the end, since the order of changes can matter.
        self.changes = {key: value for key, value in self.changes.items() if key not in changes} | dict(
            changes
        )

    def ask(self, key: str, text: str, proposed: Any, read: Callable[[Any], Any]) -> Steps[Any]:
        """Ask for the value at a place in the problem. The problem's own checks judge the answer."""

        def checked(answer: Any) -> Any:
            value = read(answer)
            self.partial.changed({key: value})
            return value

        value = yield Question(key, text, proposed, checked)
        self.set({key: value})
        return value

    def solve_round(self, changes: Mapping[str, Any]) -> Steps[Round]:
        """Solve one more round, after these changes."""
        self.set(changes)
        decision = self.problem.decision
        reference = decision.reference.tolist() if decision.min_satisfaction is None else None
        levels = [objective.level for objective in self.problem.objectives]
        result = self.solver.decide(self.problem, self.changes, len(self.rounds))
        self.rounds.append(Round(reference, decision.min_satisfaction, levels, result))
        yield self.table()
        if result.message:
            yield result.message
        return self.rounds[-1]

    def table(self) -> Table:
        """A column a round, as in Table I of Sakawa et al. and Table III of Kato and Sakawa."""
        names = [objective.name for objective in self.problem.objectives]
        results = [each.result for each in self.rounds]
        rows: list[list[Cell]] = []

        def add(label: str, lists: list[Any]) -> None:
            for index, name in enumerate(names if any(lists) else ()):
                rows.append([f"{label} {name}", *(each[index] if each else None for each in lists)])

        if self.is_two_level:
            floors = [each.min_satisfaction for each in self.rounds]
            rows.append(["δ", *("maximin" if floor is None else floor for floor in floors)])
        elif len(names) > 1:
            add("reference", [each.reference for each in self.rounds])
        if self.model.dialogue.adjusts_levels:
            add("level", [each.levels for each in self.rounds])
        add("membership", [result.memberships for result in results])
        rows += self._flexible_rows(results)
        add(self.model.criterion_name, [result.criteria for result in results])
        if self.is_two_level:
            rows.append(["Δ", *(result.ratio for result in results)])
        rows += self._variable_rows(results)
        rows.append(["status", *(result.status for result in results)])
        return Table(["round", *(str(number + 1) for number in range(len(results)))], rows)

    def _flexible_rows(self, results: list[Result]) -> list[list[Cell]]:
        """The membership of each flexible row, where those take part in the decision."""
        if not self.problem.has_open_rows or all(result.x is None for result in results):
            return []
        found = [None if result.x is None else standings(self.problem, result.x) for result in results]
        return [
            [f"membership {row.name}", *(None if each is None else each[index].membership for each in found)]
            for index, row in enumerate(next(filter(None, found)))
            if row.membership is not None
        ]

    def _variable_rows(self, results: list[Result]) -> list[list[Cell]]:
        variables = self.problem.variables
        rows: list[list[Cell]] = []
        for j, name in enumerate(variables.names):
            values = [None if result.x is None else float(result.x[j]) for result in results]
            if len(variables) <= ALL_VARIABLES or any(values):
                rows.append([f"{name} ({variables.owners[j]})" if variables.owners else name, *values])
        hidden = len(variables) - min(len(rows), ALL_VARIABLES)
        return rows[:ALL_VARIABLES] + ([[f"({hidden} more)", *[None] * len(results)]] if hidden else [])
