"""Anyone's CSV file or workbook as runs. It is long (a row a run) or wide (a row an instance)."""

from pathlib import Path

import pandas as pd

from frpexp.analysis.options import Options
from frpexp.analysis.reading import workbooks
from frpexp.analysis.reading.cells import has_numbers
from frpexp.analysis.reading.headers import ROLES, with_one_header
from frpexp.analysis.reading.long_tables import long_runs
from frpexp.analysis.reading.notes import Notes
from frpexp.analysis.reading.wide_tables import wide_runs
from frpexp.core.errors import InputError, located, suggestion
from frpexp.core.keys import normal_key
from frpexp.text.decoding import read_text
from frpexp.text.numbers import is_number
from frpexp.text.rows import SAMPLE, Rows, split_rows
from frpexp.text.tables import Table, table_of


def read_runs(path: Path, options: Options, notes: Notes) -> pd.DataFrame:
    """The runs in a file, each with its `line`."""
    runs = runs_in(open_table(path, options, notes), options, notes)
    if path.is_absolute():
        notes.shorten(path)
    return runs


def open_table(path: Path, options: Options, notes: Notes) -> Table:
    """The cells of a file, under one row of headings."""
    with located(path):
        if path.suffix.lower() in (".xls", ".ods", ".xlsb", ".numbers"):
            raise InputError(f"{path.suffix} files are not read; save it as .xlsx or as CSV")
        if path.suffix.lower() in workbooks.ENDINGS:
            rows = workbooks.read_workbook(path, options.sheet, notes)
        else:
            rows = split_rows(read_text(path))
        expected = [*ROLES["instance"][:5], *ROLES["method"], *options.columns.values()]
        return table_of(path, _with_remarks_named(with_one_header(rows), expected), expected, keep_sums=True)


def runs_in(table: Table, options: Options, notes: Notes) -> pd.DataFrame:
    """The runs in a table, which is long if it has a column of methods."""
    roles = {role: column_of(table, name) for role, name in options.columns.items()}
    titles = [normal_key(title) for title in table.header]
    for role, headings in ROLES.items():
        # A heading such as `time` may follow each method or phase, and is then no time of the run.
        if role in roles or (role == "runtime" and _has_several(titles, headings)):
            continue
        found = (
            index for heading in headings if (index := table.find(heading)) not in (None, *roles.values())
        )
        if (index := next(found, None)) is not None:
            roles[role] = index
    return (long_runs if "method" in roles else wide_runs)(table, roles, options, notes)


def column_of(table: Table, name: str) -> int:
    """The position of a column that the user has named."""
    index = table.find(name)
    if index is None:
        raise InputError(f"{table.path}: there is no column '{name}'; {suggestion(name, table.header)}")
    return index


def _has_several(titles: list[str], headings: tuple[str, ...]) -> bool:
    return any(titles.count(heading) > 1 for heading in headings)


def _with_remarks_named(content: Rows, expected: list[str]) -> Rows:
    """`content` with a heading over remarks that were typed to the right of the table.

    A delimiter inside a cell lengthens a row too, but it pushes the last number out, and is still refused.
    """
    rows, known = content.cells, set(map(normal_key, expected))
    start = next((at for at, row in enumerate(rows[:SAMPLE]) if known & set(map(normal_key, row))), None)
    if start is None:
        return content
    width = max(at + 1 for at, title in enumerate(rows[start]) if title)
    longer = [row for row in rows[start + 1 :] if any(row[width:])]
    if not longer or any(has_numbers(row[width:]) or not is_number(row[width - 1]) for row in longer):
        return content
    full = max(map(len, longer))
    header = [*rows[start][:width], *(f"column {at + 1}" for at in range(width, full))]
    body = [row + [""] * (full - len(row)) for row in rows[start + 1 :]]
    return content._replace(cells=[*rows[:start], header, *body])
