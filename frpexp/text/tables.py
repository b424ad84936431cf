"""A CSV table with a header, as spreadsheets save it."""

import re
import warnings
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from frpexp.core.arrays import Array
from frpexp.core.errors import InputError, InputWarning, located, shown, suggestion
from frpexp.core.keys import normal_key
from frpexp.text.decoding import read_text
from frpexp.text.numbers import decimal_marks, is_number, parse_numbers
from frpexp.text.rows import SAMPLE, Rows, split_rows

_SUMMARY = re.compile(r"(grand )?(totals?|sum|average|avg\.?|mean|median)( ranks?)?:?", re.IGNORECASE)


@dataclass(frozen=True)
class Table:
    """Rows of trimmed text, each as long as the header. `lines` has each row's line in the file."""

    path: str | Path
    header: list[str]
    rows: list[list[str]]
    lines: list[int]
    delimiter: str

    def find(self, name: str) -> int | None:
        """The column called `name`, in any letter case and spacing."""
        found = [index for index, title in enumerate(self.header) if normal_key(title) == normal_key(name)]
        if len(found) > 1:
            columns = " and ".join(str(index + 1) for index in found)
            raise InputError(f"{self.path}: columns {columns} are both called '{name}'; keep one")
        return found[0] if found else None

    def texts(self, column: int | str) -> list[str]:
        """The cells of a column, given by its position or its name."""
        index = self._index(column)
        return [row[index] for row in self.rows]

    def numbers(self, column: int | str) -> Array:
        """The numbers of a column, NaN where a cell is empty or says n/a."""
        index = self._index(column)
        title = shown(self.header[index] or index + 1)
        return parse_numbers(
            self.texts(index),
            lambda row: f"{self.path}, line {self.lines[row]}, column {title}",
            lambda: self._marks,
        )

    def _index(self, column: int | str) -> int:
        index = column if isinstance(column, int) else self.find(column)
        if index is None:
            raise InputError(f"{self.path}: there is no column '{column}'; {suggestion(column, self.header)}")
        return index

    @cached_property
    def _marks(self) -> set[str]:
        """The decimal marks that the table as a whole shows to be in use."""
        cells = [cell for row in self.rows[: 10 * SAMPLE] for cell in row]
        marks = decimal_marks(cells)
        if self.delimiter == ",":
            return marks - {","}
        # Spreadsheets write semicolons exactly where the comma is the decimal mark.
        commas = self.delimiter == ";" and any("," in cell and is_number(cell) for cell in cells)
        return marks or ({","} if commas else set())


def read_table(path: str | Path, expect: Collection[str] = ()) -> Table:
    """The table in a CSV file. `expect` names columns that it may have, which helps to find the header."""
    with located(path):
        return table_of(path, split_rows(read_text(path)), expect)


def table_of(path: str | Path, content: Rows, expect: Collection[str] = (), keep_sums: bool = False) -> Table:
    """The table in the rows of the file `path`. Closing rows of sums are dropped, unless `keep_sums`."""
    with located(path):
        rows, lines, delimiter = content
        if not rows:
            raise InputError("the file has only empty cells")
        start = _header_row(rows[:SAMPLE], {normal_key(name) for name in expect})
        header = rows[start][: _extent(rows[start])]
        kept = [index for index in range(start + 1, len(rows)) if rows[index] != rows[start]]
        while kept and not keep_sums and sums_up(rows[kept[-1]], f"{path}, line {lines[kept[-1]]}"):
            kept.pop()
        if not kept:
            raise InputError(f"there are no rows under the header on line {lines[start]}")
        if short := [lines[index] for index in kept if len(rows[index]) < len(header)]:
            _warn(f"{path}, line {short[0]}: fewer cells than the header has; the rest are taken as empty")
        body = [_fitted(rows[index], len(header), lines[index]) for index in kept]
    return Table(path, header, body, [lines[index] for index in kept], delimiter)


def sums_up(row: list[str], place: str) -> bool:
    """Whether a last row is a total or an average. If so, it warns that the row is left out."""
    if found := _SUMMARY.fullmatch(label := next(filter(None, row))):
        _warn(f"{place}: the row '{label}' sums up the others and is left out")
    return bool(found)


def _header_row(rows: list[list[str]], expected: set[str]) -> int:
    """The header's position among `rows`, below any titles, notes and group names.

    The table's width is the one that covers most cells. Among the rows of about that width, the header is the
    one with the most `expected` names. If none has any, it is the fullest row above the first row of numbers.
    """
    filled = [sum(map(bool, row)) for row in rows]
    extents = Counter(_extent(row) for row in rows)
    width = max(extents, key=lambda extent: (extents[extent] * extent, extent))
    wide = [index for index in range(len(rows)) if 2 * filled[index] > width or _extent(rows[index]) >= width]
    named = {index: len(expected & set(map(normal_key, rows[index]))) for index in wide}
    if any(named.values()):
        return max(wide, key=named.__getitem__)
    wide = [index for index in wide if _extent(rows[index]) >= width] if extents[width] > 1 else wide
    first_numbers = next((index for index in wide if any(map(is_number, rows[index]))), len(rows))
    # The corner cell is often empty, so it does not count.
    above = [index for index in wide if index < first_numbers]
    if above:
        return max(above, key=lambda index: sum(map(bool, rows[index][1:])))
    before = first_numbers - 1
    return before if before >= 0 and filled[before] > 1 and not any(map(is_number, rows[before])) else wide[0]


def _extent(row: list[str]) -> int:
    """The number of cells in `row`, not counting the empty ones at its end."""
    return max(index + 1 for index, cell in enumerate(row) if cell)


def _fitted(row: list[str], width: int, line: int) -> list[str]:
    """`row` with exactly `width` cells. Only empty cells may be cut off."""
    if len(row) == width:
        return row
    if any(row[width:]):
        raise InputError(
            f"line {line} has {_extent(row)} cells, but the header has {width}; "
            "name every column, and quote a cell that holds the delimiter"
        )
    return row[:width] + [""] * (width - len(row))


def _warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=3)
