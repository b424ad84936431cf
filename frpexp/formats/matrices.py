"""The numbers of a CSV file that is a vector or a matrix, with or without labels."""

import re
import warnings
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from frpexp.core.arrays import Array
from frpexp.core.errors import InputError, InputWarning
from frpexp.text.numbers import is_number, parse_numbers
from frpexp.text.rows import Rows, split_rows
from frpexp.text.tables import sums_up

_ONE_COLUMN = re.compile(r"(?=[^,]*,)(?:[^\W\d][^,;\t\n]*\n+)*+(?:[-+]?\d+(?:,\d+)?\n+){2,}+")
"""Lines such as `7,5` under optional titles: one column with decimal commas, or two of whole numbers."""
_FAILED_NUMBER = re.compile(r"(?i)#|\b\d|^(n/?a|nan|inf|infinity)$")
"""A cell that was meant to hold a number, such as `#N/A` or `3x`, as opposed to a label."""


def parse_matrix(text: str, path: Path, names: Sequence[str], n: int) -> Array:
    """The matrix in `text`, for a problem of `n` variables that may have `names`.

    Labels along the top and the left are left out. Where they are the variables' names, they set the order.
    """
    cells, lines, delimiter = _rows(text, path, n)
    start = _first_data_row(cells)
    while len(cells) > start + 1 and sums_up(cells[-1], f"{path}, line {lines[len(cells) - 1]}"):
        cells.pop()
    top, body, lines = cells[start - 1] if start else [], cells[start:], lines[start : len(cells)]
    for row, line in zip(body, lines, strict=True):
        if len(row) != len(body[0]):
            raise InputError(f"line {line} has {len(row)} cells, but line {lines[0]} has {len(body[0])}")
    columns = _number_columns(top, body)
    flat = [row[column] for row in body for column in columns]

    def place(index: int) -> str:
        return f"line {lines[index // len(columns)]}, column {columns[index % len(columns)] + 1}"

    commas = delimiter == ";" and any("," in cell for cell in flat)
    values = parse_numbers(flat, place, lambda: {","} if commas else set())
    if np.isnan(values).any():
        raise InputError(f"{place(int(np.isnan(values).argmax()))}: the cell has no number; write 0 for zero")
    matrix = values.reshape(len(body), len(columns))
    for column in set(range(len(body[0]))) - set(columns):
        matrix = matrix[order([row[column] for row in body], names)]
    labels = [top[column] for column in columns] if len(top) == len(body[0]) else top
    return matrix[:, order(labels, names)] if len(labels) == len(columns) else matrix


def order(labels: list[str], names: Sequence[str]) -> list[int]:
    """The positions of `names` among `labels` if they are the same words; else the order as it stands."""
    position = {label.casefold(): index for index, label in enumerate(labels)}
    wanted = [name.casefold() for name in names]
    if len(position) == len(labels) == len(wanted) and set(wanted) == set(position):
        return [position[name] for name in wanted]
    return list(range(len(labels)))


def _rows(text: str, path: Path, n: int) -> Rows:
    """The cells of `text`, which may also be separated by spaces, or be one column with decimal commas."""
    text = re.sub(r"(?m)^# .*", "", text)
    if "\t" not in text and ";" not in text and not re.search(r'(?m),(?!\d)|"|^[^ \n]*,[^ \n]*$', text):
        # No delimiter but spaces, as `numpy.savetxt` writes it.
        text = re.sub(r"(?<=\S) +(?=\S)", ";", text)
    # Two columns make sense for two variables only; else it is one column with decimal commas.
    if n != 2 and _ONE_COLUMN.fullmatch(text.strip() + "\n"):
        if not re.search(r"(?m)^[-+]?\d+$", text):
            warnings.warn(f"{path}: read as one column with decimal commas", InputWarning, stacklevel=2)
        text = text.replace("\n", ";\n") + ";"
    rows = split_rows(text)
    for row in rows.cells:
        while not row[-1]:
            row.pop()
    return rows


def _first_data_row(cells: list[list[str]]) -> int:
    """The position of the first row below the titles and labels."""
    start = next((index for index, row in enumerate(cells) if any(map(is_number, row))), None)
    if start is None:
        raise InputError("the file has no numbers")
    # An empty corner marks labels on both edges, even where they are numbers, as pandas writes them.
    if not cells[start][0] and len(cells) > start + 1 and all(row[0] for row in cells[start + 1 :]):
        return start + 1
    # Right under a header, a row such as `a,#N/A` is data with a hole, and not a second header.
    if start >= 2 and len(cells[start - 2]) == len(cells[start]) > 1:
        above = cells[start - 1]
        return start - 1 if len(above) == 1 or any(map(_FAILED_NUMBER.search, above[1:])) else start
    return start


def _number_columns(top: list[str], body: list[list[str]]) -> list[int]:
    """All but those of labels and remarks. In a single row, only the first cell can be told to be a label."""
    first = 1 if top and not top[0] else 0
    columns = [
        column
        for column in range(first, len(body[0]))
        if (column and len(body) == 1) or any(is_number(row[column]) for row in body)
    ]
    if not columns:
        raise InputError("the file has labels and no numbers")
    return columns
