"""MPS files, fixed or free. HiGHS reads them; what it would misread in silence is settled here."""

import re
from collections.abc import Callable
from pathlib import Path

from frpexp.errors import InputError, shown
from frpexp.formats.highs_reader import read_with_highs
from frpexp.formats.knapsack import base_name
from frpexp.problem import Problem

SIGN = re.compile(r"(?im)^ ?rows[ \t]*$|(?-i:^NAME\b)")
_SECTIONS = {"NAME", "OBJSENSE", "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA"}
_REFUSED = {
    **dict.fromkeys(("QUADOBJ", "QMATRIX", "QSECTION"), "a quadratic objective"),
    "QCMATRIX": "a quadratic constraint",
    "CSECTION": "a cone",
    "SOS": "a special ordered set",
    "INDICATORS": "an indicator constraint",
}
_SENSES = {word + end: word.lower() for word in ("MAX", "MIN") for end in ("", "IMIZE", "IMISE")}
_NUMBER = re.compile(r"(?i)[-+]?((\d+(\.\d*)?|\.\d+)([ed][-+]?\d+)?|inf(inity)?)")


def read(text: str, path: Path) -> list[Callable[[], Problem]]:
    if not re.search(r"(?im)^[ \t]*endata\b", text):
        raise InputError(f"line {len(text.rstrip().splitlines())}: truncated: an MPS file ends with ENDATA")
    # PuLP states the sense in a comment only.
    sense = "max" if re.search(r"(?im)^\*SENSE: *max", text) else "min"
    section, kept = "", []
    for number, line in enumerate(text.replace("−", "-").split("\n"), 1):
        words = line.split()
        if not words or line.startswith("*"):
            continue
        head = words[0].upper()
        if head in _REFUSED and (not line[0].isspace() and len(words) <= 4):
            raise InputError(f"line {number}: {_REFUSED[head]} ({head}) is not supported")
        if head in _SECTIONS and (len(words) == 1 or (head in ("NAME", "OBJSENSE") and "ROWS" not in kept)):
            section, words = head, words[1:]
            if section not in ("NAME", "OBJSENSE"):
                kept.append(section)
            if section == "ENDATA":
                break
        if words and section == "OBJSENSE":
            if (sense := _SENSES.get(words[0].upper(), "")) == "":
                raise InputError(f"line {number}: OBJSENSE is MAX or MIN, not {shown(words[0])}")
        elif words and section not in ("", "NAME"):
            kept.append(_checked(line, words, section, number))
    return [lambda: read_with_highs("\n".join(["NAME", *kept, ""]), ".mps", base_name(path), sense)]


def _checked(line: str, words: list[str], section: str, number: int) -> str:
    """A data line, with its keyword in capitals and a point for a decimal comma."""
    if "," in line:
        line = re.sub(
            r"(?<!\S)(?![-+]?[1-9]\d{0,2},\d{3}(?!\d))([-+]?\d+),(\d+(?:[eE][-+]?\d+)?)(?!\S)", r"\1.\2", line
        )
        words = line.split()
    if section in ("ROWS", "BOUNDS"):
        line = line.replace(words[0], words[0].upper(), 1)
        whole = len(words) >= 2
    else:
        whole = "'MARKER'" in words or (len(words) >= 2 and bool(_NUMBER.fullmatch(words[-1])))
    if not whole:
        raise InputError(f"line {number}: {shown(line.strip())} is not a whole line of the {section} section")
    return line
