"""A long table, with a row a run."""

import numpy as np
import pandas as pd

from frpexp.analysis.options import Options
from frpexp.analysis.reading import cells
from frpexp.analysis.reading.headers import CLASSES, reference_kind
from frpexp.analysis.reading.notes import Notes
from frpexp.analysis.reading.references import reference_values
from frpexp.analysis.wording import listed
from frpexp.core import columns as core
from frpexp.core.errors import InputError
from frpexp.core.keys import normal_key
from frpexp.text.numbers import is_number
from frpexp.text.rows import SAMPLE
from frpexp.text.tables import Table

_NEEDED = ("objective", "bound", "best_known", "gap_to_best", "runtime", "time_limit")
"""Results depend on these, so a cell that is no number is refused."""

_OPTIONAL = ("gap", "cpu_time", "variables", core.TIME_TO_BEST)
_TEXTS = (
    *("instance", "method", "status", "message", "sense", "model", "cpu_model", "host"),
    *("key", "instance_key", "family", "base_instance", "method_entry"),
)
_ROLE_WORDS = {
    "instance": "instances",
    "method": "methods",
    "seed": "seeds",
    "status": "statuses",
    "runtime": "times",
}


def long_runs(table: Table, roles: dict[str, int], options: Options, notes: Notes) -> pd.DataFrame:
    """The runs of a long table. `roles` has the positions of the columns of instances, methods and so on."""
    if "instance" not in roles:
        raise InputError(
            f"{table.path}: there is no column 'instance'; "
            f"name it with --instance-column, from {', '.join(table.header)}"
        )
    if "instance_key" not in table.header:  # Our own results.csv has no summary rows.
        table = cells.without_summaries(table, roles["instance"], notes)
    metric = table.find(options.metric) if options.metric else None
    names = _column_names(table, roles, options)
    references = _reference_columns(table, names, metric)
    # Where the metric is still to be guessed, a typing mistake must not hide a column from the guess.
    guessing = options.metric is None and not {"gap_to_best", "objective"} & set(names.values())
    columns: dict[str, object] = {"line": table.lines}
    spelt: dict[int, list[str]] = {}
    for index, name in sorted(names.items()):
        if name in ("instance", "method"):
            columns[name] = cells.labels_in(table, index, notes)
        elif name in _TEXTS:
            columns[name] = table.texts(index)
        elif index in references:
            continue
        elif name in _NEEDED or index == metric or (guessing and _mostly_numbers(table, index, name)):
            numbers, spelt[index] = cells.values_in(table, index)
            columns[name] = cells.on_one_scale(table, {index: numbers}, notes)[index]
        else:
            content = cells.numbers_or_texts(table, index)
            columns[f"{name} (unused)" if name in _OPTIONAL and isinstance(content, list) else name] = content
    frame = _with_spelt_statuses(pd.DataFrame(columns), table, spelt, names)
    parts = [
        f"{_ROLE_WORDS[role]} from '{table.header[roles[role]]}'" for role in _ROLE_WORDS if role in roles
    ]
    if references:
        senses = frame["sense"].str.lower() if "sense" in frame else pd.Series("", frame.index)
        maximize = np.where(senses == "", options.maximize, senses.str.startswith("max"))
        frame["best_known"], words = reference_values(table, references, maximize)
        parts.append(words)
    if twice := [f"'{title}'" for index, title in enumerate(table.header) if title and index not in names]:
        parts.append(f"left out, because another column has the same name: {listed(twice)}")
    notes.reading.append(f"{table.path}: a long table, with a row a run; {'; '.join(filter(None, parts))}.")
    return frame


def _column_names(table: Table, roles: dict[str, int], options: Options) -> dict[int, str]:
    """Our name for each column. Of two with one name, both are left out unless results depend on them."""
    names = {index: role for role, index in roles.items()}
    titles = [normal_key(title) for title in table.header]
    needed = (*_NEEDED, "sense", *map(normal_key, [*options.class_columns, *(options.where or ())]))
    for index, (title, key) in enumerate(zip(table.header, titles, strict=True)):
        if key in needed and key != "runtime":
            table.find(title)  # Refuses a heading that stands twice.
        if title and index not in names and titles.count(key) == 1:
            name = key if key in (*_NEEDED, *_OPTIONAL, *_TEXTS) else title
            names[index] = f"{title} (unused)" if name in (*roles, "line", "source") else name
    return names


def _reference_columns(table: Table, names: dict[int, str], metric: int | None) -> list[int]:
    """The columns of reference values. An LB or UB that differs between the runs on an instance is none."""
    instances = table.texts(next(index for index, name in names.items() if name == "instance"))
    found = []
    for index, name in names.items():
        if index != metric and name not in (*_ROLE_WORDS, *CLASSES) and reference_kind(name):
            texts = table.texts(index)
            stated = {(instance, text) for instance, text in zip(instances, texts, strict=True) if text}
            constant = len(stated) == len({instance for instance, _ in stated})
            # A column `optimal` of zeros and ones says whether a run proved its result.
            numeric = all(is_number(text) or len(text) < 4 for _, text in stated) and cells.has_numbers(texts)
            if name == "best_known" or (constant and numeric and not _is_flag(name, texts)):
                found.append(index)
    return found


def _is_flag(name: str, texts: list[str]) -> bool:
    return normal_key(name) in ("opt", "optimal") and set(texts) <= {"", "0", "1"}


def _mostly_numbers(table: Table, index: int, name: str) -> bool:
    sample = [row[index] for row in table.rows[:SAMPLE]]
    return name != "seed" and 2 * sum(map(is_number, sample)) >= len(sample)


def _with_spelt_statuses(
    runs: pd.DataFrame, table: Table, spelt: dict[int, list[str]], names: dict[int, str]
) -> pd.DataFrame:
    """`runs`, where a word such as `timeout` in place of a number is the status, if none is given."""
    for index, words in spelt.items():
        if not any(words) or names[index] in ("bound", "time_limit"):
            continue
        cells.refuse_valueless(table, index, words)
        given = runs["status"] if "status" in runs else pd.Series("", runs.index)
        runs = runs.assign(status=given.mask(given == "", pd.Series(words)))
    return runs
