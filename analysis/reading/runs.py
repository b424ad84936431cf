"""One source's table of runs, checked and given the columns that the analysis relies on."""

import numpy as np
import pandas as pd

from frpexp.analysis.options import Options
from frpexp.analysis.reading import columns, headers
from frpexp.analysis.reading.notes import Notes
from frpexp.analysis.reading.references import on_scale_of
from frpexp.analysis.reading.statuses import WITHOUT_POINT, status_in_column
from frpexp.analysis.reading.wide_tables import frame_as_table, wide_runs
from frpexp.analysis.wording import counted, listed
from frpexp.core import statuses
from frpexp.core.columns import DEVIATION, TIME_TO_BEST
from frpexp.core.errors import InputError, shown, suggestion
from frpexp.core.keys import keyword, normal_key
from frpexp.core.tolerances import unitless_tolerance

RAW_TIMES = ("runtime", "cpu_time")

_NUMBERS = ("objective", "bound", "best_known", "gap_to_best", "runtime", "cpu_time", "time_limit")
_NOT_MEASURES = ("seed", "time_limit", "best_known", "bound", TIME_TO_BEST)
_SENSES = {word: word[:3] for stem in ("max", "min") for word in (stem + "imize", stem + "imise")}
_REFERENCE_METHODS = ("bks", "bkv", "best_known", "optimum", "lb", "ub")


def completed(frame: pd.DataFrame, options: Options, notes: Notes) -> pd.DataFrame:
    """A long copy of `frame` with `instance`, `method`, `base_instance`, `method_entry` and `status`."""
    if frame.empty:
        raise InputError("there are no runs to compare")
    runs = _long(frame, options, notes).reset_index(drop=True)
    for name in ("instance", "method"):
        if runs[name].isna().any():
            raise InputError(f"{_place(runs, runs[name].isna())}: column '{name}' is empty")
        runs[name] = runs[name].astype(str)
    for name, default in (("base_instance", "instance"), ("method_entry", "method")):
        given = runs[name].fillna("").astype(str) if name in runs else runs[default]
        runs[name] = given.mask(given == "", runs[default])
    for name in set(_NUMBERS) & set(runs.columns):
        runs[name] = numeric(runs, name)
    if "runtime" in runs and (runs["runtime"] < 0).any():
        raise InputError(f"{_place(runs, runs['runtime'] < 0)}: the runtime is negative")
    if "key" in runs:
        runs["key"] = runs["key"].mask(runs["key"] == "")
    if "sense" in runs:
        words = {word for word in runs["sense"].dropna().unique() if word}
        runs["sense"] = runs["sense"].map({w: keyword(w, ("max", "min"), "sense", _SENSES) for w in words})
    runs["status"] = _statuses(runs, notes)
    checked = {"key", "gap_to_best", "best_known"} <= set(runs.columns)
    runs = _with_recorded(runs.assign(**{columns.CHECKED: checked, columns.QUOTED: False}), checked)
    return runs if checked else _from_elsewhere(runs, options, notes)


def numeric(runs: pd.DataFrame, name: str) -> pd.Series:
    """A column as floats; a cell that is no number is named."""
    values = pd.to_numeric(runs[name], errors="coerce").astype(float)
    if not pd.api.types.is_numeric_dtype(runs[name]):
        wrong = values.isna() & runs[name].notna() & (runs[name] != "")
        if wrong.any():
            cell = shown(runs[name][wrong].iloc[0])
            raise InputError(f"{_place(runs, wrong)}, column '{name}': expected a number, got {cell}")
    return values


def column_named(runs: pd.DataFrame, name: str, place: str, others: tuple[str, ...] = ()) -> str:
    """The column, or the one of `others`, that `name` spells."""
    if name in runs and name not in ("line", "source"):
        return name
    known = [*(str(column) for column in runs.columns if not columns.is_internal(column)), *others]
    matches = [column for column in known if normal_key(column) == normal_key(name)]
    if not matches:
        raise InputError(f"{place}: there is no column '{name}'; {suggestion(name, known)}")
    return matches[0]


def measures_in(runs: pd.DataFrame, options: Options) -> list[str]:
    """The numeric columns that could be what the table compares.

    Times count only if there is nothing else.
    """
    numbers = [str(name) for name in runs.select_dtypes("number") if not columns.is_internal(name)]
    measures = [name for name in numbers if name not in (*_NOT_MEASURES, *options.class_columns)]
    telling = [name for name in measures if not headers.is_feature(name)] or measures
    return [name for name in telling if name not in RAW_TIMES] or telling


def _long(frame: pd.DataFrame, options: Options, notes: Notes) -> pd.DataFrame:
    """A frame with a row a run. One that names no methods has a row an instance and a column a method."""
    if "line" not in frame:  # The reader of files has already given the columns their roles.
        chosen = options.columns.items()
        frame = (
            frame.assign(**{role: frame[column_named(frame, name, role)] for role, name in chosen})
            if chosen
            else frame
        )
    if "method" not in frame:
        return wide_runs(frame_as_table(frame, "the DataFrame"), {"instance": 0}, options, notes).drop(
            columns="line"
        )
    column_named(frame, "instance", "instance_column")
    references = [
        n for n in frame.select_dtypes("number") if headers.reference_kind(str(n)) in ("optimum", "best")
    ]
    if (
        references
        and not {"line", "best_known", "key"} & set(frame.columns)
        and options.metric not in references
    ):
        notes.reading.append(f"The best known values are taken from the column '{references[0]}'.")
        return frame.rename(columns={references[0]: "best_known"})
    return frame.copy()


