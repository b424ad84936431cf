"""MPS files, fixed or free. HiGHS reads them; what it would misread in silence is settled here."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from frpexp.core.errors import InputError, shown
from frpexp.formats.highs_reader import read_with_highs
from frpexp.formats.knapsack import base_name
from frpexp.problem import Problem

SIGN = re.compile(r"(?im)^ ?rows[ \t]*$|(?-i:^NAME\b)")
_HEADS = ("NAME", "OBJSENSE")
_SECTIONS = (*_HEADS, "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS")
_REFUSED = {
    **dict.fromkeys(("QUADOBJ", "QMATRIX", "QSECTION"), "a quadratic objective"),
    "QCMATRIX": "a quadratic constraint",
    "CSECTION": "a cone",
    "OBJNAME": "a choice among objectives",
    "SOS": "a special ordered set",
    "INDICATORS": "an indicator constraint",
}
_SENSES = {word + end: word.lower() for word in ("MAX", "MIN") for end in ("", "IMIZE", "IMISE")}
_NUMBER = re.compile(r"(?i)[-+]?((\d+(\.\d*)?|\.\d+)([ed][-+]?\d+)?|inf(inity)?)")
_DECIMAL_COMMA = re.compile(
    r"(?<!\S)(?![-+]?[1-9]\d{0,2},\d{3}(?!\d))([-+]?\d+),(\d+(?:[eE][-+]?\d+)?)(?!\S)"
)
_FIXED_NAMES = ((4, 12), (14, 22), (39, 47))


class _Card(NamedTuple):
    number: int
    section: str
    line: str


def read(text: str, path: Path) -> list[Callable[[], Problem]]:
    if not re.search(r"(?im)^[ \t]*endata\b", text):
        raise InputError(f"line {len(text.rstrip().splitlines())}: truncated: an MPS file ends with ENDATA")
    cards = list(_cards(text.replace("−", "-")))
    # PuLP states the sense in a comment only.
    sense = "max" if re.search(r"(?im)^\*SENSE: *max", text) else "min"
    spaced = any(map(_has_spaced_name, cards))
    lines, section = ["NAME"], ""
    for card in cards:
        if card.section == "OBJSENSE":
            if not (sense := _SENSES.get(card.line.strip().upper(), "")):
                raise InputError(
                    f"line {card.number}: OBJSENSE is MAX or MIN, not {shown(card.line.strip())}"
                )
        elif card.section not in ("", "NAME"):
            lines += [card.section] if card.section != section else []
            lines.append(_checked(card._replace(line=_underscored(card.line)) if spaced else card))
            section = card.section
    return [lambda: read_with_highs("\n".join([*lines, "ENDATA\n"]), ".mps", base_name(path), sense)]


def _cards(text: str) -> Iterator[_Card]:
    """The lines of data, each with its section."""
    section = ""
    for number, line in enumerate(text.split("\n"), 1):
        words = line.split()
        if not words or line.startswith("*"):
            continue
        head = words[0].upper()
        if head in _REFUSED and not line[0].isspace():
            raise InputError(f"line {number}: {_REFUSED[head]} ({head}) is not supported")
        if head == "ENDATA":
            return
        if head in _SECTIONS and (len(words) == 1 or (head in _HEADS and section in ("", *_HEADS))):
            section, line = head, " ".join(words[1:])
        if line:
            yield _Card(number, section, line)


def _has_spaced_name(card: _Card) -> bool:
    counts = {"ROWS": (1, 2), "COLUMNS": (3, 5)}.get(card.section)
    return (
        counts is not None and len(card.line.split()) not in counts and _underscored(card.line) != card.line
    )


def _underscored(line: str) -> str:
    """A line of fixed MPS without spaces in its names: HiGHS's reader of those drops some kinds of bound."""
    if any(line[gap : gap + 1].strip() for gap in (0, 3, 12, 13, 22, 23)):
        return line
    for start, end in _FIXED_NAMES:
        line = (
            line[:start]
            + re.sub(r"(?<=\S) +(?=\S)", lambda gap: "_" * len(gap[0]), line[start:end])
            + line[end:]
        )
    return line


def _checked(card: _Card) -> str:
    """A line with its keyword in capitals, and a point for a decimal comma."""
    words = (_DECIMAL_COMMA.sub(r"\1.\2", card.line) if "," in card.line else card.line).split()
    if card.section in ("ROWS", "BOUNDS"):
        words[0] = words[0].upper()
        valued = words[0] in ("UP", "LO", "FX", "LI", "UI")
        whole = len(words) in ((2,) if card.section == "ROWS" else (3, 4) if valued else (2, 3, 4))
        values = words[-1:] if valued else []
    elif "'MARKER'" in card.line.upper():
        return " " + card.line.upper()
    else:
        whole = len(words) in ((3, 5) if card.section == "COLUMNS" else (2, 3, 4, 5))
        values = words[:0:-2]
    if not whole or not all(map(_NUMBER.fullmatch, values)):
        raise InputError(
            f"line {card.number}: {shown(card.line.strip())} is not a whole line of {card.section}"
        )
    return " " + " ".join(words)
