"""Keeping standard output for a command's result, so that scripts can parse it."""

import ctypes
import json
import math
import os
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, redirect_stdout
from typing import Any


@contextmanager
def reserved_stdout() -> Iterator[None]:
    """Send all that is printed inside, by native solvers and child processes too, to standard error."""
    sys.stdout.flush()
    # Native code writes to file descriptor 1 directly, so replacing `sys.stdout` is not enough.
    saved = os.dup(1)
    os.dup2(2, 1)
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        # What the C library still buffers must be written before the descriptor is restored.
        if os.name == "posix":
            ctypes.CDLL(None).fflush(None)
        os.dup2(saved, 1)
        os.close(saved)


def print_json(document: Mapping[str, Any]) -> None:
    """Print one strict JSON object: what is not finite becomes null."""
    print(json.dumps(_strict(document), allow_nan=False))


def _strict(value: Any) -> Any:
    """`value` in plain lists and numbers, with None for NaN and infinity, which JSON lacks."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def print_section(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """A table under its header, without the columns that are empty."""
    columns = [column for column in zip(header, *rows, strict=True) if any(c is not None for c in column[1:])]
    if columns:
        print()
        print_table(list(zip(*columns, strict=True)))


def print_table(rows: Sequence[Sequence[Any]]) -> None:
    """Rows in aligned columns."""
    cells = [[_text(value) for value in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        print("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())


def _text(value: Any) -> str:
    if isinstance(value, float):
        # Six decimals, but a small value keeps six digits: it may be small only by its unit.
        return f"{round(value, 6) + 0.0:.12g}" if abs(value) >= 0.1 else f"{value + 0.0:.6g}"
    return "" if value is None else str(value)
