"""A sheet of an Excel workbook as rows of text, so that it is read by the same rules as a CSV file."""

import io
import unicodedata
import warnings
import zipfile
from contextlib import closing
from pathlib import Path
from typing import Any

from frpexp.analysis.reading.notes import Notes
from frpexp.analysis.wording import listed
from frpexp.core import limits
from frpexp.core.errors import InputError, suggestion
from frpexp.text.rows import Rows

ENDINGS = (".xlsx", ".xlsm")

MOST_CELLS = 20_000_000
"""A sheet is refused beyond this, empty cells before the last of each row included."""


def read_workbook(path: Path, sheet: str | None, notes: Notes) -> Rows:
    """The rows of the sheet of that name, else of the first visible one that has a table."""
    try:
        with path.open("rb") as file:
            content = file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > limits.FILE_BYTES:
                raise InputError(f"it unpacks to more than the limit of {limits.FILE_BYTES:,} bytes")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl warns of styles and extensions, which do not matter.
            rows, title, others = _chosen_sheet(content, sheet)
    except InputError:
        raise
    except Exception as error:  # A damaged workbook fails anywhere in openpyxl, with any kind of error.
        raise InputError(f"not a readable .xlsx workbook ({error}); save it again, or as CSV") from None
    left_out = f", and not {listed(map(repr, others))}; see --sheet" if others else ""
    notes.reading.append(f"{path.name}: the sheet '{title}' is read{left_out}.")
    return rows


def _chosen_sheet(content: bytes, wanted: str | None) -> tuple[Rows, str, list[str]]:
    from openpyxl import load_workbook

    with (
        closing(load_workbook(io.BytesIO(content), read_only=True, data_only=True)) as values,
        closing(load_workbook(io.BytesIO(content), read_only=True)) as formulas,
    ):
        titles = [sheet.title for sheet in values.worksheets]
        if wanted is not None and wanted not in titles:
            raise InputError(f"there is no sheet '{wanted}'; {suggestion(wanted, titles)}")
        for title in [wanted] if wanted else [t for t in titles if values[t].sheet_state == "visible"]:
            rows = _rows(values[title], formulas[title])
            if sum(sum(map(bool, row)) > 1 for row in rows.cells) > 1:
                return rows, title, [other for other in titles if other != title]
    raise InputError("no sheet has a table of two or more rows and columns")


def _rows(values: Any, formulas: Any) -> Rows:
    rows, lines, count = [], [], 0
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # The size that a sheet declares is often wrong.
    for line, (cells, sources) in enumerate(zip(values.rows, formulas.rows, strict=True), 1):
        if (count := count + max(len(cells), 1)) > MOST_CELLS:
            raise InputError(f"the sheet has more than the limit of {MOST_CELLS:,} cells")
        if any(texts := [_text(cell, source) for cell, source in zip(cells, sources, strict=True)]):
            rows.append(texts)
            lines.append(line)
    margin = min((next(at for at, text in enumerate(row) if text) for row in rows), default=0)
    width = max(map(len, rows), default=0)
    return Rows([(row + [""] * (width - len(row)))[margin:] for row in rows], lines, ",")


def _text(cell: Any, source: Any) -> str:
    value = cell.value
    if value is None:
        # A formula that no spreadsheet has calculated has no value. Its text is refused where it is needed.
        return str(source.value) if source.data_type == "f" and cell.data_type == "n" else ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return (
            f"{100 * value:.15g}%"
            if "%" in cell.number_format and '"' not in cell.number_format
            else str(value)
        )
    return " ".join(unicodedata.normalize("NFC", str(value)).split())
