"""A table's cells as they are shown, alike in the page, in Markdown and in LaTeX."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from frpexp.analysis.rendering.elements import Table
from frpexp.analysis.statistics.inference import Floats
from frpexp.core.tolerances import equal

MISSING = "–"


@dataclass(frozen=True)
class Cells:
    """Plain text, a list a row, with which cells are bold and which columns hold numbers."""

    header: list[str]
    rows: list[tuple[str, ...]]
    bold: list[list[bool]]
    numeric: list[bool]


def cells_of(table: Table) -> Cells:
    """The formatted cells of `table`."""
    frame = table.frame
    numeric = [_is_numeric(cells) or name in table.best for name, cells in frame.items()]
    numbers = {name: _numbers(frame[name]) for name in table.best}
    shared = common_format(np.concatenate(list(numbers.values()))) if table.across and numbers else None
    columns = [
        _texts(cells, table.formats.get(name) or (shared if name in table.best else None))
        for name, cells in frame.items()
    ]
    bold = pd.DataFrame(False, range(len(frame)), frame.columns)
    if numbers and len(frame):
        costs = np.column_stack(
            [numbers[name] * (-1 if table.best[name] == "max" else 1) for name in numbers]
        )
        axis = int(table.across)
        best = equal(costs, np.fmin.reduce(costs, axis, keepdims=True))
        # Where all are the best, bold type would single out nothing.
        bold[list(numbers)] = best & ~best.all(axis, keepdims=True)
    rows = list(zip(*columns, strict=True))
    return Cells([str(name) for name in frame.columns], rows, bold.to_numpy().tolist(), numeric)


def _is_numeric(cells: pd.Series) -> bool:
    return bool(pd.api.types.is_numeric_dtype(cells) and not pd.api.types.is_bool_dtype(cells))


def _numbers(cells: pd.Series) -> Floats:
    return np.asarray(pd.to_numeric(cells, errors="coerce").to_numpy(dtype=float, na_value=np.nan))


def _texts(cells: pd.Series, spec: str | None) -> list[str]:
    if spec is None and _is_numeric(cells):
        spec = common_format(_numbers(cells))
    return [_text(cell, spec) for cell in cells.tolist()]


def _text(cell: object, spec: str | None) -> str:
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if cell is None or cell is pd.NA or (isinstance(cell, float) and math.isnan(cell)):
        return MISSING
    if not isinstance(cell, int | float):
        return str(cell)
    if spec == "p":
        return "<0.001" if cell < 0.001 else f"{cell:.3f}"
    text = format(cell + 0, spec or ".10g")
    if abs(cell) > 1e-9 and not text.strip("+-0.%"):
        text = f"{cell:.1g}".replace("e-0", "e-")  # A rounded zero would claim that an optimum was found.
    return text.removeprefix("-") if not text.strip("-0.") else text.replace("-", "−")


def common_format(values: Floats) -> str:
    """One number of decimals for a column: about three significant digits in its typical cell."""
    sizes = np.abs(values[np.isfinite(values) & (np.abs(values) > 1e-9)])
    if len(sizes) and (sizes.max() >= 1e12 or sizes.max() < 1e-4):
        return ".3g"
    if (sizes == sizes.round()).all():
        return ",.0f"
    typical = math.floor(math.log10(np.quantile(sizes, 0.3, method="lower")))
    return f",.{min(max(2 - typical, 0), 4)}f"
