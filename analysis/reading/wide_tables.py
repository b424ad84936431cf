"""A wide table, with a row an instance and one or more columns a method, as runs."""

import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from frpexp.analysis.options import Options
from frpexp.analysis.reading import cells, headers
from frpexp.analysis.reading.columns import WIDE_KIND, WIDE_MEASURE, stated
from frpexp.analysis.reading.notes import Notes
from frpexp.analysis.reading.references import on_scale_of, reference_values
from frpexp.analysis.reading.statuses import status_of
from frpexp.analysis.reading.wide_layout import Layout, layout_of
from frpexp.analysis.wording import listed
from frpexp.core import statuses
from frpexp.core.arrays import Array
from frpexp.core.errors import InputError
from frpexp.core.keys import normal_key
from frpexp.text.numbers import is_number
from frpexp.text.tables import Table

WIDE_METRIC = "value"
"""The column of the runs that holds a wide table's cells."""


@dataclass
class _Reading:
    """What the compared cells are, and the parts of the sentence that says so."""

    kind: str = "value"
    parts: list[str] = field(default_factory=list)


def wide_runs(table: Table, roles: dict[str, int], options: Options, notes: Notes) -> pd.DataFrame:
    """A run for each instance and method.

    `roles` has the columns of instances and seeds, if there are any.
    """
    _refuse_long(table, roles, options)
    label = roles["instance"] if "instance" in roles else _label_column(table, notes)
    table = cells.without_summaries(table, label, notes)
    rows = [f"row {row + 1}" for row in range(len(table.rows))]
    instances = rows if label is None else cells.labels_in(table, label, notes)
    seeds = {"seed": table.texts(roles["seed"])} if "seed" in roles else {}
    repeats = len(set(zip(instances, *seeds.values(), strict=True))) < len(instances)
    layout = layout_of(table, {label, roles.get("seed")}, repeats, options, notes)
    shared = pd.DataFrame({"line": table.lines, "instance": instances, **seeds, **_attributes(table, layout)})
    values = {column: cells.values_in(table, column) for column in layout.compared.values()}
    numbers = cells.on_one_scale(table, {column: each.numbers for column, each in values.items()}, notes)
    reading = _Reading()
    if label is not None:
        reading.parts.append(f"instances from '{table.header[label] or 'column 1'}'")
    if layout.references:
        senses = shared["sense"].str.lower() if "sense" in shared else pd.Series("", shared.index)
        maximize = np.where(senses == "", options.maximize, senses.str.startswith("max"))
        shared["best_known"], words = reference_values(table, layout.references, maximize)
        reading.parts.append(words)
    reading.kind = _kind_of_cells(table, layout, shared, np.array(list(numbers.values())), options)
    if reading.kind == "objective" and "best_known" in shared and not options.maximize:
        _refuse_other_scales(table, numbers, shared)
    parts = []
    for method, column in layout.compared.items():
        own = _results(table, column, numbers[column], values[column].statuses, shared, reading.kind)
        own |= {WIDE_KIND: reading.kind, WIDE_MEASURE: layout.kind_of(column)}
        parts.append(shared.assign(method=method, **own, **_beside(table, layout, method)))
    runs = _as_kind(pd.concat(parts, ignore_index=True), reading.kind, options)
    _describe(table, layout, runs, reading, notes)
    return runs.replace({"status": {"": statuses.NO_SOLUTION}})


def frame_as_table(frame: pd.DataFrame, name: str) -> Table:
    """A wide DataFrame as the table that a file of it would be. Its index names the instances."""
    titles = [normal_key(title) for title in frame.columns]
    if label := next((heading for heading in headers.ROLES["instance"] if heading in titles), None):
        frame = frame.set_index(frame.columns[titles.index(label)])
    header = [
        " / ".join(filter(None, map(str, t))) if isinstance(t, tuple) else str(t) for t in frame.columns
    ]
    # In a DataFrame, NaN is the usual way to say that a run has no result, and needs no warning.
    missing = [statuses.NO_SOLUTION if pd.api.types.is_numeric_dtype(kind) else "" for kind in frame.dtypes]
    texts = np.where(frame.notna(), frame.to_numpy(dtype=object), np.array(missing, dtype=object)).tolist()
    rows = [[str(label), *map(str, row)] for label, row in zip(frame.index, texts, strict=True)]
    return Table(name, ["instance", *header], rows, list(range(1, len(rows) + 1)), ",")


def _refuse_long(table: Table, roles: dict[str, int], options: Options) -> None:
    """A table with the headings of a long one has lost its methods, and must not pass for a wide one."""
    titles = [normal_key(title) for title in table.header]
    telling = ("status", "objective", "gap_to_best", "gap", normal_key(options.metric or "status"))
    if any(titles.count(name) == 1 for name in telling) or "status" in roles or "runtime" in roles:
        raise InputError(
            f"{table.path}: there is no column 'method'; "
            f"name it with --method-column, from {', '.join(table.header)}"
        )


def _label_column(table: Table, notes: Notes) -> int | None:
    """The first column, unless it holds measurements."""
    texts = table.texts(0)
    if not table.header[0] or not all(is_number(cell) or not cell or status_of(cell) for cell in texts):
        return 0
    if not all(re.fullmatch(r"\d+", cell) for cell in texts) or len(set(texts)) < len(texts):
        return None
    if list(map(int, texts)) not in (list(range(start, start + len(texts))) for start in (0, 1)):
        notes.warn(
            f"{table.path}: the column '{table.header[0]}' is taken for the instances' names; "
            "if it is a method, put a column of names before it"
        )
    return 0


