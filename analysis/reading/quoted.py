"""Other people's published results, as rows that stand beside our runs."""

import re
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from frpexp.analysis.options import Options, PublishedTable
from frpexp.analysis.reading import columns, headers
from frpexp.analysis.reading.cells import has_numbers
from frpexp.analysis.reading.notes import Notes
from frpexp.analysis.reading.runs import RAW_TIMES, completed, measures_in
from frpexp.analysis.reading.table_files import column_of, open_table, runs_in
from frpexp.analysis.reading.wide_tables import WIDE_METRIC
from frpexp.analysis.wording import counted, listed
from frpexp.core import statuses
from frpexp.core.errors import InputError, located
from frpexp.core.keys import normal_key
from frpexp.text.tables import Table

MARK = " (quoted)"
"""Ends the name of a quoted method, so that no table or figure shows it unmarked."""

_STATED = ("best", "mean", "std", "hits", "time")
_INHERITED = ("base_instance", "family", "sense", "model", "variables", "constraints")


def read_published(source: PublishedTable, options: Options, notes: Notes) -> pd.DataFrame:
    """A table's results under the table's own names for the instances. Their times are only to be shown."""
    path = Path(source.file)
    own = Options(maximize=options.maximize, aggregate=options.aggregate, sheet=source.sheet)
    table = _with_methods(_with_labels(open_table(path, own, notes)), source)
    with located(path):
        runs = completed(runs_in(table, own, notes), own, notes)
        for name in runs.select_dtypes("number").columns:
            if (kind := headers.measure_kind(str(name))) in _STATED and columns.stated(str(kind)) not in runs:
                runs[columns.stated(str(kind))] = runs[name]
        runs["objective"] = _values(runs, own)
    notes.shorten(path)
    if source.name and runs["method"].nunique() == 1:
        runs["method"] = source.name
    # A blank says that the authors did not run the instance, and not that they failed on it.
    runs = runs[runs["objective"].notna() | ~runs["status"].isin([statuses.UNSUPPORTED, statuses.FEASIBLE])]
    kept = ["instance", "method", "seed", "status", "objective", "best_known", *map(columns.stated, _STATED)]
    runs = runs[[name for name in kept if name in runs]]
    status = runs["status"].mask(runs["objective"].notna(), statuses.FEASIBLE)
    return runs.assign(method=runs["method"] + MARK, status=status, source=path.name)


def with_quoted(runs: pd.DataFrame, quoted: pd.DataFrame, axes: list[str], notes: Notes) -> pd.DataFrame:
    """`runs` and those `quoted` results that are for their instances."""
    place, methods = quoted["source"].iloc[0], listed(quoted["method"].str.removesuffix(MARK).unique())
    instances = quoted["instance"].map(_folded).map(_aliases(runs))
    if instances.isna().all():
        notes.cautions.append(
            f"{place} is not used: it names instances such as '{quoted['instance'].iloc[0]}', and the runs "
            f"are on instances such as '{runs['instance'].iloc[0]}'."
        )
        return runs
    others = quoted["instance"][instances.isna()].nunique()
    notes.reading.append(
        f"{place}: quoted results of {methods} on {counted(instances.nunique(), 'instance')}"
        + f"; {others:,} more of its instances were not run here" * bool(others)
        + "."
    )
    inherited = [name for name in dict.fromkeys((*_INHERITED, *axes)) if name in runs]
    facts = runs.groupby("instance")[inherited].first()
    quoted = quoted.assign(instance=instances).dropna(subset="instance").join(facts, on="instance")
    # The best of their runs is a published value, whichever of their figures is compared.
    sign = np.where(quoted["sense"] == "max", 1.0, -1.0)
    stated = quoted.reindex(columns=["objective", "best_known", columns.stated("best")]).astype(float)
    best = sign * stated.mul(sign, axis=0).max(axis=1)
    marks = {columns.QUOTED: True, columns.CHECKED: False, columns.PUBLISHED_BEST: best}
    quoted = quoted.assign(method_entry=quoted["method"], best_known=best, **marks)
    return pd.concat([runs, quoted], ignore_index=True)


def _with_labels(table: Table) -> Table:
    """A table that names an instance by `file` and `index`, with the two joined as our labels have them."""
    file, index = table.find("file"), table.find("index")
    if file is None or index is None:
        return table
    kept = [
        at
        for at, title in enumerate(table.header)
        if normal_key(title) not in (*headers.ROLES["instance"], "index")
    ]
    rows = [[f"{row[file]}#{row[index] or 0}", *(row[at] for at in kept)] for row in table.rows]
    return replace(table, header=["instance", *(table.header[at] for at in kept)], rows=rows)


def _with_methods(table: Table, source: PublishedTable) -> Table:
    """`table` with only the chosen columns, and with a method's name over bare measures such as `best`."""
    titles = [normal_key(title) for title in table.header]
    if set(titles) & set(headers.ROLES["method"]):
        return table
    label = next((titles.index(name) for name in headers.ROLES["instance"] if name in titles), 0)
    kept = [column_of(table, name) for name in source.columns]
    kept = kept or [at for at in range(len(titles)) if at != label and titles[at] != "status"]
    header = [table.header[at] for at in kept]
    results = [title for title in header if not (headers.is_feature(title) or headers.reference_kind(title))]
    if results and all(map(headers.measure_kind, results)) and len(set(results)) == len(results):
        name = source.name or Path(source.file).stem
        header = [f"{name} / {title}" if title in results else title for title in header]
    numeric = {at for at in kept if has_numbers(table.texts(at))}
    rows = [
        [
            row[label],
            *("not run" if at in numeric and row[at].lower() in headers.BLANKS else row[at] for at in kept),
        ]
        for row in table.rows
    ]
    return replace(table, header=["instance", *header], rows=rows)


def _values(runs: pd.DataFrame, options: Options) -> pd.Series:
    """The figure that is compared with ours."""
    if runs.get(columns.WIDE_KIND, pd.Series(["value"])).iloc[0] in ("gap", "time"):
        raise InputError("its cells are gaps or times; published results must be objective values")
    names = ["objective", WIDE_METRIC, columns.stated("mean"), columns.stated("best")]
    if options.aggregate == "best":
        names.insert(0, columns.stated("best"))
    others = [name for name in measures_in(runs, options) if name not in RAW_TIMES]
    names += others if len(others) == 1 else []
    found = next((name for name in names if name in runs), None)
    if found is None:
        raise InputError("expected a column 'objective', 'mean' or 'best'")
    return runs[found]


def _aliases(runs: pd.DataFrame) -> dict[str, str]:
    """Our label for each name that a paper could have for an instance: with or without folder and ending."""
    instances = runs.drop_duplicates("instance")
    labels = instances["instance"].tolist()
    pairs = set()
    for column in ("instance", "run.name", "name"):
        for label, name in zip(labels, instances.get(column, ()), strict=False):
            if isinstance(name, str) and name:
                file, _, index = name.rpartition("/")[2].partition("#")
                for stem in (file, re.sub(r"(\.[A-Za-z]\w{0,3})+$", "", file)):
                    pairs |= {
                        (_folded(stem + end), label) for end in ([f"#{index}"] if index else ["", "#0"])
                    }
    counts = Counter(alias for alias, _ in pairs)
    unique = {alias: label for alias, label in pairs if counts[alias] == 1}
    return unique | {_folded(label): label for label in labels}


def _folded(name: str) -> str:
    return name.strip().casefold()
