"""Delimited text as rows of cells, whatever the delimiter."""

import csv
import io
import re
import unicodedata
from collections import Counter
from itertools import islice
from typing import NamedTuple

from frpexp.core import limits
from frpexp.core.errors import InputError
from frpexp.text.cells import unprotect

SAMPLE = 100
"""The number of rows that the delimiter and the header are judged by."""

# A comma comes last: in a tie with another delimiter, it is the decimal mark.
_DELIMITERS = "\t;|,"


class Rows(NamedTuple):
    """The rows that are not empty, the line on which each starts, and the delimiter."""

    cells: list[list[str]]
    lines: list[int]
    delimiter: str


def split_rows(text: str) -> Rows:
    """The rows of CSV text, with their cells trimmed."""
    csv.field_size_limit(limits.FILE_BYTES)
    text = unicodedata.normalize("NFC", text)
    if declared := re.match(r'"?sep=(.)"?[,;\t]*\n', text, re.IGNORECASE):
        delimiter, text = declared[1], text[declared.end() - 1 :]
        if delimiter not in _DELIMITERS:
            raise InputError(
                f"line 1: the delimiter must be a comma, a semicolon, a tab or |, not '{delimiter}'"
            )
    else:
        start = text[: 1 << 20]
        delimiter = max(_DELIMITERS, key=lambda candidate: _agreement(start, candidate))
        delimiter = delimiter if delimiter in start else ","
    # A line of our own at the end shows whether a quote has swallowed the rest of the file.
    reader = csv.reader(io.StringIO(text + "\n\0"), delimiter=delimiter, skipinitialspace=True)
    rows, lines, line = [], [], 1
    for row in reader:
        if any(cells := list(map(str.strip, row))):
            rows.append(cells)
            lines.append(line)
        line = reader.line_num + 1
    if rows[-1] != ["\0"]:
        raise InputError(f"line {lines[-1]}: a quote is not closed; is the file truncated?")
    if "'" in text:
        rows = [[unprotect(cell) if "'" in cell else cell for cell in row] for row in rows]
    return Rows(rows[:-1], lines[:-1], delimiter)


def _agreement(text: str, delimiter: str) -> int:
    """The largest number of rows that `delimiter` splits into the same number of cells, two or more."""
    rows = islice(csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True), SAMPLE)
    return max(Counter(len(row) for row in rows if len(row) > 1).values(), default=0)
