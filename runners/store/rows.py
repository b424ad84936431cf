"""The results table: a row for each run of the grid that the journal has."""

import math
import sys
from collections import Counter
from collections.abc import Iterable
from typing import Any, NamedTuple

import pandas as pd

from frpexp.analysis.reading import columns as analysed
from frpexp.analysis.reading.best_known import with_best_known
from frpexp.core.columns import (
    DEVIATION,
    EVALUATION_LIMIT,
    EVALUATIONS_COUNTED,
    OBJECTIVE_TOLERANCE,
    PEAK_MEMORY,
    PUBLISHED_BEST,
    RESULT_COLUMNS,
    TARGET,
    THREADS,
    TIME_TO_BEST,
    added_column,
)
from frpexp.core.result import time_to_best
from frpexp.core.tolerances import unitless_tolerance
from frpexp.runners.plan.axes import value_text
from frpexp.runners.plan.grid import Grid, Instance, Method
from frpexp.runners.store.columns import axis_columns
from frpexp.runners.store.folder import Folder
from frpexp.runners.store.journal import Line, bodies, precedence, records

_ADDED = {
    DEVIATION: float,
    TIME_TO_BEST: float,
    PUBLISHED_BEST: float,
    EVALUATIONS_COUNTED: "Int64",
    EVALUATION_LIMIT: "Int64",
    TARGET: float,
    OBJECTIVE_TOLERANCE: float,
    PEAK_MEMORY: "Int64",
    THREADS: "Int64",
}
"""The columns that are newer than version 0.1. Those not in `_ALWAYS` are left out where they are empty."""
_ALWAYS = (DEVIATION, TIME_TO_BEST, EVALUATIONS_COUNTED)
_BODIES = 500
"""So many records' solutions are in memory at a time."""
_JOURNALLED = (
    *("status", "objective", "bound", "gap", "best_known", "runtime", "cpu_time", "message", "sense"),
    *("model", "variables", "constraints", "cpu_model", "host", "finished", "instance_key", "notes"),
    *("time_limit", "features", "x_kind", *_ADDED),
)


class Rows(NamedTuple):
    """The table, each row's line in the journal and its method, the columns of notes, and the machines.

    `solution_kinds` says what the solutions are: lists of `integers` or `numbers`, or other `json`.
    """

    frame: pd.DataFrame
    lines: list[Line]
    methods: list[Method]
    notes: list[str]
    machines: list[dict[str, Any]]
    solution_kinds: frozenset[str] = frozenset()


def read_rows(folder: Folder, grid: Grid) -> Rows:
    values, lines, current, machines = _read(folder)
    chosen = [run for run in grid.runs() if run[0] in current]
    positions = [current[key] for key, *_ in chosen]
    instances, methods = [run[1] for run in chosen], [run[2] for run in chosen]
    frame = _with_best_known(pd.DataFrame(values, columns=_JOURNALLED), positions, instances)
    frame[TIME_TO_BEST] = _times_to_best(frame, [lines[at] for at in positions])
    frame = frame.assign(
        instance=[instance.label for instance in instances],
        method=[method.label for method in methods],
        seed=[run[3] or 0 for run in chosen],
        key=_unique(key for key, *_ in chosen),
        family=[instance.family for instance in instances],
        base_instance=[instance.base for instance in instances],
        method_entry=[method.entry for method in methods],
        time_limit=_time_limits(frame["time_limit"], instances, methods),
    )
    names = axis_columns(grid)
    axes = {
        column: _axis_values([point.axes.get(axis) for point in points])
        for kind, points in (("instance", instances), ("method", methods))
        for axis, column in names[kind].items()
    }
    notes = pd.DataFrame([note or {} for note in frame["notes"]], index=frame.index)
    notes = notes.rename(
        columns=lambda name: f"note.{name}" if name in RESULT_COLUMNS or name in axes else name
    )
    parts = [frame[list(RESULT_COLUMNS)].astype(RESULT_COLUMNS), notes[sorted(notes)], pd.DataFrame(axes)]
    features = _features(frame, parts[2], taken={*RESULT_COLUMNS, *notes, *names["method"].values()})
    added = {name: kind for name, kind in _ADDED.items() if name in _ALWAYS or frame[name].notna().any()}
    taken = {*notes, *axes, *features}
    parts += [
        features,
        frame[list(added)].astype(added).rename(columns=lambda name: added_column(name, taken)),
    ]
    kinds = frozenset(
        frame["x_kind"].where(frame["x_kind"].notna() | frame["model"].isna(), "numbers").dropna()
    )
    return Rows(
        pd.concat(parts, axis=1), [lines[at] for at in positions], methods, sorted(notes), machines, kinds
    )


