"""A saved dialogue: one YAML file with the answers, the rounds and the problem itself."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from frpexp.core.arrays import Array
from frpexp.core.errors import InputError, located, shown
from frpexp.core.keys import checked_keys
from frpexp.core.parameters import check_value
from frpexp.core.tolerances import equal, equal_unitless
from frpexp.dialogues.partial_problem import PartialProblem, Source
from frpexp.dialogues.procedures import DONE, NEXT
from frpexp.dialogues.solver import CachingSolver
from frpexp.dialogues.state import Round
from frpexp.formats.writing import yaml_text
from frpexp.models.build import undecided_program
from frpexp.problem import Problem, source
from frpexp.program.criteria import Criterion
from frpexp.text.documents import read_document

FORMAT = 1
_OPTIONS = {"method": str, "parameters": dict[str, Any], "time_limit": float | str, "seed": int}


@dataclass(frozen=True)
class SavedDialogue:
    """`options` are keyword arguments of Dialogue. A file written by hand needs only `answers`."""

    problem: Source | None
    options: dict[str, Any]
    answers: list[tuple[str, Any]]
    rounds: list[Mapping[str, Any]]

    @property
    def open_answers(self) -> list[tuple[str, Any]]:
        """The answers without a final `done`, so that more rounds can follow."""
        return self.answers[:-1] if self.answers[-1:] == [(NEXT, DONE)] else self.answers

    def own_problem(self) -> Source:
        if self.problem is None:
            raise InputError("the key 'problem' is missing; add it, or name the problem file in the command")
        return self.problem


def read_dialogue(path: str | os.PathLike[str]) -> SavedDialogue:
    with located(path):
        document = read_document(Path(path))
        if not isinstance(document, dict) or "answers" not in map(str.lower, document):
            raise InputError("not a saved dialogue: it has no key 'answers'")
        given = checked_keys(document, ("format", *_OPTIONS, "answers", "rounds", "problem"))
        given = {key: value for key, value in given.items() if value is not None}
        if given.get("format", FORMAT) != FORMAT:
            raise InputError(f"format: this frpexp reads format {FORMAT}, got {shown(given['format'])}")
        problem = check_value(given.get("problem"), str | dict[str, Any] | None, "problem")
        answers = check_value(given.get("answers", []), list[Any], "answers")
        return SavedDialogue(
            Path(path).parent / problem if isinstance(problem, str) else problem,
            {key: check_value(given[key], kind, key) for key, kind in _OPTIONS.items() if key in given},
            [_answer(entry, f"answers[{number}]") for number, entry in enumerate(answers)],
            check_value(given.get("rounds", []), list[dict[str, Any]], "rounds"),
        )


def write_dialogue(
    path: Path,
    start: PartialProblem,
    solver: CachingSolver,
    answers: Sequence[tuple[str, Any]],
    rounds: Sequence[Round],
) -> None:
    """Replace the file in one step, so that an interruption leaves the one before."""
    document = {
        "format": FORMAT,
        "method": solver.target,
        "parameters": solver.parameters,
        "time_limit": solver.time_limit,
        "seed": solver.seed,
        "answers": [{key: value} for key, value in answers],
        "rounds": [*map(round_document, rounds), *solver.saved[len(rounds) :]],
        "problem": start.content,
    }
    temporary = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        temporary.write_text(yaml_text(_listed(source.plain(document))), encoding="utf-8")
        temporary.replace(path)
    except OSError as error:
        raise InputError(f"{path}: cannot save the dialogue: {error.strerror}") from None
    finally:
        if temporary.exists():
            temporary.unlink()


def round_document(each: Round) -> dict[str, Any]:
    """A round in plain data."""
    asked = {"reference": each.reference, "min_satisfaction": each.min_satisfaction, "levels": each.levels}
    found = ("status", "objective", "bound", "criteria", "memberships", "ratio", "x")
    return asked | {key: getattr(each.result, key) for key in found}


def differences(record: SavedDialogue, problem: Problem, rounds: Sequence[Round]) -> str:
    """The numbers of the rounds whose criteria are not the saved ones, as a list in words."""
    criteria, numbers = undecided_program(problem).criteria, []
    for number, (saved, each) in enumerate(zip(record.rounds, rounds, strict=False), 1):
        then = check_value(saved.get("criteria") or [], list[float], f"rounds[{number - 1}].criteria")
        now, x = each.result.criteria or [], each.result.x
        if len(then) != len(now) or (
            x is not None and not all(map(partial(_is_same, x), criteria, then, now))
        ):
            numbers.append(str(number))
    return ", ".join(numbers)


def _is_same(x: Array, criterion: Criterion, then: float, now: float) -> bool:
    terms = float(criterion.terms(x))
    # A probability or a degree has no terms, and no unit.
    return bool(equal(then, now, abs(criterion.value_of(terms))) if terms else equal_unitless(then, now))


def _answer(entry: Any, place: str) -> tuple[str, Any]:
    if not isinstance(entry, dict) or len(entry) != 1:
        raise InputError(
            f"{place}: expected one question with its answer, such as `next: 0.7`, got {shown(entry)}"
        )
    return next(iter(entry.items()))


def _listed(value: Any) -> Any:
    """A method's parameters may hold tuples and paths, which YAML does not."""
    if isinstance(value, dict):
        return {key: _listed(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_listed(item) for item in value]
    return value if isinstance(value, str | int | float | None) else str(value)
