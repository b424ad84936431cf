"""Folders, files and DataFrames brought together as one checked table of runs."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from frpexp.analysis.options import Options, checked_options, published_tables
from frpexp.analysis.reading import columns, naming
from frpexp.analysis.reading.best_known import signs, with_best_known
from frpexp.analysis.reading.folders import load, report_options
from frpexp.analysis.reading.late_points import cut_at_deadlines
from frpexp.analysis.reading.merging import combined, refuse_duplicates
from frpexp.analysis.reading.notes import Notes
from frpexp.analysis.reading.quoted import read_published, with_quoted
from frpexp.analysis.reading.results import Results, merged, setup_of, with_setup
from frpexp.analysis.reading.runs import column_named, completed
from frpexp.analysis.reading.table_files import read_runs
from frpexp.analysis.wording import counted
from frpexp.core import statuses
from frpexp.core.columns import TARGET, our_column
from frpexp.core.errors import InputError, located, shown, suggestion
from frpexp.core.keys import normal_key

Source: TypeAlias = str | os.PathLike[str] | pd.DataFrame | Results
Sources: TypeAlias = Source | Sequence[Source]


def as_list(sources: Sources) -> list[Source]:
    """One source or several, as a list."""
    several = list(sources) if isinstance(sources, Sequence) and not isinstance(sources, str) else [sources]
    if not several:
        raise InputError("expected at least one result folder or CSV file")
    return several


class Gathered(NamedTuple):
    """All the runs, the notes on them, and the name in print of each method that `--label` renamed."""

    results: Results
    notes: Notes
    labels: dict[str, str]


def options_for(sources: Sources, given: Mapping[str, Any]) -> Options:
    """The options that were `given`, over the `report:` of the source if that is one result folder."""
    folder = only_folder(sources)
    stored = report_options(folder) if folder else {}
    given = {normal_key(name): value for name, value in given.items()}
    if isinstance(given.get("label"), Mapping):
        given["label"] = {**(stored.get("label") or {}), **given["label"]}
    return checked_options(stored | given)


def only_folder(sources: Sources) -> Path | None:
    """The source, if there is just one and it is a folder."""
    first, *others = as_list(sources)
    return (
        Path(first) if not others and isinstance(first, str | os.PathLike) and Path(first).is_dir() else None
    )


def gather(sources: Sources, options: Options) -> Gathered:
    """Read the sources, settle the best known values over them all, and keep the rows asked for."""
    given, notes = as_list(sources), Notes()
    parts = [_read(source, options, notes) for source in given]
    tables = []
    for source, part in zip(given, parts, strict=True):
        place = str(source) if isinstance(source, str | os.PathLike) else part.name
        with located(place):
            table = completed(part.results, options, notes).assign(source=place)
        if methods := setup_of(part).methods:
            table[columns.DETERMINISTIC] = table["method"].map(
                {k: v.deterministic for k, v in methods.items()}
            )
        if "stop_at" in setup_of(part).settings and (name := our_column(TARGET, table)) in table:
            targets = table[name].groupby(table["instance"])
            table[columns.STOPPED_AT] = targets.transform("first").where(targets.transform("nunique") == 1)
        tables.append(table)
    runs = tables[0] if len(tables) == 1 else combined(pd.concat(tables, ignore_index=True), notes.cautions)
    whole = merged(runs, parts)
    for side, axes in whole.axes.items():
        whole.axes[side] = [axis for axis in axes if axis in runs] or _axes_in_labels(runs, side)
    runs = _selected(_with_deviations(runs, whole, options, notes), options.where or {}).reset_index(
        drop=True
    )
    refuse_duplicates(runs)
    runs = naming.with_classes(runs, whole.axes["instance"], options)
    folder = only_folder(sources)
    names = naming.print_names(runs, options, (report_options(folder).get("label") if folder else None) or ())
    whole.results, setup = naming.renamed_runs(runs, names), setup_of(whole)
    methods = {names["method"].get(label, label): method for label, method in setup.methods.items()}
    return Gathered(with_setup(whole, replace(setup, methods=methods)), notes, names["method"])


def _read(source: Source, options: Options, notes: Notes) -> Results:
    if isinstance(source, Results):
        return source
    if isinstance(source, pd.DataFrame):
        return Results(source)
    path = Path(source)
    if not path.exists():
        raise InputError(f"{path}: there is no such file or folder")
    return load(path) if path.is_dir() else Results(read_runs(path, options, notes), name=path.stem)


def _with_deviations(runs: pd.DataFrame, whole: Results, options: Options, notes: Notes) -> pd.DataFrame:
    """`runs` and the quoted results, measured against the best known values, where they have objectives."""
    published = [*setup_of(whole).published, *published_tables(options.published)]
    if (
        published
        and "objective" not in runs
        and columns.WIDE_KIND in runs
        and (runs[columns.WIDE_KIND] == "value").all()
    ):
        runs = runs.assign(objective=runs["value"])
    if "objective" not in runs:
        if published:
            raise InputError("published: the runs have no column 'objective' to put those results beside")
        return runs
    sense = runs["sense"] if "sense" in runs else pd.Series(None, runs.index, dtype=object)
    unknown = ~sense.isin(["max", "min"]).groupby(runs["instance"]).transform("any")
    guessed = bool((unknown & runs["objective"].notna()).any())
    if guessed and "gap_to_best" in runs and options.asks_for_objective and options.metric != "gap_to_best":
        # The gaps tell the sense: they fall as a maximised objective rises.
        spread = runs[["objective", "gap_to_best"]] - runs.groupby("instance")[
            ["objective", "gap_to_best"]
        ].transform("mean")
        options = replace(
            options, maximize=options.maximize or bool(spread.prod(axis=1, skipna=False).sum() < 0)
        )
    elif guessed and "gap_to_best" in runs:
        notes.reading.append(
            "Without a column 'sense', the gaps to the best known value stay as they are given."
        )
        return runs
    if guessed:
        sense = sense.astype(object).mask(unknown, "max" if options.maximize else "min")
        word = "maximised" if options.maximize else "minimised, since --maximize was not given"
        notes.cautions.append(f"The objective is taken to be {word}.")
    runs = runs.assign(sense=sense)
    if guessed:
        _doubt_the_sense(runs, options, notes)
    own_gaps = runs["gap_to_best"] if "gap_to_best" in runs and runs["source"].nunique() == 1 else None
    seen: set[str] = set()
    for table in published:
        quoted = read_published(table, replace(options, maximize=bool((signs(runs) > 0).all())), notes)
        if len(quoted := quoted[~quoted["method"].isin(seen)]):  # Two folders may quote the same table.
            seen |= set(quoted["method"])
            runs = with_quoted(runs, quoted, whole.axes["instance"], notes)
    settled = with_best_known(runs, options.tolerance)
    if refuted := int((settled["status"] != runs["status"]).sum()):
        notes.cautions.append(
            f"Points of other runs refute the claims of {counted(refuted, 'run')}, now invalid."
        )
    if own_gaps is not None and not published and not runs[columns.CHECKED].any():
        settled["gap_to_best"] = own_gaps  # The table's author may have measured them against something else.
    # A late point is still valid, so it keeps its place among the best known values.
    in_time = cut_at_deadlines(settled, whole, notes)
    return settled if in_time is None else with_best_known(in_time, options.tolerance)


def _doubt_the_sense(runs: pd.DataFrame, options: Options, notes: Notes) -> None:
    """Caution where the guessed sense makes most results beat their reference, or refutes most proofs."""
    scores = signs(runs) * runs["objective"]
    proved = scores.where(runs["status"] == statuses.OPTIMAL).groupby(runs["instance"]).transform("max")
    lead = scores - (signs(runs) * runs["best_known"] if "best_known" in runs else proved)
    if (lead > 0).any() and not (lead < 0).any():
        advice = "smaller is better, leave out" if options.maximize else "larger is better, give"
        notes.cautions.append(
            f"Check the sense: read this way, every result that differs from its best known or proved value "
            f"beats it. If {advice} --maximize."
        )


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


def _axes_in_labels(runs: pd.DataFrame, side: str) -> list[str]:
    """The columns that labels such as `ga[population=50]` name, for a table that came without its folder."""
    labels = "\n".join(runs[side].unique()).replace(", ", "[").replace(",", "[")
    return [name for name in runs.columns if f"[{str(name).removeprefix(side + '.')}=" in labels]
