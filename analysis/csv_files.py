"""Anyone's CSV as a table of runs: long (a row a run) or wide (a row an instance, a column a method)."""

import re
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from frpexp.analysis.options import Options
from frpexp.analysis.statuses import status_of
from frpexp.analysis.wording import warn
from frpexp.errors import InputError, suggestion
from frpexp.keys import normal_key
from frpexp.text.numbers import is_number
from frpexp.text.tables import Table, read_table

WIDE_METRIC = "value"

HEADERS = {
    "instance": ("instance", "instance_name", "problem", "dataset", "data_set", "benchmark", "file", "name"),
    "method": ("method", "algorithm", "solver", "algo"),
    "seed": ("seed", "run", "repetition", "replicate", "rep", "trial"),
    "status": ("status",),
    "runtime": ("runtime", "runtime_(s)", "run_time", "time", "time_(s)", "wall_time", "seconds"),
}
"""The headers that need no option, the likeliest first."""

_NUMBERS = ("objective", "bound", "gap", "best_known", "gap_to_best", "runtime", "cpu_time", "time_limit")
_TEXTS = (
    *("instance", "method", "status", "message", "sense", "model", "cpu_model", "host"),
    *("key", "instance_key", "family", "base_instance", "method_entry"),
)
_NO_METHODS = ("n", "m", "size", "variables", "best_known", "optimum", "mean", "average", "total")
_OURS = ("line", "source")


def read_csv(path: Path, options: Options) -> pd.DataFrame:
    """The runs in a CSV file, each with its `line`."""
    chosen = {
        "instance": options.instance_column,
        "method": options.method_column,
        "seed": options.seed_column,
        "status": options.status_column,
        "runtime": options.time_column,
    }
    expected = [*HEADERS["instance"][:5], *HEADERS["method"], *filter(None, chosen.values())]
    table = read_table(path, expect=expected)
    roles = {role: _named(table, name) for role, name in chosen.items() if name is not None}
    for role, headers in HEADERS.items():
        found = [index for index in map(table.find, headers) if index not in (None, *roles.values())]
        if role not in roles and found and found[0] is not None:
            roles[role] = found[0]
    return _long(table, roles, options) if "method" in roles else _wide(table, roles, options)


def _named(table: Table, name: str) -> int:
    index = table.find(name)
    if index is None:
        raise InputError(f"{table.path}: there is no column '{name}'; {suggestion(name, table.header)}")
    return index


def _long(table: Table, roles: dict[str, int], options: Options) -> pd.DataFrame:
    if "instance" not in roles:
        raise InputError(
            f"{table.path}: there is no column 'instance'; "
            f"name it with --instance-column, from {', '.join(table.header)}"
        )
    names = {index: role for role, index in roles.items()}
    for index, title in enumerate(table.header):
        name = normal_key(title) if normal_key(title) in (*_NUMBERS, *_TEXTS, "variables") else title
        if title and index not in names:
            table.find(title)  # Refuses a header that stands twice.
            names[index] = f"{title} (unused)" if name in (*roles, *_OURS) else name
    metric = table.find(options.metric) if options.metric else None
    # Where the metric is still to be guessed, a typing mistake must not hide a column from the guess.
    guessing = options.metric is None and not {"gap_to_best", "objective"} & set(names.values())
    runs = pd.DataFrame({"line": table.lines})
    for index, name in sorted(names.items()):
        if name in _TEXTS:
            runs[name] = _labels(table, index) if name in ("instance", "method") else table.texts(index)
        else:
            numeric = name in _NUMBERS or index == metric
            runs[name] = _cells(table, index, numeric or (guessing and _mostly_numbers(table, index, name)))
    return runs


def _mostly_numbers(table: Table, index: int, name: str) -> bool:
    cells = table.texts(index)[:100]
    return name != "seed" and 2 * sum(map(is_number, cells)) >= len(cells)


def _cells(table: Table, index: int, numeric: bool) -> object:
    """Numbers where the column has to hold them or does, else text."""
    try:
        return table.numbers(index)
    except InputError:
        if numeric:
            raise
        return table.texts(index)


def _labels(table: Table, index: int) -> list[str]:
    labels = table.texts(index)
    if "" in labels:
        line = table.lines[labels.index("")]
        raise InputError(f"{table.path}, line {line}: column '{table.header[index] or index + 1}' is empty")
    return labels


def _wide(table: Table, roles: dict[str, int], options: Options) -> pd.DataFrame:
    _refuse_long(table, roles, options)
    label = roles.get("instance", _label_column(table))
    instances = (
        [f"row {row + 1}" for row in range(len(table.rows))] if label is None else _labels(table, label)
    )
    seeds = {"seed": table.texts(roles["seed"])} if "seed" in roles else {}
    columns = [
        index
        for index, title in enumerate(table.header)
        if index not in (label, roles.get("seed")) and (title or (index and any(table.texts(index))))
    ]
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
    try:
        values = (replace(table, rows=rows) if words else table).numbers(index)
    except InputError as error:
        if any(map(is_number, cells)):
            raise
        raise InputError(f"{error}; if this column names the methods, say so with --method-column") from None
    statuses = [
        words.get(cell, "feasible" if finite else "")
        for cell, finite in zip(cells, np.isfinite(values), strict=True)
    ]
    return {"method": method, "status": statuses, WIDE_METRIC: values}
