"""Anyone's CSV as a table of runs: long (a row a run) or wide (a row an instance, a column a method)."""

from pathlib import Path

import pandas as pd

from frpexp.analysis.options import Options
from frpexp.analysis.reading.wide_tables import labels_in, wide_runs
from frpexp.core.errors import InputError, suggestion
from frpexp.core.keys import normal_key
from frpexp.text.numbers import is_number
from frpexp.text.tables import Table, read_table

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
_OURS = ("line", "source")


def read_csv(path: Path, options: Options) -> pd.DataFrame:
    """The runs in a CSV file, each with its `line`."""
    chosen = options.columns
    expected = [*HEADERS["instance"][:5], *HEADERS["method"], *chosen.values()]
    table = read_table(path, expect=expected)
    roles = {role: _named(table, name) for role, name in chosen.items()}
    for role, headers in HEADERS.items():
        found = [index for index in map(table.find, headers) if index not in (None, *roles.values())]
        if role not in roles and found and found[0] is not None:
            roles[role] = found[0]
    return _long(table, roles, options) if "method" in roles else wide_runs(table, roles, options)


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
            runs[name] = labels_in(table, index) if name in ("instance", "method") else table.texts(index)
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
