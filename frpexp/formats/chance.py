"""The chance-constrained knapsacks of Wang, Mansini, Raffaele, Ranza and Roberti."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import NormalDist

import numpy as np

from frpexp.core.errors import InputError
from frpexp.formats.naming import base_name
from frpexp.formats.stream import Stream, require_width
from frpexp.problem import Problem

_LARGEST_RHO = 5.0
"""Beyond it, Φ(rho) is too near 1 for a float to give rho back."""


def read(stream: Stream, path: Path, model: str) -> list[Callable[[], Problem]]:
    """`n capacity rho`, then `profit mean variance`: Σ mean + rho·√(Σ variance) ≤ capacity."""
    lines = stream.lines
    n, capacity, rho = (
        stream.count("the number of items"),
        stream.number("the capacity"),
        stream.number("rho"),
    )
    require_width(lines[:1], "n capacity rho")
    require_width(lines[1:], "profit mean variance")
    if len(lines) == n > 1:
        # Every published file is one item short, and its published optimum is that of the items listed.
        stream.warnings.append(f"the header says {n} items, but {n - 1} are listed; reading those {n - 1}")
        n -= 1
    profits, means, variances = stream.block(n, 3, f"the numbers of {n:,} items").T
    stream.finish(f"the {n:,} items that the header promises")
    if variances.min() < 0:
        raise InputError(f"line {lines[1 + int(variances.argmin())].number}: the variance is negative")
    scale = max(1.0, abs(rho) / _LARGEST_RHO)
    if scale > 1:
        stream.warnings.append(f"rho = {rho:g} is held as {rho / scale:g}, with each std times {scale:g}")
    row = {"center": means, "std": scale * np.sqrt(variances)}
    build = partial(
        Problem,
        name=base_name(path),
        model=model,
        variables={"count": n, "type": "binary"},
        objectives=[{"sense": "max", "coefficients": profits}],
        constraints=[{"coefficients": row, "rhs": capacity, "confidence": NormalDist().cdf(rho / scale)}],
    )
    return [build]
