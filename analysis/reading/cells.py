"""The cells of a table of results: names, numbers, and the words and marks that stand among numbers."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from frpexp.analysis.reading.notes import Notes
from frpexp.analysis.reading.statuses import status_of
from frpexp.analysis.wording import listed
from frpexp.core import statuses
from frpexp.core.arrays import Array
from frpexp.core.errors import InputError
from frpexp.text.numbers import is_number
from frpexp.text.tables import Table

_DECORATION = re.compile(r"^\*+|\s*(\*+|[†‡]|(±|\+/-).*)$")
"""The marks of a printed table: an asterisk or a dagger, or a spread after the mean."""

_SUMMARY = re.compile(
    r"((grand|overall|shifted|geometric|geom?\.?|arithmetic|arith\.?)[ _]?)*"
    r"(totals?|sum|averages?|avg\.?|means?|gmean|sgm|median|std\.?|solved|wins)(?P<rest>:|[ (].*)?"
    r"|(#|no\.? |number )\s*(of )?(solved|best|opt\w*|wins|hits|instances|time.?outs|bks)\b.*",
    re.IGNORECASE,
)
_OF_WHAT = re.compile(
    r"[ :(.%)]*((time|gap|dev|deviation|value|cost|rank|solved|wins|all)s?[ :(.%s)]*)?", re.IGNORECASE
)
_CLOSING = re.compile(
    r"(min(imum)?|max(imum)?|best|worst|count|ranks?|all|overall|sd|par-?\d+|p-value):?", re.I
)
"""These could name an instance, so they mark a summary only below all the instances."""


class Values(NamedTuple):
    """A column's numbers, NaN where there is none, and the status that each cell spells, if any."""

    numbers: Array
    statuses: list[str]


def place_of(table: Table, row: int, column: int) -> str:
    """A cell, for a message."""
    return f"{table.path}, line {table.lines[row]}, column '{table.header[column] or column + 1}'"


def values_in(table: Table, column: int) -> Values:
    """A column of results, in which `timeout` or `>3600` may stand for a number and `754*` is 754."""
    cells = table.texts(column)
    try:
        return Values(table.numbers(column), [""] * len(cells))
    except InputError:
        words = {cell: _status_in(cell) for cell in set(cells)}
    plain = ["" if words[cell] else _DECORATION.sub("", cell) for cell in cells]
    rows = [[*row[:column], cell, *row[column + 1 :]] for row, cell in zip(table.rows, plain, strict=True)]
    return Values(replace(table, rows=rows).numbers(column), [words[cell] for cell in cells])


def _status_in(cell: str) -> str:
    if cell[:1] in (">", "≥") and is_number(cell[1:].strip(" sh")):
        return statuses.TIMEOUT
    return "" if is_number(cell) else status_of(cell) or ""


def refuse_valueless(table: Table, column: int, words: Sequence[str]) -> None:
    """Refuse a word of success in place of a number: counting it as a failure would reverse the result."""
    for row, word in enumerate(words):
        if word in (statuses.OPTIMAL, statuses.SOLVED, statuses.FEASIBLE):
            raise InputError(
                f"{place_of(table, row, column)}: '{table.rows[row][column]}' does not say which value was "
                "reached; write the number (0 for a gap), or give a wide table a column 'optimum'"
            )


def has_numbers(cells: Sequence[str]) -> bool:
    """Whether some cell is a number, or begins like one."""
    return any(cell[:1].isdigit() or is_number(_DECORATION.sub("", cell)) for cell in set(cells))


def on_one_scale(table: Table, columns: dict[int, Array], notes: Notes) -> dict[int, Array]:
    """The numbers of columns that are compared, with a bare number among percentages taken as one too."""
    signed = {column: np.array([cell.endswith("%") for cell in table.texts(column)]) for column in columns}
    bare = {column: ~signed[column] & (np.nan_to_num(columns[column]) != 0) for column in columns}
    examples = [
        next(((int(m.argmax()), c) for c, m in kind.items() if m.any()), None) for kind in (bare, signed)
    ]
    if examples[0] is None or examples[1] is None:
        return columns
    (row, column), (other_row, other_column) = examples[0], examples[1]
    cell = table.rows[row][column]
    notes.warn(
        f"{place_of(table, row, column)}: '{cell}' has no percent sign, but "
        f"'{table.rows[other_row][other_column]}' on line {table.lines[other_row]} has; it is read as "
        f"{cell}%, and so are all bare numbers. Write every cell with the sign, or none"
    )
    return {column: np.where(bare[column], values / 100, values) for column, values in columns.items()}


def without_summaries(table: Table, label: int | None, notes: Notes) -> Table:
    """`table` without the rows that sum up others, and without footnotes.

    `label` is the instances' column.
    """
    if label is None:
        return table
    names = [row[label] or next(filter(None, row), "") for row in table.rows]
    matches = {name: _SUMMARY.fullmatch(name) for name in set(names)}
    # Where most names begin like `total 12`, that is what the instances are called.
    rare = 2 * sum(matches[name] is not None for name in names) < len(names)
    sums = [
        (match := matches[name]) is not None and (rare or _OF_WHAT.fullmatch(match["rest"] or "") is not None)
        for name in names
    ]
    remarks = [
        sum(map(bool, row)) == 1 and _is_prose(name) for row, name in zip(table.rows, names, strict=True)
    ]
    for row in reversed(range(1, len(names))):
        if not (sums[row] or remarks[row] or _CLOSING.fullmatch(names[row])):
            break
        sums[row] = not remarks[row]
    kept = [row for row in range(len(names)) if not (sums[row] or remarks[row])]
    if len(kept) == len(names):
        return table
    if not kept:
        raise InputError(f"{table.path}: every row is a summary of others; expected a row for each instance")
    left = [
        f"'{names[row]}' (line {table.lines[row]})" for row in range(len(names)) if sums[row] or remarks[row]
    ]
    notes.warn(f"{table.path}: left out as summaries or remarks, and no instances: {listed(left, 8)}")
    return replace(table, rows=[table.rows[row] for row in kept], lines=[table.lines[row] for row in kept])


def _is_prose(text: str) -> bool:
    return len(text.split()) > 3 or bool(
        re.match(r"[*†‡]|(notes?|source|table)\b|(set|class|group|family) ", text, re.IGNORECASE)
    )


def labels_in(table: Table, column: int, notes: Notes) -> list[str]:
    """A column of names, none of them empty."""
    labels = table.texts(column)
    if "" in labels:
        line = table.lines[labels.index("")]
        raise InputError(f"{table.path}, line {line}: column '{table.header[column] or column + 1}' is empty")
    spellings: dict[str, str] = {}
    for label in dict.fromkeys(labels):
        first = spellings.setdefault(unicodedata.normalize("NFKC", label).casefold().rstrip("."), label)
        if first != label:
            line = table.lines[labels.index(label)]
            notes.warn(f"{table.path}, line {line}: '{label}' is taken to differ from '{first}'; check that")
            break
    return labels


def numbers_or_texts(table: Table, column: int) -> Array | list[str]:
    """A column that nothing depends on: numbers if it holds only those, else its text."""
    try:
        return table.numbers(column)
    except InputError:
        return table.texts(column)
