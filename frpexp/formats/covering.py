"""The set covering problems of Beasley's OR-Library (scp41 and its like)."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from frpexp.formats.naming import base_name
from frpexp.formats.stream import Stream
from frpexp.problem import Problem


def read(stream: Stream, path: Path) -> list[Callable[[], Problem]]:
    """`rows columns`, each column's cost, and for each row a count and the columns, from 1, that cover it."""
    m, n = stream.count("the number of rows"), stream.count("the number of columns")
    costs = stream.vector(n, "the costs")
    covers = []
    for row in range(1, m + 1):
        count = stream.count(f"the number of columns that cover row {row}")
        listed = stream.take(count, f"the columns that cover row {row}")
        # A column that is listed twice still covers the row once.
        covers.append(np.unique(stream.indices(listed, n, f"a column that covers row {row}")))
        stream.expect_break()
    stream.finish(f"the {m:,} rows that the header promises")

    def build() -> Problem:
        from scipy.sparse import csr_array

        starts = np.cumsum([0, *map(len, covers)])
        matrix = csr_array((np.ones(starts[-1]), np.concatenate(covers), starts), shape=(m, n))
        return Problem(
            name=base_name(path),
            variables={"count": n, "type": "binary"},
            objectives=[{"sense": "min", "coefficients": costs}],
            constraints=[{"coefficients": matrix, "sense": ">=", "rhs": np.ones(m)}],
        )

    return [build]