def _attributes(table: Table, layout: Layout) -> dict[str, object]:
    """The columns that describe the instances, for `--by` and `--where`."""
    found: dict[str, object] = {}
    for column in layout.attributes:
        title, content = table.header[column], cells.numbers_or_texts(table, column)
        if normal_key(title) in headers.CLASSES:
            # A class is often written only in its first row.
            found[title] = pd.Series(table.texts(column)).replace("", None).ffill().fillna("").tolist()
        elif normal_key(title) == "sense":
            found["sense"] = table.texts(column)
        elif title not in (WIDE_METRIC, "line", "source", "method", "status", "runtime"):
            found[title] = content
    return found


def _kind_of_cells(
    table: Table, layout: Layout, shared: pd.DataFrame, numbers: Array, options: Options
) -> str:
    """`gap`, `time`, `objective`, or `value` where nothing tells."""
    kinds = {layout.kind_of(column) for column in layout.compared.values()}
    percent = any(cell.endswith("%") for column in layout.compared.values() for cell in table.texts(column))
    if kinds == {"gap"} or (percent and not options.maximize):
        return "gap"
    if kinds == {"time"}:
        return "time"
    if "best_known" in shared:
        if any(
            np.isfinite(own).any() and on_scale_of(own, shared["best_known"].to_numpy()) for own in numbers
        ):
            return "objective"
    elif "sense" in shared or options.asks_for_objective:
        return "objective"
    # A time limit has no other use in a wide table than to say what a time-out among times counts as.
    known = numbers[np.isfinite(numbers)]
    timed = options.time_limit and kinds == {None} and not options.maximize and (known >= 0).all()
    return "time" if timed and len(known) and np.median(known) <= (options.time_limit or 0) else "value"


def _refuse_other_scales(table: Table, numbers: dict[int, Array], shared: pd.DataFrame) -> None:
    """A column of gaps or times among costs would win on every instance, and become the best known values."""
    best = shared["best_known"].to_numpy()
    if "sense" in shared or not (best[np.isfinite(best)] >= 0).all():
        return
    for column, values in numbers.items():
        if not on_scale_of(values, best):
            raise InputError(
                f"{table.path}: the column '{table.header[column]}' is far below the reference values, and "
                "so holds no costs; remove it, head it as `METHOD time` or `METHOD gap`, or give --maximize"
            )


def _results(
    table: Table, column: int, numbers: Array, words: list[str], shared: pd.DataFrame, kind: str
) -> dict[str, object]:
    """A method's values and statuses. `opt` is the reference value, or a gap of 0."""
    optimal = np.array(words) == statuses.OPTIMAL
    if kind == "gap" or (kind == "objective" and "best_known" in shared):
        numbers = np.where(optimal, 0.0 if kind == "gap" else shared["best_known"], numbers)
    # `opt` says that the value was reached, and not that it was proved.
    words = ["" if finite else word for word, finite in zip(words, np.isfinite(numbers), strict=True)]
    cells.refuse_valueless(table, column, words)
    success = statuses.SOLVED if kind == "time" else statuses.FEASIBLE
    return {WIDE_METRIC: numbers, "status": np.where(np.isfinite(numbers), success, np.array(words, object))}


def _beside(table: Table, layout: Layout, method: str) -> dict[str, Array]:
    """The other figures that the table gives for a method. One that cannot be read is simply not shown."""
    found = {}
    for column in layout.methods[method]:
        if (kind := layout.kind_of(column)) in ("best", "mean", "std", "hits", "time"):
            texts = table.texts(column)
            try:
                found[stated(str(kind))] = cells.values_in(table, column).numbers
            except InputError:
                if kind == "hits":  # Such as 7/10.
                    found[stated("hits")] = pd.Series(texts).str.extract(r"^(\d+)\s*/")[0].to_numpy(float)
    return found


def _as_kind(runs: pd.DataFrame, kind: str, options: Options) -> pd.DataFrame:
    if kind == "objective":
        runs["objective"] = runs[WIDE_METRIC]
    if kind == "time":
        stopped = (runs["status"] == statuses.TIMEOUT) & (options.time_limit is not None)
        runs["runtime"] = runs[WIDE_METRIC].mask(stopped, options.time_limit)
    elif stated("time") in runs:
        runs["runtime"] = runs[stated("time")]
    return runs


def _describe(table: Table, layout: Layout, runs: pd.DataFrame, reading: _Reading, notes: Notes) -> None:
    what = {"objective": "objectives", "time": "times in seconds", "gap": "gaps", "value": "values"}[
        reading.kind
    ]
    methods = [
        f"'{method}'" + (f" (its column '{layout.measures[column]}')" if layout.measures[column] else "")
        for method, column in layout.compared.items()
    ]
    parts = [*reading.parts, f"the {what} of {listed(methods, 12)}"]
    if layout.attributes:
        parts.append(
            f"facts about the instances in {listed(repr(table.header[c]) for c in layout.attributes)}"
        )
    if spare := [repr(table.header[column]) for column in layout.unused]:
        parts.append(f"not compared: {listed(spare, 12)}")
    notes.reading.append(
        f"{table.path}: a wide table, with a row an instance; {'; '.join(filter(None, parts))}."
    )
    if "best_known" in runs and reading.kind == "value":
        notes.cautions.append(
            "The cells are far smaller than the reference values beside them, so they are taken for gaps or "
            "times, and are compared as they stand."
        )
    if reading.kind == "value" and (runs["status"] == statuses.TIMEOUT).any():
        notes.cautions.append(
            "Some cells are time-outs. If the cells are times, give --time-limit, so that those count as "
            "the limit."
        )
    empty = runs[runs["status"] == ""]
    if len(empty):
        notes.warn(
            f"{table.path}, line {empty['line'].iloc[0]}: '{empty['method'].iloc[0]}' has no number here "
            f"({len(empty)} such cells in all); each counts as a failed run, unless it says 'not run'"
        )
