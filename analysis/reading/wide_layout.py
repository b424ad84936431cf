"""What each column of a wide table is: a method's result, a reference value, or a fact about the instance."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from frpexp.analysis.options import Options
from frpexp.analysis.reading import cells, headers
from frpexp.analysis.reading.notes import Notes
from frpexp.analysis.reading.statuses import status_of
from frpexp.analysis.wording import listed
from frpexp.core import statuses
from frpexp.core.errors import InputError
from frpexp.core.keys import normal_key
from frpexp.text.numbers import parse_numbers
from frpexp.text.tables import Table

_ROW_SUMMARIES: dict[str, Any] = {
    **dict.fromkeys(("mean", "average", "avg"), np.nanmean),
    **dict.fromkeys(("total", "sum"), np.nansum),
    "median": np.nanmedian,
    "min": np.nanmin,
    "max": np.nanmax,
}
_PRINTED_DIGITS = 0.005
"""A summary that was rounded to three digits is within this share of the true one."""


@dataclass
class Layout:
    """Positions of columns. `compared` has each method's one column that is compared, of its `methods`."""

    references: list[int] = field(default_factory=list)
    attributes: list[int] = field(default_factory=list)
    unused: list[int] = field(default_factory=list)
    methods: dict[str, list[int]] = field(default_factory=dict)
    measures: dict[int, str] = field(default_factory=dict)
    compared: dict[str, int] = field(default_factory=dict)

    def kind_of(self, column: int) -> str | None:
        """The measure in a method's column, if its heading names one."""
        return headers.measure_kind(self.measures[column])


def layout_of(
    table: Table, taken: Collection[int | None], repeats: bool, options: Options, notes: Notes
) -> Layout:
    """The layout of the columns that are not `taken`. `repeats` says that an instance has several rows."""
    layout, results = Layout(), list[int]()
    asked = {normal_key(name) for name in (*options.class_columns, *(options.where or ()))}
    for column, title in enumerate(table.header):
        texts = table.texts(column)
        if column in taken or not (title or (column and any(texts))):
            continue
        feature = headers.is_feature(title) and not _is_letter_of_a_method(
            table.header, column, bool(results)
        )
        if feature or normal_key(title) in (*asked, *headers.CLASSES, "sense"):
            layout.attributes.append(column)
        elif _only_words(texts):
            if repeats:
                raise InputError(f"{table.path}: if '{title}' names the methods, say so with --method-column")
            notes.warn(f"{table.path}: the column '{title or column + 1}' has no numbers, and is left out")
        elif headers.reference_kind(title):
            layout.references.append(column)
        elif not title:
            raise InputError(f"{table.path}: column {column + 1} has no header; name its method")
        else:
            results.append(column)
    while len(results) > 2 and _sums_up(table, results[-1], results[:-1]):
        layout.unused.append(results.pop())
    if odd := [
        table.header[at]
        for at in results
        if normal_key(table.header[at]) in ("best", "mean", "average", "total")
    ]:
        notes.warn(
            f"{table.path}: the column '{odd[0]}' is taken for a method; call it BKS if it holds reference "
            "values, or choose the methods with --where method=NAME"
        )
    if not results:
        raise InputError(f"{table.path}: expected a column for each method beside the instances' names")
    parts = headers.methods_and_measures([table.header[column] for column in results])
    for column, (method, measure) in zip(results, parts, strict=True):
        if parts.count((method, measure)) > 1:
            raise InputError(f"{table.path}: two columns are called '{table.header[column]}'; keep one")
        if headers.reference_kind(method):
            layout.unused.append(column)  # Such as the time in which the best known value was found.
            continue
        layout.methods.setdefault(method, []).append(column)
        layout.measures[column] = measure
    _choose_measures(table, layout, options, notes)
    return layout


def _is_letter_of_a_method(header: list[str], column: int, after_a_method: bool) -> bool:
    """Whether a heading `m` or `n` is no size: it goes on from `l`, or is a lone `m` among methods."""
    title, letters = header[column].lower(), {title.lower() for title in header}
    return title in ("m", "n") and (
        "l" in letters or (title == "m" and after_a_method and "n" not in letters)
    )


def _only_words(texts: list[str]) -> bool:
    """Whether a column holds remarks or answers such as yes and no, and not the failures of a method."""
    if cells.has_numbers(texts):
        return False
    if {statuses.SOLVED, statuses.FEASIBLE} & set(map(status_of, set(texts))):
        return True
    try:
        parse_numbers([text for text in set(texts) if not status_of(text) and text[:1] != ">"], str)
    except InputError:
        return True
    return False


def _sums_up(table: Table, column: int, before: list[int]) -> bool:
    """Whether a last column is the mean, sum or best of the others, by its heading and numbers."""
    title = normal_key(table.header[column]).rstrip(".")
    others = [at for at in before if normal_key(table.header[at]) not in (*_ROW_SUMMARIES, "best")]
    functions: list[Any] = [np.nanmin, np.nanmax] if title == "best" else [_ROW_SUMMARIES.get(title)]
    if functions == [None] or len(others) < 2:
        return False
    stated = cells.values_in(table, column).numbers
    numbers = np.array([cells.values_in(table, at).numbers for at in others])
    known = np.isfinite(stated) & np.isfinite(numbers).any(axis=0)
    return any(
        np.allclose(function(numbers[:, known], axis=0), stated[known], _PRINTED_DIGITS, _PRINTED_DIGITS)
        for function in functions
        if function
    )


def _choose_measures(table: Table, layout: Layout, options: Options, notes: Notes) -> None:
    """Compare the most telling measure that all methods have; failing that, each one's most telling."""
    best_of_seeds = ("best", "max", "lower") if options.maximize else ("best", "min", "upper")
    order = ["value", "mean", "median", *best_of_seeds, "gap", "time"]
    if options.aggregate != "mean":
        order = [*(best_of_seeds if options.aggregate == "best" else ["median"]), *order]
    by_kind = {
        method: {
            layout.kind_of(at) or ("" if layout.measures[at] else "value"): at for at in reversed(columns)
        }
        for method, columns in layout.methods.items()
    }
    common = [kind for kind in order if all(kind in kinds for kinds in by_kind.values())]
    if (wanted := headers.measure_kind(options.metric or "")) in common:
        common = [str(wanted)]
    elif common == ["time"] and all(len(kinds) > 1 for kinds in by_kind.values()):
        common = []  # Each has a result too, which matters more than its time.
    for method, kinds in by_kind.items():
        kind = next((kind for kind in common or order if kind in kinds), None)
        layout.compared[method] = layout.methods[method][0] if kind is None else kinds[kind]
        layout.unused += [at for at in layout.methods[method] if at != layout.compared[method]]
    measures = {method: layout.measures[at] for method, at in layout.compared.items()}
    if not common and len(set(measures.values())) > 1:
        kinds_compared = {layout.kind_of(at) for at in layout.compared.values()}
        stated = listed(f"'{measure or 'value'}' of {method}" for method, measure in measures.items())
        if kinds_compared & {"gap", "time"} and len(kinds_compared) > 1:
            raise InputError(f"{table.path}: the methods have no measure in common: {stated}")
        notes.cautions.append(f"The measures differ, so the comparison is not of like with like: {stated}.")
