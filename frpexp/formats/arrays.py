"""Vectors and matrices in the CSV and .npy files that a problem file names."""

import io
import math
import os
import unicodedata
import warnings
from collections.abc import Sequence
from pathlib import Path
from tokenize import TokenError

import numpy as np

from frpexp.core import limits
from frpexp.core.arrays import Array
from frpexp.core.errors import InputError, located, shown
from frpexp.formats.matrices import order, parse_matrix
from frpexp.text.decoding import decode, read_bytes
from frpexp.text.tables import read_table


def find_array(reference: str, folder: Path) -> tuple[Path, str]:
    """The file that `NAME` or `NAME#COLUMN` stands for, and the column if there is one."""
    name, _, column = reference.rpartition("#") if "#" in reference else (reference, "", "")
    for file, part in ((reference, ""), (name, column)):
        portable = file.replace("\\", "/")
        for spelling in (file, *(unicodedata.normalize(form, portable) for form in ("NFC", "NFD"))):
            if os.path.isfile(folder / spelling):
                return folder / spelling, part
    raise InputError(
        f"expected numbers or a CSV or .npy file, and there is no file {shown(name)} in {folder}"
    )


def read_array(path: Path, column: str = "", names: Sequence[str] = (), n: int = 2) -> Array:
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
            return values[order(table.texts(0), names)]
        content = read_bytes(path)
        if content.startswith(b"\x93NUMPY"):
            return _npy(content)
        matrix = parse_matrix(decode(content, path), path, names, n)
        return matrix.ravel() if 1 in matrix.shape else matrix


def _npy(content: bytes) -> Array:
    """The array in a .npy file. The header is checked first, since `np.load` allocates whatever it claims."""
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
