"""Mean–variance portfolios: the OR-Library's port1 to port5, and those of Frangioni and Gentile."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from frpexp.core import limits
from frpexp.core.arrays import Array
from frpexp.core.errors import InputError, located
from frpexp.formats.naming import base_name
from frpexp.formats.stream import Stream, number_lines, require_width
from frpexp.problem import Problem
from frpexp.text.decoding import read_text

_COMPANIONS = (".rho", ".bds", ".mat")
"""Frangioni and Gentile keep the required return, the bounds and the covariance beside the means."""


def read_orlib(stream: Stream, path: Path, model: str) -> list[Callable[[], Problem]]:
    """n; a line `mean std` for each asset; a line `i j correlation`, counted from 1, for each pair.

    The file states no required return. The target is therefore the least mean, which every portfolio meets.
    """
    n = stream.count("the number of assets")
    require_width(stream.lines[:1], "n")
    require_width(stream.lines[1 : n + 1], "mean std")
    means, deviations = stream.block(n, 2, f"the means and deviations of {n:,} assets").T
    if deviations.min() < 0:
        raise InputError(f"line {stream.lines[1 + int(deviations.argmin())].number}: the std is negative")
    covariance = _correlations(stream, n) * np.outer(deviations, deviations)
    return [
        partial(
            Problem,
            name=base_name(path),
            model=model,
            variables={"count": n, "type": "continuous", "upper": 1},
            objectives=[_objective(means, covariance, means.min())],
            constraints=[{"name": "budget", "coefficients": np.ones(n), "sense": "==", "rhs": 1}],
        )
    ]


def _correlations(stream: Stream, n: int) -> Array:
    lines = stream.lines[n + 1 :]
    require_width(lines, "i j correlation")
    # Checked before the matrix is made, so that its size is bounded by that of the file.
    if len(lines) < max(n * (n - 1) // 2, 1):
        raise InputError(
            f"line {stream.lines[-1].number}: truncated in the correlations of {n:,} assets. If this file "
            f"is one of Frangioni and Gentile's, its {', '.join(_COMPANIONS)} files must lie beside it"
        )
    matrix = np.full((n, n), np.nan)
    np.fill_diagonal(matrix, 1)
    for line in lines:
        i, j = stream.indices(stream.take(2, "a pair of assets"), n, "an asset")
        value = stream.number("a correlation")
        if abs(value) > 1 or (i == j and value != 1):
            allowed = "1 for an asset with itself" if i == j else "from −1 to 1"
            raise InputError(f"line {line.number}: a correlation is {allowed}, not {value:g}")
        if not np.isnan(matrix[i, j]) and matrix[i, j] != value:
            raise InputError(f"line {line.number}: assets {i + 1} and {j + 1} have a second correlation")
        matrix[i, j] = matrix[j, i] = value
    for i, j in np.argwhere(np.isnan(matrix))[:1]:
        raise InputError(f"truncated: no line gives the correlation of assets {i + 1} and {j + 1}")
    return matrix


def companion_files(path: Path) -> list[Path]:
    """The three other files of a Frangioni–Gentile instance, if they lie beside its .txt file."""
    name = path.name.removesuffix(".gz")
    if not name.endswith(".txt"):
        return []
    stems = [path.with_name(name).with_suffix(ending) for ending in _COMPANIONS]
    files = [stem if stem.is_file() else stem.with_name(f"{stem.name}.gz") for stem in stems]
    return files if all(file.is_file() for file in files) else []


def read_frangioni_gentile(stream: Stream, path: Path, model: str) -> list[Callable[[], Problem]]:
    """Minimise xᵀQx with mean·x ≥ rho and Σx = 1, where each weight is 0 or between its two bounds.

    The variables are the n weights, and then n binary switches y with lower·y ≤ x ≤ upper·y.
    """
    n = stream.count("the number of assets")
    require_width(stream.lines[:1], "n")
    require_width(stream.lines[1 : n + 1], "mean unused")
    means = stream.block(n, 2, f"the means of {n:,} assets")[:, 0]
    stream.finish(f"the {n:,} assets that the header promises")
    if not (files := companion_files(path)):
        raise InputError(
            f"the files {', '.join(_COMPANIONS)} of the same name must lie beside this .txt file"
        )
    if (2 * n) ** 2 > limits.DENSE_ENTRIES:
        raise InputError(
            f"the covariance of {n:,} assets passes the limit of {limits.DENSE_ENTRIES:,} entries"
        )
    target = _companion(files[0], 1, 1, "the required return").item()
    lower, upper = _companion(files[1], n, 2, f"the bounds of {n:,} assets").T
    covariance = _companion(files[2], n, n, f"the covariance of {n:,} assets", sized=True)

    def build() -> Problem:
        from scipy import sparse

        assets, identity = range(1, n + 1), sparse.eye_array(n)
        links = [
            {
                "name": name,
                "coefficients": sparse.hstack([identity, sparse.diags_array(-side)]),
                "sense": sense,
            }
            for name, side, sense in (("least holding", lower, ">="), ("most holding", upper, "<="))
        ]
        return Problem(
            name=base_name(path),
            model=model,
            variables={
                "names": [f"x{j}" for j in assets] + [f"held{j}" for j in assets],
                "type": ["continuous"] * n + ["binary"] * n,
                "upper": np.concatenate([upper, np.ones(n)]),
            },
            objectives=[_objective(np.pad(means, (0, n)), np.pad(covariance, (0, n)), target)],
            constraints=[
                {"name": "budget", "coefficients": np.repeat([1.0, 0.0], n), "sense": "==", "rhs": 1},
                *(link | {"rhs": np.zeros(n)} for link in links),
            ],
        )

    return [build]


def _companion(file: Path, rows: int, width: int, what: str, *, sized: bool = False) -> Array:
    """The matrix that is all of `file`. A `sized` file starts with the number of rows."""
    with located(file):
        stream = Stream(number_lines(read_text(file)))
        if sized and (stated := stream.count("the number of assets")) != rows:
            raise InputError(
                f"{stream.place(0)}: it is for {stated:,} assets, and the means are for {rows:,}"
            )
        values = stream.block(rows, width, what)
        stream.finish(what)
        return values


def _objective(means: Array, covariance: Array, target: float) -> dict[str, Any]:
    coefficients = {"center": means, "covariance": covariance}
    return {"name": "return", "sense": "max", "coefficients": coefficients, "target": float(target)}
