"""The results table: a row for each run of the grid that the journal has."""

from collections import Counter
from collections.abc import Iterable
from typing import Any, NamedTuple

import pandas as pd

from frpexp.analysis.reading.best_known import with_best_known
from frpexp.core.columns import PEAK_MEMORY, THREADS, added_column
from frpexp.runners.plan.axes import value_text
from frpexp.runners.plan.grid import Grid, Instance, Method
from frpexp.runners.store.columns import COLUMNS, axis_columns
from frpexp.runners.store.folder import Folder
from frpexp.runners.store.journal import Line, precedence, records

_JOURNALLED = (
    *("status", "objective", "bound", "gap", "best_known", "runtime", "cpu_time", "message", "sense"),
    *("model", "variables", "constraints", "cpu_model", "host", "finished", "instance_key", "notes"),
    *(PEAK_MEMORY, THREADS),
)


class Rows(NamedTuple):
    """The table, each row's line in the journal and its method, the columns of notes, and the machines."""

    frame: pd.DataFrame
    lines: list[Line]
    methods: list[Method]
    notes: list[str]
    machines: list[dict[str, Any]]


def read_rows(folder: Folder, grid: Grid) -> Rows:
    values, lines, current, machines = _read(folder)
    chosen = [run for run in grid.runs() if run[0] in current]
    positions = [current[key] for key, *_ in chosen]
    instances, methods = [run[1] for run in chosen], [run[2] for run in chosen]
    frame = _with_best_known(pd.DataFrame(values, columns=_JOURNALLED), positions, instances)
    frame = frame.assign(
        instance=[instance.label for instance in instances],
        method=[method.label for method in methods],
        seed=[run[3] or 0 for run in chosen],
        key=_unique(key for key, *_ in chosen),
        family=[instance.family for instance in instances],
        base_instance=[instance.base for instance in instances],
        method_entry=[method.entry for method in methods],
        time_limit=[method.time_limit for method in methods],
    )
    names = axis_columns(grid)
    axes = {
        column: _axis_values([point.axes.get(axis) for point in points])
        for kind, points in (("instance", instances), ("method", methods))
        for axis, column in names[kind].items()
    }
    notes = pd.DataFrame([note or {} for note in frame["notes"]], index=frame.index)
    notes = notes.rename(columns=lambda name: f"note.{name}" if name in COLUMNS or name in axes else name)
    parts = [frame[list(COLUMNS)].astype(COLUMNS), notes[sorted(notes)], pd.DataFrame(axes)]
    measured = [name for name in (PEAK_MEMORY, THREADS) if frame[name].notna().any()]
    parts.append(
        frame[measured].astype("Int64").rename(columns=lambda name: added_column(name, {*notes, *axes}))
    )
    return Rows(pd.concat(parts, axis=1), [lines[at] for at in positions], methods, sorted(notes), machines)


def _read(folder: Folder) -> tuple[list[list[Any]], list[Line], dict[str, int], list[dict[str, Any]]]:
    values: list[list[Any]] = []
    lines, ranks, machines = [], [], []
    current: dict[str, int] = {}
    texts: dict[str, str] = {}
    for header, line in records(folder.journal):
        if (key := header.get("key")) is None:
            machines.append(header)
            continue
        ranks.append(precedence(header))
        if key not in current or ranks[-1] > ranks[current[key]]:
            current[key] = len(values)
        # One copy of each text, of which a large sweep repeats a few very often.
        row = map(header.get, _JOURNALLED)
        values.append([texts.setdefault(item, item) if type(item) is str else item for item in row])
        lines.append(line)
    return values, lines, current, machines


def _with_best_known(
    journalled: pd.DataFrame, positions: list[int], instances: list[Instance]
) -> pd.DataFrame:
    """The chosen records, judged by the points of all: a run that has left the grid still counts."""
    published = {item.key: item.published for item in instances if item.published is not None}
    numbers = dict.fromkeys(("objective", "bound", "gap", "best_known"), float)
    frame = journalled.astype(numbers).assign(instance=journalled["instance_key"])
    table = frame["instance"].map(published).astype(float)
    # The file and the table may both state a value, and the better one counts.
    both = pd.concat([frame["best_known"], table], axis=1)
    frame["best_known"] = both.max(axis=1).where(frame["sense"] == "max", both.min(axis=1))
    frame["best_known"] = frame["best_known"].where(frame["sense"].notna())
    frame = with_best_known(frame).iloc[positions].reset_index(drop=True)
    return frame.assign(gap=frame["gap"].where(frame["status"] != "invalid"))


def _unique(keys: Iterable[str]) -> list[str]:
    """Entries that differ in their labels alone share a run, whose key is numbered from the second row."""
    seen: Counter[str] = Counter()
    unique = []
    for key in keys:
        seen[key] += 1
        unique.append(key if seen[key] == 1 else f"{key}-{seen[key]}")
    return unique


def _axis_values(values: list[Any]) -> pd.Series:
    kinds = {type(value) for value in values if value is not None}
    if kinds == {int} and all(abs(value or 0) < 2**63 for value in values):
        return pd.Series(values, dtype="Int64")
    if kinds <= {int, float}:
        return pd.Series(values, dtype=float)
    return pd.Series([None if value is None else value_text(value) for value in values], dtype=object)
