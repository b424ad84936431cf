"""A table's cells as they are shown, alike in the page, in Markdown and in LaTeX."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import groupby

import numpy as np
import pandas as pd

from frpexp.analysis.rendering.elements import Table
from frpexp.analysis.statistics.inference import Floats
from frpexp.analysis.wording import common_format
from frpexp.core.tolerances import equal

MISSING = "–"


@dataclass(frozen=True)
class Cells:
    """Plain text, a list a row, with which cells are bold and which columns hold numbers.

    `groups` has the heading above each heading in `header`, which is empty for most tables.
    """

    header: list[str]
    rows: list[tuple[str, ...]]
    bold: list[list[bool]]
    numeric: list[bool]
    groups: list[str]
    legend: str

    @property
    def spans(self) -> list[tuple[str, int]]:
        """Each upper heading with the number of columns under it; empty if there is only one row."""
        return [(name, len(list(run))) for name, run in groupby(self.groups)] if any(self.groups) else []


def cells_of(table: Table) -> Cells:
    """The formatted cells of `table`."""
    frame = table.frame.drop(columns=list(table.hidden))
    numeric = [
        _is_numeric(cells) or name in table.best or name in table.bold for name, cells in frame.items()
    ]
    numbers = {name: _numbers(frame[name]) for name in table.best}
    shared = common_format(np.concatenate(list(numbers.values()))) if table.across and numbers else None
    columns = [
        table.texts[name]
        if name in table.texts
        else formatted(cells, table.formats.get(name) or (shared if name in table.best else None))
        for name, cells in frame.items()
    ]
    bold = dict(table.bold)
    if numbers and len(frame) and not bold:
        costs = np.column_stack(
            [numbers[name] * (-1 if table.best[name] == "max" else 1) for name in numbers]
        )
        axis = int(table.across)
        best = equal(costs, np.fmin.reduce(costs, axis, keepdims=True))
        # Where all are the best, bold type would single out nothing.
        bold = dict(zip(numbers, (best & ~best.all(axis, keepdims=True)).T, strict=True))
    marks = np.array([bold.get(name, np.zeros(len(frame))) for name in frame], dtype=bool).T.tolist()
    groups, header = zip(*(table.groups.get(name, ("", str(name))) for name in frame), strict=True)
    return Cells(
        list(header),
        list(zip(*columns, strict=True)),
        marks,
        numeric,
        [table.short_names.get(group, group) for group in groups],
        f"{table.legend} {key_of(table.short_names, groups)}".strip(),
    )


def key_of(short_names: Mapping[str, str], shown: Iterable[str]) -> str:
    """The sentence that explains the short labels of the methods that are `shown`."""
    key = [f"{short_names[name]} is {name}" for name in dict.fromkeys(shown) if name in short_names]
    return f"Key: {'; '.join(key)}." if key else ""


def _is_numeric(cells: pd.Series) -> bool:
    return bool(pd.api.types.is_numeric_dtype(cells) and not pd.api.types.is_bool_dtype(cells))


def _numbers(cells: pd.Series) -> Floats:
    return np.asarray(pd.to_numeric(cells, errors="coerce").to_numpy(dtype=float, na_value=np.nan))


def formatted(cells: pd.Series, spec: str | None = None) -> list[str]:
    """A column as text. Without a `spec`, numbers get about three digits."""
    if spec is None and _is_numeric(cells):
        spec = common_format(_numbers(cells))
    return [cell_text(cell, spec) for cell in cells.tolist()]


def cell_text(cell: object, spec: str | None) -> str:
    """One cell as text, by a format specification or "p" for a p-value."""
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if cell is None or cell is pd.NA or (isinstance(cell, float) and math.isnan(cell)):
        return MISSING
    if not isinstance(cell, int | float):
        return str(cell)
    if math.isinf(cell):
        return "∞" if cell > 0 else "−∞"
    if spec == "p":
        return "<0.001" if cell < 0.001 else f"{cell:.3f}"
    text = format(cell + 0, spec or ".10g")
    if abs(cell) > 1e-9 and not text.strip("+-0.%"):
        text = f"{cell:.1g}".replace("e-0", "e-")  # A rounded zero would claim that an optimum was found.
    if "-" not in text:
        return text
    return text.removeprefix("-") if not text.strip("-0.") else text.replace("-", "−")