def _statuses(runs: pd.DataFrame, notes: Notes) -> pd.Series:
    """Our status for each run. One that has none is `feasible`, until it turns out to have no value."""
    if "status" not in runs:
        return pd.Series(statuses.FEASIBLE, runs.index)
    words = runs["status"].astype(object).fillna("").astype(str)
    known = {word: status_in_column(word) if word else statuses.FEASIBLE for word in words.unique()}
    if unknown := [f"'{word}'" for word, status in known.items() if status is None]:
        notes.warn(
            f"unknown status {listed(unknown)}: such a run is judged by its value, and has proved nothing"
        )
    return words.map({word: status or word for word, status in known.items()})


def _with_recorded(runs: pd.DataFrame, checked: bool) -> pd.DataFrame:
    """`runs` with the recorded figures under their `run.` names."""
    # A folder that is older than `deviation` has no `time_to_best` either; there the name is a user's.
    if checked and columns.DEVIATION not in runs and {TIME_TO_BEST, columns.TIME_TO_BEST} & set(runs.columns):
        runs = runs.drop(columns=DEVIATION, errors="ignore")
    elif checked and {"model", "objective"} <= set(runs.columns) and columns.DEVIATION not in runs:
        # Such a folder's values were proved to this tolerance, and to no tighter one.
        runs[columns.OBJECTIVE_TOLERANCE] = unitless_tolerance(runs["objective"].to_numpy())
    for name in columns.RECORDED:
        if (source := name if name in runs else name.removeprefix("run.")) in runs:
            runs[name] = pd.to_numeric(runs[source], errors="coerce").astype(float)
    return runs


def _from_elsewhere(runs: pd.DataFrame, options: Options, notes: Notes) -> pd.DataFrame:
    """Runs that nobody has rechecked: their statuses say which of their values can be believed."""
    runs = _with_objective(_without_reference_rows(runs, options, notes), options, notes)
    if "objective" not in runs:
        return runs
    doubted = runs["status"].isin([*WITHOUT_POINT, statuses.INVALID])
    if count := int((doubted & runs["objective"].notna() & (runs["status"] != statuses.RELAXED)).sum()):
        notes.reading.append(
            f"Not used: the values of {counted(count, 'run')} whose status rules out a point."
        )
    bound = runs.get("bound", pd.Series(np.nan, runs.index))
    bound = bound.fillna(runs["objective"].where(runs["status"] == statuses.RELAXED))
    # To call a value optimal is to claim it as a bound.
    bound = runs["objective"].where(runs["status"] == statuses.OPTIMAL).fillna(bound)
    runs = runs.assign(
        objective=runs["objective"].mask(doubted), bound=bound.mask(runs["status"] == statuses.ERROR)
    )
    if "best_known" in runs and columns.PUBLISHED_BEST not in runs:
        runs[columns.PUBLISHED_BEST] = runs["best_known"]
    return runs


def _without_reference_rows(runs: pd.DataFrame, options: Options, notes: Notes) -> pd.DataFrame:
    """A long table in which a "method" such as BKS holds the reference values, with those as `best_known`."""
    names = [name for name in runs["method"].unique() if normal_key(name) in _REFERENCE_METHODS]
    measures = ["objective"] if "objective" in runs else measures_in(runs, options)
    if not names or len(names) == runs["method"].nunique() or len(measures) != 1:
        return runs
    best = runs.get("best_known", pd.Series(np.nan, runs.index))
    order = headers.reference_order(options.maximize or ("sense" in runs and (runs["sense"] == "max").any()))
    for name in sorted(names, key=lambda name: order.index(str(headers.reference_kind(name)))):
        own = runs[measures[0]].where(runs["method"] == name)
        best = best.fillna(own.groupby(runs["instance"]).transform("first"))
    notes.reading.append(f"The rows of {listed(names)} are taken for reference values, and for no method.")
    return runs.assign(best_known=best)[~runs["method"].isin(names)].reset_index(drop=True)


def _with_objective(runs: pd.DataFrame, options: Options, notes: Notes) -> pd.DataFrame:
    """`runs`, where a measure such as `cost` is the objective if it has a sense, optimum or reference."""
    if {"objective", "gap_to_best"} & set(runs.columns) or columns.WIDE_KIND in runs:
        return runs
    measures = [name for name in measures_in(runs, options) if name not in RAW_TIMES]
    if options.metric:
        measures = [name for name in measures if normal_key(name) == normal_key(options.metric)] or measures
    if len(measures) != 1 or headers.measure_kind(measures[0]) in ("gap", "time"):
        return runs
    values = numeric(runs, measures[0])
    optimised = "sense" in runs or (runs["status"] == statuses.OPTIMAL).any()
    referenced = "best_known" in runs and on_scale_of(values.to_numpy(), runs["best_known"].to_numpy())
    if not (referenced or options.asks_for_objective) and not (
        optimised and headers.measure_kind(measures[0]) in ("value", "best", "mean")
    ):
        return runs
    notes.reading.append(f"The column '{measures[0]}' is taken for the objective.")
    return runs.assign(objective=values)


def _place(runs: pd.DataFrame, rows: pd.Series) -> str:
    row = int(np.argmax(rows))
    return f"line {int(runs['line'].iloc[row])}" if "line" in runs else f"row {row + 1}"
