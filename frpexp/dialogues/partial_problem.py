"""A problem that may still lack the targets, goals, levels and confidences that a dialogue asks for."""

import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from frpexp.core.errors import InputError
from frpexp.core.keys import normal_key
from frpexp.formats import read_problem
from frpexp.formats.problem_file import read_mapping
from frpexp.models import all_models, model_of
from frpexp.problem import Problem, numbers, source
from frpexp.problem.constraint import Constraint

Source = Problem | Mapping[str, Any] | str | os.PathLike[str]

USUAL_CONFIDENCE = 0.9
USUAL_PROBABILITY_GOAL = {"zero": 0.6, "one": 0.95}
_USUAL_LEVEL = 0.6
_STAND_INS = {
    "confidence": USUAL_CONFIDENCE,
    "target": 0,
    "goal": {"zero": 0, "one": 0},
    "probability_goal": USUAL_PROBABILITY_GOAL,
}


class Draft:
    """`content` is what has been said. `problem` has stand-ins for the rest, so it is checked in full."""

    def __init__(self, content: Any) -> None:
        self.content = source.copied(content, None)
        for key in ("objectives", "constraints") if isinstance(self.content, dict) else ():
            if isinstance(self.content.get(key), dict) and "coefficients" in self.content[key]:
                self.content[key] = [self.content[key]]
        self.problem = Problem.from_dict(_with_stand_ins(self.content))

    def changed(self, changes: Mapping[str, Any]) -> "Draft":
        return Draft(source.changed(self.content, changes)) if changes else self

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


def open_draft(problem: Source, changes: Mapping[str, Any], index: int | None) -> Draft:
    """The draft of a problem, of a problem file's content or of a file, with `changes` set."""
    if isinstance(problem, Problem):
        content: Any = problem.to_dict()
    elif isinstance(problem, Mapping):
        content = problem
    else:
        content = None if index else read_mapping(Path(problem))
        content = read_problem(os.fspath(problem), index).to_dict() if content is None else content
    if changes and isinstance(content, Mapping):
        # Set before anything is checked: a change of model decides what is missing.
        content = source.changed(source.copied(content, None), {**changes, "best_known": None})
    return Draft(content)


def _with_stand_ins(content: Any) -> Any:
    """What is malformed is left as it is, for Problem to name."""
    if not isinstance(content, dict):
        return content
    model = all_models().get(normal_key(content.get("model")))
    needs = () if model is None else model.needs
    filled = dict(content)
    for section, keys in (("objectives", needs), ("constraints", ("confidence",))):
        if isinstance(content.get(section), list):
            filled[section] = [_filled(item, keys) for item in content[section]]
    return filled


def _filled(item: Any, keys: tuple[str, ...]) -> Any:
    if not isinstance(item, dict):
        return item
    missing = [key for key in keys if item.get(key) is None]
    return item | {key: _usual_level(item, keys) if key == "level" else _STAND_INS[key] for key in missing}


def _usual_level(objective: dict[str, Any], needs: tuple[str, ...]) -> float:
    """A level that the objective's goal reaches, although a broken line may stop short of 0 and 1."""
    goal = objective.get("goal" if "goal" in needs else "probability_goal")
    with suppress(InputError, ValueError, KeyError, TypeError):
        grades = numbers.dense_matrix(goal["points"], 2, "")[:, 1]  # type: ignore[index]
        if not grades.min() < _USUAL_LEVEL <= grades.max() and 0 < grades.max() <= 1:
            return float(grades.max())
    return _USUAL_LEVEL
