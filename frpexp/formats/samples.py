"""A file of observations: a row for each, and a column for each variable.

Such files come from spreadsheets and price services, so they may have titles, a header, and columns that
only label the rows, such as dates. Those are left out. Everything else must be a number.
"""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from frpexp.core.arrays import Array
from frpexp.core.errors import InputError, located, shown
from frpexp.core.keys import normal_key
from frpexp.formats.arrays import read_array
from frpexp.formats.matrices import order
from frpexp.text.decoding import decode, read_bytes
from frpexp.text.numbers import is_number, parse_numbers
from frpexp.text.rows import Rows, split_rows
from frpexp.text.tables import sums_up

_LABEL_TITLE = re.compile(
    r"|#|unnamed:_0|index|id|no\.?|nr\.?|n|t|obs|observation|sample|scenario|period|time|timestamp|datetime"
    r"|day|week|month|quarter|year|(.*_)?(dates?|datum|fecha)(_.*)?"
)
"""The titles of a column that labels the rows, although it may hold numbers."""

_COMPACT_DATE = re.compile(r"(19|20)\d\d((0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])?)?")
"""2024, 202401 or 20240131."""

_DATE = re.compile(r"\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}\b.*|\d{4}[-/]\d\d|\d{4}[- ]?Q[1-4]")
_NO_VALUE = re.compile(r"(?i)|-+|—|#.*|n/?a|nan|null|none")


def read_samples(path: Path, column: str, names: Sequence[str], width: int) -> Array:
    """The observations in a CSV or .npy file, or in one `column` of a table, as a matrix.

    Args:
        path: The file.
        column: The title of the only column to read; empty for all.
        names: The variables' names. A header of just these puts the columns in their order.
        width: How many numbers an observation must have.

    Raises:
        InputError: If a cell is empty or no number, or the width is wrong. It names the line.
    """
    content = read_bytes(path)
    if column or content.startswith(b"\x93NUMPY"):
        return read_array(path, column)
    with located(path):
        rows = _split(decode(content, path), width)
        start = _first_observation(rows.cells, names)
        header = rows.cells[start - 1] if start and _is_header(rows.cells, start) else []
        body, lines = rows.cells[start:], rows.lines[start:]
        while len(body) > 1 and sums_up(body[-1], f"{path}, line {lines[len(body) - 1]}"):
            body.pop()
        length = max(map(len, [header, *body]))
        # R writes no title over its row names.
        if header and all(len(row) == len(header) + 1 for row in body) and _rises_or_is_text(body):
            header = ["", *header]
        columns = _value_columns(header, body, length, names, width)
        _check_lengths(header, body, lines, columns)
        if len(columns) != width:
            raise InputError(
                f"expected {width} column(s) of numbers, one for each variable, got {len(columns)}; "
                "a row is an observation"
            )
        matrix = _numbers(header, body, lines, columns, rows.delimiter)
        return matrix[:, order([header[j] for j in columns], names)] if header else matrix


def _split(text: str, width: int) -> Rows:
    """The cells of each line, without the empty ones at its end."""
    text = re.sub(r"(?m)^# .*", "", text)
    if width == 1 and re.fullmatch(
        r"(?:[^\W\d][^,;\t\n]*\n+)*+(?:[-+]?\d+(?:,\d+)?%?\n+)++", text.strip() + "\n"
    ):
        # One column with decimal commas has no delimiter.
        text = text.replace("\n", ";\n") + ";"
    elif not re.search(r"[,;\t|]", text):
        # No delimiter but spaces, as `numpy.savetxt` writes it.
        text = re.sub(r"(?<=\S) +(?=\S)", ";", text)
    rows = split_rows(text)
    for row in rows.cells:
        while not row[-1]:
            row.pop()
    return rows


def _first_observation(cells: list[list[str]], names: Sequence[str]) -> int:
    start = next(
        (i for i, row in enumerate(cells) if any(map(is_number, row)) or _DATE.fullmatch(row[0])), None
    )
    if start is None:
        raise InputError("the file has no numbers")
    row, below = cells[start], cells[start + 1 :]
    if not below:
        return start
    # A header may hold whole numbers, such as the codes of shares or the column numbers of pandas.
    has_codes = not any(is_number(cell) and not cell.isdecimal() for cell in row)
    has_label_title = _LABEL_TITLE.fullmatch(normal_key(row[0])) and all(each[0] for each in below)
    is_counted = len(row) > 1 and row == [str(j) for j in range(len(row))] and "." in "".join(below[0])
    is_named = bool(names) and set(names) <= set(row)
    return start + 1 if is_named or is_counted or (has_codes and has_label_title) else start


def _is_header(cells: list[list[str]], start: int) -> bool:
    """Whether the line above the observations titles their columns, and is not a title of the file."""
    return len(cells[start - 1]) > 1 or len(cells[start]) <= 2


def _rises_or_is_text(body: list[list[str]]) -> bool:
    """Whether the first column holds names of rows: text, or the count of the rows."""
    first = [row[0] for row in body]
    return not any(map(is_number, first)) or first == [str(i + 1) for i in range(len(first))]


def _value_columns(
    header: list[str], body: list[list[str]], length: int, names: Sequence[str], width: int
) -> list[int]:
    """All columns but those that label the rows."""
    variables = {name.casefold() for name in names}

    def is_label(j: int) -> bool:
        cells = [row[j] if j < len(row) else "" for row in body]
        title = header[j] if j < len(header) else None
        if title is not None and title.casefold() in variables:
            return False
        if not any(map(is_number, cells)):
            # A titled column without any value is a gap, and no label.
            return not (title and all(map(_NO_VALUE.fullmatch, cells)))
        is_titled = title is not None and bool(_LABEL_TITLE.fullmatch(normal_key(title)))
        if j == 0 and title is None and all(map(_COMPACT_DATE.fullmatch, cells)):
            # Values may look like years by chance, so years are labels only if a column is to spare.
            steps = np.diff([int(cell) for cell in cells])
            return bool(abs(np.sign(steps).sum()) == len(steps)) and (length > width or len(cells[0]) > 4)
        if j == 0 and variables and variables == {each.casefold() for each in header[1:]}:
            return True
        return is_titled and (bool(title) or j == 0) and (length > width or len(title or "") != 1)

    return [j for j in range(length) if not is_label(j)]


def _check_lengths(header: list[str], body: list[list[str]], lines: list[int], columns: list[int]) -> None:
    """Name a row that is longer than the header or than most rows, as a stray delimiter makes it."""
    usual = len(header) or int(np.median([len(row) for row in body]) + 0.5)
    for row, line in zip(body, lines, strict=False):
        if any(usual <= j < len(row) for j in columns):
            raise InputError(
                f"line {line} has {len(row)} cells, but {'the header has' if header else 'most have'} {usual}"
            )


def _numbers(
    header: list[str], body: list[list[str]], lines: list[int], columns: list[int], delimiter: str
) -> Array:
    cells = [row[j] if j < len(row) else "" for row in body for j in columns]

    def place(index: int) -> str:
        i, k = divmod(index, len(columns))
        return f"line {lines[i]}, column {shown(header[columns[k]]) if header else columns[k] + 1}"

    # Spreadsheets write semicolons exactly where the comma is the decimal mark.
    has_commas = delimiter == ";" and any("," in cell for cell in cells)
    values = parse_numbers(cells, place, lambda: {","} if has_commas else set())
    for index in np.flatnonzero(~np.isfinite(values))[:1]:
        raise InputError(f"{place(index)}: the samples have a gap; fill it in, or delete the whole row")
    return values.reshape(len(body), len(columns))
