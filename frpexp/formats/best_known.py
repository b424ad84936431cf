"""Tables of the best values known for benchmark instances."""

import math
import unicodedata
from collections import defaultdict
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from frpexp.core.errors import InputError
from frpexp.formats.naming import base_name
from frpexp.text.tables import Table, read_table

_COLUMNS = {
    "file": ("file", "filename", "file_name", "path"),
    "index": ("index",),
    "name": ("name", "instance", "problem"),
    "value": ("value", "best_known", "best_known_value", "optimum", "optimal_value", "best", "objective"),
}


class _Entry(NamedTuple):
    """A row of the table. `folders` precede the file's name, and `number` is the problem's index in it."""

    folders: tuple[str, ...]
    number: int | None
    name: str
    value: float
    line: int


class BestKnown:
    """A table with a `value` for each `file`, `file` and `index`, or `name`."""

    def __init__(self, table: Table) -> None:
        self._path = table.path
        self._by_file: dict[str, list[_Entry]] = defaultdict(list)
        self._by_name: dict[str, list[_Entry]] = defaultdict(list)
        file, index, name, value = (_column(table, titles) for titles in _COLUMNS.values())
        if value is None or (file is None and name is None):
            raise InputError(
                f"{table.path}: expected a column `value` and a column `file` or `name`; "
                f"the header has {', '.join(table.header[:20])}"
            )
        files, names = ([""] * len(table.rows) if at is None else table.texts(at) for at in (file, name))
        indices = [math.nan] * len(table.rows) if index is None else table.numbers(index).tolist()
        for row in zip(files, indices, names, table.numbers(value).tolist(), table.lines, strict=True):
            self._add(*row)

    def value(self, file: str | Path, index: int | None, name: str | None) -> float | None:
        """The value for problem `index` of `file`, whose own name is `name`; None if the table has none."""
        path, index, name = Path(file), index or 0, _folded(name or "")
        stem = _folded(base_name(path))
        folders = tuple(map(_folded, path.absolute().parent.parts))
        of_file = self._by_file.get(stem, [])
        # Folders in the table matter only where they tell two files of one name apart.
        of_file = [e for e in of_file if folders[len(folders) - len(e.folders) :] == e.folders] or of_file
        found = (
            [entry for entry in of_file if entry.number == index]
            or [entry for entry in of_file if entry.number is None and name and entry.name == name]
            or self._by_name.get(name)
        )
        if not found and index == 0:
            found = [entry for entry in of_file if entry.number is None] or self._by_name.get(stem)
        if found and (other := next((entry for entry in found if entry.value != found[0].value), None)):
            raise InputError(
                f"{self._path}: lines {found[0].line} and {other.line} differ on {path.name}; "
                "keep one, or tell them apart by a column `index`"
            )
        return found[0].value if found else None

    def _add(self, file: str, index: float, name: str, value: float, line: int) -> None:
        """Index one row under its file's name or, if it has none, under the problem's name."""
        place = f"{self._path}, line {line}"
        if math.isnan(value):
            return
        if math.isinf(value):
            raise InputError(f"{place}: the value must be finite, or empty")
        if not (math.isnan(index) or (index >= 0 and index.is_integer())):
            raise InputError(f"{place}: the index must be a whole number from 0, not {index:g}")
        if not (file or name):
            raise InputError(f"{place}: a value with neither a file nor a name")
        path = PurePosixPath(_folded(file).replace("\\", "/"))
        entry = _Entry(
            path.parent.parts, None if math.isnan(index) else int(index), _folded(name), value, line
        )
        if file:
            self._by_file[base_name(Path(path.name))].append(entry)
        else:
            self._by_name[base_name(Path(entry.name))].append(entry)


def read_best_known(path: str | Path) -> BestKnown:
    """The table in a CSV file."""
    return BestKnown(read_table(path, [title for titles in _COLUMNS.values() for title in titles]))


def _column(table: Table, titles: tuple[str, ...]) -> int | None:
    return next((index for title in titles if (index := table.find(title)) is not None), None)


def _folded(text: str) -> str:
    """`text` in a form that compares equal whatever its letter case and Unicode composition."""
    return unicodedata.normalize("NFC", text).casefold()
