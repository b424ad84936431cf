"""Folders, CSV files and DataFrames brought together as one checked table of runs."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from frpexp.analysis.options import Options
from frpexp.analysis.reading.best_known import with_best_known
from frpexp.analysis.reading.folders import load
from frpexp.analysis.reading.results import Results, merged
from frpexp.analysis.reading.runs import column_named, completed
from frpexp.analysis.reading.table_files import read_csv
from frpexp.analysis.wording import counted, listed, warn
from frpexp.core.errors import InputError, located, shown, suggestion

Source: TypeAlias = str | os.PathLike[str] | pd.DataFrame | Results
Sources: TypeAlias = Source | Sequence[Source]


def as_list(sources: Sources) -> list[Source]:
    """One source or several, as a list."""
    several = list(sources) if isinstance(sources, Sequence) and not isinstance(sources, str) else [sources]
    if not several:
        raise InputError("expected at least one result folder or CSV file")
    return several


def gather(sources: Sources, options: Options) -> tuple[Results, list[str]]:
    """All the runs, and sentences on what was done to bring them together."""
    given = as_list(sources)
    parts = [_read(source, options) for source in given]
    places = [
        str(source) if isinstance(source, str | os.PathLike) else part.name
        for source, part in zip(given, parts, strict=True)
    ]
    tables = []
    for place, part in zip(places, parts, strict=True):
        with located(place):
            tables.append(completed(part.results, options).assign(source=place))
    notes: list[str] = []
    runs = tables[0] if len(tables) == 1 else _combined(pd.concat(tables, ignore_index=True), notes)
    if "objective" in runs and (len(tables) > 1 or "gap_to_best" not in runs):
        runs = _with_gaps(runs, options, notes)
    runs = _selected(runs, options.where or {}).reset_index(drop=True)
    _refuse_duplicates(runs)
    whole = merged(runs, parts)
    for side, axes in whole.axes.items():
        whole.axes[side] = [axis for axis in axes if axis in runs] or _axes_in_labels(runs, side)
    return whole, notes


def _read(source: Source, options: Options) -> Results:
    if isinstance(source, Results):
        return source
    if isinstance(source, pd.DataFrame):
        return Results(source)
    path = Path(source)
    if not path.exists():
        raise InputError(f"{path}: there is no such file or folder")
    return load(path) if path.is_dir() else Results(read_csv(path, options), name=path.stem)


def _combined(runs: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Runs from several sources, in which one label may stand for different things."""
    if "key" not in runs:
        return runs
    again = runs["key"].notna() & runs.duplicated(["key", "method"])
    if again.any():
        notes.append(f"{counted(again.sum(), 'run')} stood in more than one source; each is counted once.")
    runs = runs[~again].reset_index(drop=True)
    if "instance_key" in runs:
        known = runs[runs["instance_key"].notna()]
        for name in ("instance", "base_instance"):
            runs.loc[known.index, name] = known.groupby("instance_key")[name].transform("first")
    traits = [name for name in ("instance_key", "sense", "model", "variables", "constraints") if name in runs]
    differing = (runs.groupby("instance")[traits].transform("nunique") > 1).any(axis=1)
    if differing.any():
        names = listed(runs["instance"][differing].unique())
        notes.append(f"The sources have different problems under one name, which are kept apart: {names}.")
        runs = _told_apart(runs, differing, ["instance", "base_instance"])
    keyed = runs[runs["key"].notna()]
    clashes = keyed.groupby(["instance", "method"])["source"].transform("nunique") > 1
    # More seeds of a method in another folder add to it; the same seed with another key is another method.
    methods = keyed["method"][clashes & keyed.duplicated(_identity(keyed))].unique()
    if len(methods):
        notes.append(
            f"The sources ran {listed(methods)} on the same instances with different code, parameters "
            "or limits, so each source's runs count as a method of their own."
        )
        runs = _told_apart(runs, runs["method"].isin(methods), ["method", "method_entry"])
    return runs


def _told_apart(runs: pd.DataFrame, rows: pd.Series, labels: list[str]) -> pd.DataFrame:
    places = runs["source"].unique()
    short = {place: Path(place).name for place in places}
    suffix = " (" + (runs["source"].map(short) if len(set(short.values())) == len(places) else runs["source"])
    return runs.assign(**{name: runs[name].mask(rows, runs[name] + suffix + ")") for name in labels})


def _with_gaps(runs: pd.DataFrame, options: Options, notes: list[str]) -> pd.DataFrame:
    sense = runs["sense"] if "sense" in runs else pd.Series(None, runs.index, dtype=object)
    unknown = ~sense.isin(["max", "min"]).groupby(runs["instance"]).transform("any")
    if (unknown & runs["objective"].notna()).any():
        if "gap_to_best" in runs:
            warn("without a column 'sense', the gaps to the best known value stay as each source gives them")
            return runs
        sense = sense.mask(unknown, "max" if options.maximize else "min")
        word = "maximised" if options.maximize else "minimised, since --maximize was not given"
        notes.append(f"The objective is taken to be {word}.")
    settled = with_best_known(runs.assign(sense=sense))
    if refuted := int((settled["status"] != runs["status"]).sum()):
        notes.append(f"Points of other runs refute the claims of {counted(refuted, 'run')}, now invalid.")
    return settled


def _selected(runs: pd.DataFrame, where: Mapping[str, Any]) -> pd.DataFrame:
    for name, given in where.items():
        column = column_named(runs, name, "--where")
        cells, keep = runs[column], np.zeros(len(runs), dtype=bool)
        for value in given if isinstance(given, list | tuple | set) else [given]:
            matches = cells.astype(str) == str(value)
            if pd.api.types.is_numeric_dtype(cells):
                matches |= cells == pd.to_numeric(value, errors="coerce")
            if column == "method":
                matches |= runs["method_entry"] == value
            if not matches.any():
                known = map(str, cells.dropna().unique())
                raise InputError(f"--where: no run has {column} = {shown(value)}; {suggestion(value, known)}")
            keep |= matches.to_numpy(dtype=bool, na_value=False)
        runs = runs[keep]
    return runs


def _identity(runs: pd.DataFrame) -> list[str]:
    return [name for name in ("instance", "method", "seed") if name in runs]


def _refuse_duplicates(runs: pd.DataFrame) -> None:
    identity = _identity(runs)
    again = runs.duplicated(identity)
    if not again.any():
        return
    groups = runs.groupby(identity, dropna=False).ngroup()
    pair = runs[groups == groups[again.idxmax()]].head(2)
    places = [
        run["source"] + (f", line {int(run['line'])}" if pd.notna(run.get("line")) else f", row {row + 1}")
        for row, run in pair.iterrows()
    ]
    run = pair.iloc[0]
    seed = f", seed {str(run['seed']).removesuffix('.0')}" if pd.notna(run.get("seed")) else ""
    raise InputError(
        f"{places[1]}: duplicate of {places[0].removeprefix(pair['source'].iloc[1] + ', ')} "
        f"(instance '{run['instance']}', method '{run['method']}'{seed}; {counted(again.sum(), 'such row')} "
        "in all); remove it, name the column that tells repetitions apart with --seed-column, "
        "or choose rows with --where"
    )


def _axes_in_labels(runs: pd.DataFrame, side: str) -> list[str]:
    """The columns that labels such as `ga[population=50]` name, for a table that came without its folder."""
    labels = "\n".join(runs[side].unique()).replace(", ", "[").replace(",", "[")
    return [name for name in runs.columns if f"[{str(name).removeprefix(side + '.')}=" in labels]
