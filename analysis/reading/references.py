"""Columns of reference values, such as BKS, optimum, LB and UB, as one best known value a row."""

from collections.abc import Sequence

import numpy as np

from frpexp.analysis.reading.cells import values_in
from frpexp.analysis.reading.headers import reference_kind, reference_order
from frpexp.analysis.wording import listed
from frpexp.core.arrays import Array
from frpexp.text.tables import Table

_SAME_SCALE = 0.1
"""Results that are typically below this share of the reference are gaps or times, and no objectives."""


def reference_values(table: Table, columns: Sequence[int], maximize: Array | bool) -> tuple[Array, str]:
    """In each row the most telling reference that it has, and words on which columns those are."""
    kinds = {column: str(reference_kind(table.header[column])) for column in columns}
    numbers = {column: values_in(table, column).numbers for column in columns}
    best = np.full(len(table.rows), np.nan)
    used: dict[int, bool] = {}
    for sense in (False, True):
        order = reference_order(sense)
        for column in sorted(columns, key=lambda column: order.index(kinds[column])):
            fills = (np.asarray(maximize) == sense) & np.isnan(best) & np.isfinite(numbers[column])
            best[fills] = numbers[column][fills]
            if fills.any():
                used[column] = kinds[column] == order[-1]
    words = [
        f"best known values from '{table.header[column]}'"
        + " (a bound, which no solution need reach)" * bound
        for column, bound in used.items()
    ]
    if spare := [f"'{table.header[column]}'" for column in columns if column not in used]:
        words.append(f"reference values that are not needed in {listed(spare)}")
    return best, "; ".join(words)


def on_scale_of(values: Array, reference: Array) -> bool:
    """Whether `values` can be objectives of the problems that `reference` belongs to."""
    known = np.isfinite(values) & np.isfinite(reference) & (reference != 0)
    return not known.any() or bool(np.median(np.abs(values[known] / reference[known])) >= _SAME_SCALE)
