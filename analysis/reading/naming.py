"""The classes of the instances, and the names that the user wants in print."""

from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd

from frpexp.analysis.options import Options
from frpexp.analysis.reading import columns
from frpexp.analysis.reading.headers import CLASSES
from frpexp.analysis.reading.quoted import MARK
from frpexp.analysis.reading.runs import column_named
from frpexp.core.errors import InputError, suggestion
from frpexp.core.keys import normal_key

ALL = "all"
"""The name of the one class, where nothing tells instances apart."""


def with_classes(runs: pd.DataFrame, axes: list[str], options: Options) -> pd.DataFrame:
    """`runs` with each instance's class: by the columns of `--by`, else by its family and its `axes`."""
    chosen = [column_named(runs, name, "--by") for name in options.class_columns]
    usual = [name for heading in CLASSES for name in runs.columns if normal_key(name) == heading][:1]
    names = chosen or list(dict.fromkeys([*usual, *axes]))
    groups = runs[names].replace("", None).groupby(runs["instance"], sort=False)
    if varying := [name for name, most in groups.nunique().max().items() if most > 1]:
        if chosen:
            raise InputError(
                f"--by: '{varying[0]}' differs between the runs on one instance, so it is no class"
            )
        names = [name for name in names if name not in varying]
    facts = groups.first()[names]
    parts = [
        facts[name].astype(object).map(lambda value, name=name: _part(name, value, name in usual))
        for name in names
    ]
    classes = [" ".join(filter(None, row)) or "other" for row in zip(*parts, strict=True)] if names else ALL
    return runs.assign(**{columns.CLASS: runs["instance"].map(pd.Series(classes, facts.index))})


def _part(name: str, value: object, is_name: bool) -> str:
    text = value_label(value)
    return "" if text == "null" else text if is_name else f"{name}={text}"


def value_label(value: Any) -> str:
    """A parameter's value as a file would spell it."""
    if np.ndim(value) == 0 and (pd.isna(value) or value == ""):
        return "null"
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def print_names(runs: pd.DataFrame, options: Options, optional: Collection[str]) -> dict[str, dict[str, str]]:
    """For `method`, `instance` and the class, the new name of each value that `--label` changes.

    The name of a method entry changes the beginning of its variants' names. A label that matches nothing
    is refused, unless it is `optional`: the runs of an experiment's own label may be still to come.
    """
    labels = {str(old): str(new).strip() for old, new in (options.label or {}).items()}
    renamed: dict[str, dict[str, str]] = {"method": {}, "instance": {}, columns.CLASS: {}}
    if not labels:
        return renamed
    unused, known = {old: new for old, new in labels.items() if old not in optional}, list[str]()
    for column, changes in renamed.items():
        names = runs[column].unique().tolist()
        known += names
        for name in names:
            stems = [name, name.removesuffix(MARK), name.partition("[")[0]] if column == "method" else [name]
            if (stem := next((stem for stem in stems if stem in labels), None)) is not None:
                changes[name] = labels[stem] + (name.removeprefix(stem) or MARK * name.endswith(MARK))
                unused.pop(stem, None)
        printed = pd.Index([changes.get(name, name) for name in names])
        if "" in printed:
            raise InputError("--label: the new name is empty")
        if printed.has_duplicates and column != columns.CLASS:
            raise InputError(f"--label: two {column}s would be called '{printed[printed.duplicated()][0]}'")
    # With --where, a label may be for rows that were left out.
    if unused and not options.where:
        old = next(iter(unused))
        raise InputError(f"--label: no method, instance or class is called '{old}'; {suggestion(old, known)}")
    return renamed


def renamed_runs(runs: pd.DataFrame, names: dict[str, dict[str, str]]) -> pd.DataFrame:
    """`runs` under the names of `print_names`."""
    changes = names | {"base_instance": names["instance"]}
    return runs.assign(
        **{column: runs[column].map(new).fillna(runs[column]) for column, new in changes.items() if new}
    )