def _times_to_best(frame: pd.DataFrame, lines: list[Line]) -> pd.Series:
    """Each run's time to its best point. A record of version 0.1 has it only in the trace in its body."""
    times = frame[TIME_TO_BEST].astype(float)
    older = times.index[times.isna() & frame["objective"].notna()]
    for start in range(0, len(older), _BODIES):
        rows = older[start : start + _BODIES]
        found = zip(frame["objective"][rows], bodies([lines[row] for row in rows]), strict=True)
        times[rows] = pd.Series(
            [time_to_best(value, body.get("trace") or ()) for value, body in found], rows, float
        )
    return times


def _time_limits(journalled: pd.Series, instances: list[Instance], methods: list[Method]) -> pd.Series:
    """Each run's limit. The grid has it for a run that failed before its start, or is of version 0.1."""
    limits = journalled.astype(float)
    unknown = limits.index[limits.isna()]
    stated = [methods[at].limits_on(instances[at]).time_limit for at in unknown]
    limits[unknown] = [math.nan if isinstance(limit, str | None) else limit for limit in stated]
    return limits


def _features(frame: pd.DataFrame, axes: pd.DataFrame, taken: set[str]) -> pd.DataFrame:
    """The columns of the instances' features. One that agrees with the axis of its name fills that in."""
    known = frame.dropna(subset="features")
    of_instance = dict(zip(known["instance_key"], known["features"], strict=True))
    columns = {}
    for name in dict.fromkeys(name for features in of_instance.values() for name in features):
        values = [of_instance.get(key, {}).get(name) for key in frame["instance_key"]]
        if name in axes and name not in taken:
            swept = [None if pd.isna(value) else value for value in axes[name].tolist()]
            pairs = list(zip(swept, values, strict=True))
            if all(None in pair or value_text(pair[0]) == value_text(pair[1]) for pair in pairs):
                axes[name] = _axis_values([own if axis is None else axis for axis, own in pairs])
                continue
        columns[f"feature.{name}" if name in taken or name in axes else name] = _axis_values(values)
    return pd.DataFrame(columns, index=frame.index)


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
    frame = _with_older_records_doubted(frame, positions)
    frame[analysed.OBJECTIVE_TOLERANCE] = frame[OBJECTIVE_TOLERANCE]
    frame[PUBLISHED_BEST] = frame["best_known"]
    frame = with_best_known(frame).iloc[positions].reset_index(drop=True)
    frame[DEVIATION] = frame[analysed.DEVIATION]
    return frame.assign(gap=frame["gap"].where(frame["status"] != "invalid"))


def _with_older_records_doubted(frame: pd.DataFrame, positions: list[int]) -> pd.DataFrame:
    """The records, those of version 0.1 with the tolerance that they were rechecked to.

    That recheck was looser. So beside newer records of their instance they refute no claim, and they count
    as best known values only while they are in the grid.
    """
    newer = frame[EVALUATIONS_COUNTED].notna() | frame[TIME_TO_BEST].notna()
    older = ~newer & frame["objective"].notna()
    superseded = older & newer.groupby(frame["instance"]).transform("any")
    tolerance = frame[OBJECTIVE_TOLERANCE].astype(float).mask(older, unitless_tolerance(frame["objective"]))
    return frame.assign(
        objective=frame["objective"].mask(superseded & ~frame.index.isin(positions)),
        **{OBJECTIVE_TOLERANCE: tolerance.mask(superseded, sys.float_info.max)},
    )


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
