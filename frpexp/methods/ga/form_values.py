"""Evaluating the mean, the second linear form and the variance of several criteria at a point."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from frpexp.core.arrays import Array, Indices, Mask
from frpexp.methods.compiled.jit import summing
from frpexp.methods.compiled.simd_rows import aligned, padded, subtract_column
from frpexp.program.compiled_form import Form


class Forms(NamedTuple):
    """`vectors[k]` are form k's mean, its second form and its independent variances; `used` where not 0.

    A correlated variance is the sum of squares of x·`factors` in the columns from `ends[k]` to `ends[k + 1]`.
    """

    vectors: Array
    used: Mask
    constants: Array
    factors: Array
    ends: Indices


def stacked(forms: Sequence[Form], n: int) -> Forms:
    vectors, constants = np.zeros((len(forms), 3, n)), np.zeros((len(forms), 3))
    blocks = [np.zeros((0, n)) for _ in forms]
    for k, form in enumerate(forms):
        vectors[k, 0], constants[k, 0] = form.mean, form.constant
        if form.second is not None:
            vectors[k, 1] = form.second
        if form.risk is not None:
            constants[k, 2] = form.risk.constant
            if form.risk.factor is None:
                vectors[k, 2] = form.risk.variances
            else:
                blocks[k] = form.risk.factor
    ends = np.cumsum([0, *map(len, blocks)], dtype=np.int64)
    factors = aligned(n, padded(ends[-1]) if ends[-1] else 0)
    for start, block in zip(ends, blocks, strict=False):
        factors[:, start : start + len(block)] = block.T
    return Forms(vectors, np.count_nonzero(vectors, axis=2) > 0, constants, factors, ends)


@summing
def evaluate_forms(forms: Forms, x: Array, values: Array, projection: Array) -> None:
    """Put each form's three numbers into `values`. `projection` is scratch, as wide as the factors."""
    width = forms.factors.shape[1]
    if width:
        for column in range(width):
            projection[column] = 0.0
        for j in range(len(x)):
            if x[j] != 0:
                subtract_column(projection, forms.factors[j], -x[j], width)
    for k in range(len(forms.vectors)):
        mean = second = variance = 0.0
        for j in range(len(x)):
            mean += forms.vectors[k, 0, j] * x[j]
        if forms.used[k, 1] or forms.used[k, 2]:
            for j in range(len(x)):
                second += forms.vectors[k, 1, j] * x[j]
                variance += forms.vectors[k, 2, j] * x[j] * x[j]
        for column in range(forms.ends[k], forms.ends[k + 1]):
            variance += projection[column] * projection[column]
        values[3 * k] = forms.constants[k, 0] + mean
        values[3 * k + 1] = second
        values[3 * k + 2] = forms.constants[k, 2] + variance
