"""A wide table, with a row an instance and a column a method, as runs."""

import re
import unicodedata
from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd

from frpexp.analysis.options import Options
from frpexp.analysis.reading.statuses import status_of
from frpexp.analysis.wording import warn
from frpexp.core.errors import InputError
from frpexp.core.keys import normal_key
from frpexp.text.numbers import is_number, parse_numbers
from frpexp.text.tables import Table

WIDE_METRIC = "value"

_NO_METHODS = ("n", "m", "size", "variables", "best_known", "optimum", "mean", "average", "total")


def wide_runs(table: Table, roles: dict[str, int], options: Options) -> pd.DataFrame:
    """A run for each cell. `roles` has the positions of the columns of instances and seeds, if any."""
    _refuse_long(table, roles, options)
    label = roles.get("instance", _label_column(table))
    instances = (
        [f"row {row + 1}" for row in range(len(table.rows))] if label is None else labels_in(table, label)
    )
    seeds = {"seed": table.texts(roles["seed"])} if "seed" in roles else {}
    columns = [
        index
        for index, title in enumerate(table.header)
        if index not in (label, roles.get("seed")) and (title or (index and any(table.texts(index))))
    ]
    for index in [index for index in columns if _only_words(table, index)]:
        name = table.header[index]
        if len(set(zip(instances, *seeds.values(), strict=True))) < len(instances):
            raise InputError(f"{table.path}: if '{name}' names the methods, say so with --method-column")
        warn(f"{table.path}: the column '{name}' has no numbers, and is left out")
        columns.remove(index)
    if not columns:
        raise InputError(f"{table.path}: expected a column for each method beside the instances' names")
    if odd := [table.header[index] for index in columns if normal_key(table.header[index]) in _NO_METHODS]:
        warn(f"{table.path}: the column '{odd[0]}' is taken for a method; choose with --where method=NAME")
    shared = {"line": table.lines, "instance": instances, **seeds}
    runs = pd.concat([pd.DataFrame(shared | _method_column(table, index)) for index in columns])
    if len(empty := runs[runs["status"] == ""]):
        warn(
            f"{table.path}, line {empty['line'].iloc[0]}: '{empty['method'].iloc[0]}' has no number here "
            f"({len(empty)} such cells in all); each counts as a failed run, unless it says 'not run'"
        )
    return runs.replace({"status": {"": "no_solution"}}).reset_index(drop=True)


def _refuse_long(table: Table, roles: dict[str, int], options: Options) -> None:
    """A table with the headers of a long one has lost its methods, and must not pass for a wide one."""
    telling = ("status", "objective", "gap_to_best", "gap", options.metric or "status")
    found = [name for name in telling if table.find(name) is not None]
    if found or "status" in roles or "runtime" in roles:
        raise InputError(
            f"{table.path}: there is no column 'method'; "
            f"name it with --method-column, from {', '.join(table.header)}"
        )


def _only_words(table: Table, index: int) -> bool:
    """Whether a column holds remarks or names: no digit leads a cell, and it is not one of failures."""
    cells = set(table.texts(index))
    if any(is_number(cell) or cell[:1].isdigit() for cell in cells):
        return False
    try:
        parse_numbers([cell for cell in cells if not status_of(cell)], str)
    except InputError:
        return True
    return False


def _label_column(table: Table) -> int | None:
    """The first column, unless it holds measurements."""
    cells = table.texts(0)
    if not table.header[0] or not all(is_number(cell) or not cell or status_of(cell) for cell in cells):
        return 0
    if not all(re.fullmatch(r"\d+", cell) for cell in cells) or len(set(cells)) < len(cells):
        return None
    if list(map(int, cells)) not in (list(range(start, start + len(cells))) for start in (0, 1)):
        warn(
            f"{table.path}: the column '{table.header[0]}' is taken for the instances' names; "
            "if it is a method, put a column of names before it"
        )
    return 0


def _method_column(table: Table, index: int) -> dict[str, object]:
    """A method's cells: numbers, or the words for runs that have none, such as `timeout`."""
    method, cells = table.header[index], table.texts(index)
    if not method:
        raise InputError(f"{table.path}: column {index + 1} has no header; name its method")
    if Counter(table.header)[method] > 1:
        raise InputError(f"{table.path}: two columns are called '{method}'; keep one")
    words = {cell: status for cell in set(cells) if not is_number(cell) and (status := status_of(cell))}
    rows = [[*row[:index], "", *row[index + 1 :]] if row[index] in words else row for row in table.rows]
    values = (replace(table, rows=rows) if words else table).numbers(index)
    statuses = [
        words.get(cell, "feasible" if finite else "")
        for cell, finite in zip(cells, np.isfinite(values), strict=True)
    ]
    return {"method": method, "status": statuses, WIDE_METRIC: values}


def labels_in(table: Table, index: int) -> list[str]:
    """A column of names, none of them empty."""
    labels = table.texts(index)
    if "" in labels:
        line = table.lines[labels.index("")]
        raise InputError(f"{table.path}, line {line}: column '{table.header[index] or index + 1}' is empty")
    spellings: dict[str, str] = {}
    for label in dict.fromkeys(labels):
        first = spellings.setdefault(unicodedata.normalize("NFKC", label).casefold().rstrip("."), label)
        if first != label:
            line = table.lines[labels.index(label)]
            warn(f"{table.path}, line {line}: '{label}' is taken to differ from '{first}'; is that meant?")
            break
    return labels
