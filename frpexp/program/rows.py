"""Row-wise work on CSR matrices, straight on their arrays.

SciPy checks every matrix that it builds, which takes longer than solving a small linear program.
"""

from typing import Any

import numpy as np
from scipy import sparse

from frpexp.core.arrays import Array, Indices


def row_of_entries(matrix: Any) -> Indices:
    """The row of each stored entry."""
    return np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))


def by_row(operation: np.ufunc, matrix: Any, values: Any, empty: float) -> Any:
    """`values`, one for each stored entry, reduced along each row. A row without entries gives `empty`."""
    filled = np.diff(matrix.indptr) > 0
    result = np.full(matrix.shape[0], empty, dtype=values.dtype)
    result[filled] = operation.reduceat(values, matrix.indptr[:-1][filled])
    return result


def with_entries(matrix: Any, values: Array) -> Any:
    """A matrix of the same pattern with other values. Zeros among them are not stored."""
    kept = values != 0
    starts = np.append(0, np.cumsum(kept))[matrix.indptr]
    return sparse.csr_array((values[kept], matrix.indices[kept], starts), matrix.shape)


def signed_rows(matrix: Any, rows: Indices, signs: Array) -> Any:
    """The matrix of these `rows`, each times its sign."""
    lengths = np.diff(matrix.indptr)[rows]
    starts = np.append(0, np.cumsum(lengths))
    entries = np.arange(starts[-1]) + np.repeat(matrix.indptr[rows] - starts[:-1], lengths)
    values = matrix.data[entries] * np.repeat(signs, lengths)
    return sparse.csr_array((values, matrix.indices[entries], starts), (len(rows), matrix.shape[1]))


def stacked(matrix: Any, rows: Array) -> Any:
    """`matrix` with dense `rows` below it."""
    which, columns = np.nonzero(rows)
    starts = np.append(matrix.indptr, matrix.indptr[-1] + np.cumsum(np.count_nonzero(rows, axis=1)))
    entries = np.append(matrix.data, rows[which, columns]), np.append(matrix.indices, columns), starts
    return sparse.csr_array(entries, (matrix.shape[0] + len(rows), matrix.shape[1]))
