"""The lines of an MPS file, sorted into their sections. `mps.py` gives them their meaning."""

import re
from collections import defaultdict
from typing import NamedTuple

from frpexp.core.errors import InputError, shown

SENSES = {word + end: word.lower() for word in ("MAX", "MIN") for end in ("", "IMIZE", "IMISE")}
NUMBER = re.compile(r"(?ai)[-+]?((\d+(\.\d*)?|\.\d+)([ed][-+]?\d+)?|inf(inity)?)")
UNUSED = "unused"
"""The section of the lines that stand before the model or after ENDATA."""

_DATA_SECTIONS = ("ROWS", "LAZYCONS", "USERCUTS", "COLUMNS", "RHS", "RANGES", "BOUNDS")
_SETTINGS = {"OBJSENSE": "OBJSENSE", "OBJSENS": "OBJSENSE", "OBJNAME": "OBJNAME"}
_UNSUPPORTED = {
    **dict.fromkeys(("QUADOBJ", "QMATRIX", "QSECTION"), "a quadratic objective"),
    **dict.fromkeys(("SOS", "SETS"), "a special ordered set"),
    "QCMATRIX": "a quadratic constraint",
    "CSECTION": "a cone",
    "INDICATORS": "an indicator constraint",
    "GENCONS": "a general constraint",
    "PWLOBJ": "a piecewise linear objective",
}
_FIXED_NAMES = ((4, 12), (14, 22), (39, 47))
"""The columns, from 0, of the three fields of fixed MPS that hold names."""
_FIXED_GAPS = (0, 3, 12, 13, 22, 23)
"""Columns that are blank in every data line of fixed MPS."""


class Record(NamedTuple):
    """A line of data, with its number in the file."""

    line: int
    text: str


def split_sections(text: str) -> dict[str, list[Record]]:
    """The data lines of each section. Sections may come in any order, and more than once.

    Free MPS lets data start in the first column, and lets a row or column be called `RHS` or `name`. So a
    keyword opens a section only on a line that cannot be data.
    """
    sections: dict[str, list[Record]] = defaultdict(list)
    section, named, ended = UNUSED, False, False
    for number, line in enumerate(text.split("\n"), 1):
        words = line.split()
        if not words or line[0] == "*" or (words[0] == "*" and not NUMBER.fullmatch(words[-1])):
            continue
        keyword = words[0].upper()
        if ended:
            pass
        elif len(words) == 1 and keyword in (*_DATA_SECTIONS, "ENDATA"):
            ended = keyword == "ENDATA"
            section = UNUSED if ended else keyword
            continue
        elif keyword == "NAME" and not named and section not in _DATA_SECTIONS:
            # The problem is named after its file, as in every other format.
            section, named = UNUSED, True
            continue
        elif keyword in _SETTINGS and len(words) <= 2 and (len(words) == 1 or not NUMBER.fullmatch(words[1])):
            section = _SETTINGS[keyword]
            sections[section].append(Record(number, " ".join(words[1:])))
            continue
        elif keyword in _UNSUPPORTED and not line[0].isspace() and not NUMBER.fullmatch(words[-1]):
            raise InputError(f"line {number}: {_UNSUPPORTED[keyword]} ({keyword}) is not supported")
        elif len(words) == 1 and section in _DATA_SECTIONS:
            raise InputError(
                f"line {number}: {shown(words[0])} is no section of MPS, and no line of {section}"
            )
        sections[section].append(Record(number, line))
    if not ended:
        raise InputError(f"line {len(text.rstrip().splitlines())}: truncated: an MPS file ends with ENDATA")
    return sections


def as_fixed_format(sections: dict[str, list[Record]]) -> dict[str, list[Record]] | None:
    """The sections with underscores for the spaces inside names, which only fixed MPS can have.

    Returns None if no name holds a space, or if some line does not keep to the fixed columns.
    """
    fixed = defaultdict(list, sections)
    for section in _DATA_SECTIONS:
        records = sections.get(section, [])
        if any(record.text[gap : gap + 1].strip() for record in records for gap in _FIXED_GAPS):
            return None
        fixed[section] = [Record(record.line, _underscored(record.text)) for record in records]
    return fixed if any(fixed[name] != sections.get(name, []) for name in _DATA_SECTIONS) else None


def _underscored(line: str) -> str:
    for start, end in _FIXED_NAMES:
        name = re.sub(r"(?<=\S) +(?=\S)", lambda gap: "_" * len(gap[0]), line[start:end])
        line = line[:start] + name + line[end:]
    return line
