"""A question, and the reading of answers as people type them."""

import math
import re
from collections.abc import Callable, Generator, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

from frpexp.core.errors import InputError, shown
from frpexp.dialogues.table import Table, cell_text
from frpexp.problem import numbers, source
from frpexp.text.documents import parse_document

Returned = TypeVar("Returned")


@dataclass(frozen=True)
class Question:
    """`key` is the place in the problem that the answer fills, or `next` between rounds.

    `read` turns an answer, typed or not, into plain data, and raises InputError on a mistake.
    """

    key: str
    text: str
    proposed: Any
    read: Callable[[Any], Any] = field(repr=False)

    def __str__(self) -> str:
        return f"{cell_text(self.text)} [{as_typed(self.proposed)}]"


Note = str | Table
Steps = Generator[Note | Question, Any, Returned]
"""A part of a procedure: it yields what to show and what to ask, and is sent each answer."""


def as_typed(answer: Any) -> str:
    """An answer as one would type it."""
    if isinstance(answer, Mapping):
        return as_typed(list(answer.values()))
    return " ".join(map(as_typed, answer)) if isinstance(answer, list) else cell_text(answer)


def read_numbers(answer: Any, counts: tuple[int, ...]) -> list[float]:
    """A list of one of these lengths, from numbers or from text such as `1, 0.8, 70%`."""
    if isinstance(answer, str):
        items: list[Any] = _words(answer)
    else:
        items = list(answer) if numbers.is_list(answer) else [answer]
    values = [_number(item) for item in items]
    if len(values) not in counts:
        wanted = "one number" if counts == (1,) else f"{' or '.join(map(str, counts))} numbers"
        hint = "; write decimals with a point" if re.search(r"\d,\d", str(answer)) and len(items) > 1 else ""
        raise InputError(f"expected {wanted}, got {len(values)}{hint}")
    return values


def read_number(answer: Any) -> float:
    return read_numbers(answer, (1,))[0]


def read_goal(answer: Any) -> Any:
    """`zero one`, `zero one half`, or a goal as the problem file has it."""
    if isinstance(answer, str) and answer.lstrip().startswith("{"):
        answer = parse_document(answer)
    if isinstance(answer, Mapping):
        return source.plain(source.copied(answer, None))
    return dict(zip(("zero", "one", "half"), read_numbers(answer, (2, 3)), strict=False))


def _words(text: str) -> list[str]:
    if re.search(r"\d,\d", text) and re.search(r"[\d%][\s;]+[-+.\d]", text):
        # `0,5 1` could be three numbers or two, and a guess would go unnoticed.
        raise InputError(f"cannot tell the numbers of {shown(text)} apart; write decimals with a point")
    return [word for word in re.split(r"[\s,;]+", text.strip().strip("[]()").replace("−", "-")) if word]


def _number(item: Any) -> float:
    is_percent = isinstance(item, str) and item.endswith("%")
    try:
        value = math.nan if isinstance(item, bool) else float(item[:-1] if is_percent else item)
    except (TypeError, ValueError, OverflowError):
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"expected a number, got {shown(item)}")
    return round(value / 100, 14) if is_percent else value
