"""One source's table of runs, checked and given the columns that the analysis relies on."""

import numpy as np
import pandas as pd

from frpexp.analysis.options import Options
from frpexp.analysis.reading.statuses import status_of
from frpexp.analysis.reading.wide_tables import WIDE_METRIC
from frpexp.analysis.wording import listed, warn
from frpexp.core.errors import InputError, shown, suggestion
from frpexp.core.keys import keyword, normal_key

_NUMBERS = ("objective", "bound", "best_known", "gap_to_best", "runtime", "cpu_time", "time_limit")
_SENSES = {word: word[:3] for stem in ("max", "min") for word in (stem + "imize", stem + "imise")}


def completed(frame: pd.DataFrame, options: Options) -> pd.DataFrame:
    """A copy of `frame` with `instance`, `method`, `base_instance`, `method_entry` and `status`."""
    if frame.empty:
        raise InputError("there are no runs to compare")
    runs = _long(frame, options).reset_index(drop=True)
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
    return runs.assign(status=_statuses(runs))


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
    known = [*(str(column) for column in runs.columns if column not in ("line", "source")), *others]
    matches = [column for column in known if normal_key(column) == normal_key(name)]
    if not matches:
        raise InputError(f"{place}: there is no column '{name}'; {suggestion(name, known)}")
    return name if name in matches else matches[0]


def _long(frame: pd.DataFrame, options: Options) -> pd.DataFrame:
    """A frame with a row a run. One that names no methods has a row an instance and a column a method."""
    chosen = options.columns
    if "line" not in frame:  # The reader of CSV files has already given the columns their roles.
        frame = frame.assign(
            **{role: frame[column_named(frame, name, role)] for role, name in chosen.items()}
        )
    if "method" in frame:
        column_named(frame, "instance", "instance_column")
        return frame.copy()
    wide = frame.set_index("instance") if "instance" in frame else frame
    wide = pd.DataFrame({str(name): numeric(wide, name).to_numpy() for name in wide.columns}, wide.index)
    runs = wide.rename_axis("instance").reset_index().melt("instance", None, "method", "_")
    return runs.rename(columns={"_": WIDE_METRIC})


def _statuses(runs: pd.DataFrame) -> pd.Series:
    """Our status for each run. One that has none is `feasible`, until it turns out to have no value."""
    if "status" not in runs:
        return pd.Series("feasible", runs.index)
    words = runs["status"].astype(object).fillna("").astype(str)
    known = {word: status_of(word) if word else "feasible" for word in words.unique()}
    if unknown := [f"'{word}'" for word, status in known.items() if status is None]:
        warn(f"unknown status {listed(unknown)}: such a run is judged by its value, and has proved nothing")
    return words.map({word: status or word for word, status in known.items()})


def _place(runs: pd.DataFrame, rows: pd.Series) -> str:
    row = int(np.argmax(rows))
    return f"line {int(runs['line'].iloc[row])}" if "line" in runs else f"row {row + 1}"
