"""Vectors and matrices in the CSV and .npy files that a problem file names."""

import io
import math
import os
import re
import unicodedata
import warnings
from collections.abc import Sequence
from pathlib import Path
from tokenize import TokenError

import numpy as np
from numpy.typing import NDArray

from frpexp import limits
from frpexp.errors import InputError, InputWarning, located, shown
from frpexp.text.decoding import decode, read_bytes
from frpexp.text.numbers import is_number, parse_numbers
from frpexp.text.rows import Rows, split_rows
from frpexp.text.tables import read_table

_ONE_COLUMN = re.compile(r"(?=[^,]*,)(?:[^\W\d][^,;\t\n]*\n+)*+(?:[-+]?\d+(?:,\d+)?\n+){2,}+")


def find_array(reference: str, folder: Path) -> tuple[Path, str]:
    """The file that `NAME` or `NAME#COLUMN` stands for, and the column if there is one."""
    name, _, column = reference.rpartition("#") if "#" in reference else (reference, "", "")
    for file, part in ((reference, ""), (name, column)):
        portable = file.replace("\\", "/")
        for spelling in (file, *(unicodedata.normalize(form, portable) for form in ("NFC", "NFD"))):
            if os.path.isfile(folder / spelling):
                return folder / spelling, part
    if is_number(reference):
        raise InputError(f"{shown(reference)} is text; write a number with a decimal point and no quotes")
    raise InputError(
        f"expected numbers or a CSV or .npy file, and there is no file {shown(name)} in {folder}"
    )


def read_array(path: Path, column: str = "", names: Sequence[str] = (), n: int = 2) -> NDArray[np.float64]:
    """The numbers in a file. A CSV of one row or one column is a vector.

    Labels along a CSV's top or left edge are left out. Where they are the variables' `names`, they give
    the order. `n` is the number of variables.
    """
    with located(path):
        if column:
            table = read_table(path, [column])
            values = table.numbers(column)
            if np.isnan(values).any():
                raise InputError(f"line {table.lines[np.isnan(values).argmax()]}: '{column}' has no number")
            return values[_order(table.texts(0), names)]
        content = read_bytes(path)
        if content.startswith(b"\x93NUMPY"):
            return _npy(content)
        matrix = _matrix(_rows(decode(content, path), path, n), names)
        return matrix.ravel() if 1 in matrix.shape else matrix


def _npy(content: bytes) -> NDArray[np.float64]:
    stream, npy = io.BytesIO(content), np.lib.format
    try:
        with warnings.catch_warnings(action="ignore"):
            header = (
                npy.read_array_header_1_0 if npy.read_magic(stream) == (1, 0) else npy.read_array_header_2_0
            )
            shape, by_column, kind = header(stream)
    except (ValueError, TypeError, SyntaxError, TokenError):
        raise InputError("the header of the .npy file is truncated or damaged") from None
    if kind.kind not in "biuf":
        raise InputError(f"the array holds {kind}, not real numbers")
    size = math.prod(shape)
    if len(shape) > 2 or min(shape, default=1) < 1 or size > limits.DENSE_ENTRIES:
        raise InputError(
            f"expected a vector or matrix within the limit of {limits.DENSE_ENTRIES:,} entries: {shape}"
        )
    if size * kind.itemsize > len(content) - stream.tell():
        raise InputError(f"truncated: the header promises the shape {shape}")
    values = np.frombuffer(content, kind, size, stream.tell())
    return values.reshape(shape, order="F" if by_column else "C").astype(np.float64)


def _rows(text: str, path: Path, n: int) -> Rows:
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


def _matrix(rows: Rows, names: Sequence[str]) -> NDArray[np.float64]:
    cells, lines, delimiter = rows
    start = next((index for index, row in enumerate(cells) if any(map(is_number, row))), None)
    if start is None:
        raise InputError("the file has no numbers")
    # An empty corner marks labels on both edges, even where they are numbers, as pandas writes them.
    if not cells[start][0] and len(cells) > start + 1 and all(row[0] for row in cells[start + 1 :]):
        start += 1
    top, body, lines = cells[start - 1] if start else ["no corner"], cells[start:], lines[start:]
    labelled = not top[0] or (len(body[0]) > 1 and not any(is_number(row[0]) for row in body))
    width = len(body[0]) - labelled
    for row, line in zip(body, lines, strict=True):
        if len(row) != len(body[0]) or not width:
            raise InputError(f"line {line} has {len(row)} cells, but line {lines[0]} has {len(body[0])}")

    def place(index: int) -> str:
        return f"line {lines[index // width]}, column {index % width + 1 + labelled}"

    flat = [cell for row in body for cell in row[labelled:]]
    commas = delimiter == ";" and any("," in cell for cell in flat)
    values = parse_numbers(flat, place, lambda: {","} if commas else set())
    if np.isnan(values).any():
        raise InputError(f"{place(int(np.isnan(values).argmax()))}: the cell has no number; write 0 for zero")
    matrix = values.reshape(len(body), width)[_order([row[0] for row in body], names)]
    return matrix[:, _order(top[-width:], names)] if len(top) >= width else matrix


def _order(labels: list[str], names: Sequence[str]) -> list[int]:
    """The positions of `names` among `labels` if they are the same words; else the order as it stands."""
    position = {label.casefold(): index for index, label in enumerate(labels)}
    wanted = [name.casefold() for name in names]
    if len(position) == len(labels) == len(wanted) and set(wanted) == set(position):
        return [position[name] for name in wanted]
    return list(range(len(labels)))
