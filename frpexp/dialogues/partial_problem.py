"""A problem that may still lack the targets, goals, levels and confidences that a dialogue asks for."""

import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from frpexp.core.errors import InputError
from frpexp.core.keys import normal_key
from frpexp.formats import read_problem
from frpexp.formats.problem_file import read_mapping, with_files_read
from frpexp.models import all_models, model_of
from frpexp.problem import Problem, numbers, source
from frpexp.problem.constraint import Constraint

Source = Problem | Mapping[str, Any] | str | os.PathLike[str]

# What a dialogue proposes where the file is silent. Until the answer comes, they serve as placeholders.
PROPOSED_CONFIDENCE = 0.9
PROPOSED_PROBABILITY_GOAL = {"zero": 0.6, "one": 0.95}
PROPOSED_LEVEL = 0.6
_PLACEHOLDERS = {
    "confidence": PROPOSED_CONFIDENCE,
    "target": 0,
    "goal": {"zero": 0, "one": 0},
    "probability_goal": PROPOSED_PROBABILITY_GOAL,
}


class PartialProblem:
    """`content` is what has been given. `problem` has placeholders for the rest, so it is checked in full."""

    def __init__(self, content: Any) -> None:
        self.content = source.copied(content, None)
        for key in ("objectives", "constraints") if isinstance(self.content, dict) else ():
            if isinstance(self.content.get(key), dict) and "coefficients" in self.content[key]:
                self.content[key] = [self.content[key]]
        self.problem = Problem.from_dict(_with_placeholders(self.content))

    def changed(self, changes: Mapping[str, Any]) -> "PartialProblem":
        return PartialProblem(source.changed(self.content, changes)) if changes else self

    def lacks(self, index: int, key: str) -> bool:
        """Whether objective `index` has no `key` yet."""
        return self.content["objectives"][index].get(key) is None

    def rows_without_confidence(self) -> list[tuple[int, str]]:
        """The place and name of each chance constraint that still needs one."""
        return [
            (index, row.name)
            for index, row in enumerate(self.problem.constraints)
            if isinstance(row, Constraint) and model_of(self.problem).is_chance_constraint(row)
            if self.content["constraints"][index].get("confidence") is None
        ]

    def rows_without_level(self) -> list[tuple[int, Constraint]]:
        """The place of each fuzzy row whose measure still needs one, and the row."""
        return [
            (index, row)
            for index, row in enumerate(self.problem.constraints)
            if isinstance(row, Constraint) and row.measure != "mean"
            if self.content["constraints"][index].get("level") is None
        ]


def open_partial_problem(problem: Source, changes: Mapping[str, Any], index: int | None) -> PartialProblem:
    """The partial problem of a problem, of a problem file's content or of a file, with `changes` set."""
    if isinstance(problem, Problem):
        content: Any = problem.to_dict()
    elif isinstance(problem, Mapping):
        content = problem
    else:
        content = None if index else read_mapping(Path(problem))
        content = read_problem(os.fspath(problem), index).to_dict() if content is None else content
    if changes and isinstance(content, Mapping):
        # Set before anything is checked: a change of model decides what is missing.
        content = source.changed(
            source.copied(content, None), with_files_read(changes, content) | {"best_known": None}
        )
    return PartialProblem(content)


def _with_placeholders(content: Any) -> Any:
    """What is malformed is left as it is, for Problem to name."""
    if not isinstance(content, dict):
        return content
    model = all_models().get(normal_key(content.get("model")))
    needs = () if model is None else model.needs
    filled = dict(content)
    if isinstance(content.get("objectives"), list):
        filled["objectives"] = [_filled(item, needs) for item in content["objectives"]]
    if isinstance(content.get("constraints"), list):
        filled["constraints"] = [_filled(item, _row_needs(item)) for item in content["constraints"]]
    return filled


def _row_needs(row: Any) -> tuple[str, ...]:
    has_measure = isinstance(row, dict) and normal_key(row.get("measure") or "mean") != "mean"
    return ("confidence", "level") if has_measure else ("confidence",)


def _filled(item: Any, keys: tuple[str, ...]) -> Any:
    if not isinstance(item, dict):
        return item
    missing = [key for key in keys if item.get(key) is None]
    return item | {
        key: _proposed_level(item, keys) if key == "level" else _PLACEHOLDERS[key] for key in missing
    }


def _proposed_level(item: dict[str, Any], needs: tuple[str, ...]) -> float:
    """A level that the objective's goal reaches, although a broken line may stop short of 0 and 1."""
    if item.get("sense") in ("==", "="):
        # Above one half, credibility would ask for the necessity of an equality.
        return 0.5
    goal = item.get("goal" if "goal" in needs else "probability_goal")
    with suppress(InputError, ValueError, KeyError, TypeError):
        grades = numbers.dense_matrix(goal["points"], 2, "")[:, 1]  # type: ignore[index]
        if not grades.min() < PROPOSED_LEVEL <= grades.max() and 0 < grades.max() <= 1:
            return float(grades.max())
    return PROPOSED_LEVEL
