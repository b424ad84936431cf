"""The hard 0-1 knapsacks of Jooken, Leyman and De Causmaecker (2022)."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from frpexp.core.errors import InputError
from frpexp.formats.knapsack import knapsack
from frpexp.formats.naming import base_name
from frpexp.formats.stream import Stream, require_width
from frpexp.problem import Problem


def read(stream: Stream, path: Path) -> list[Callable[[], Problem]]:
    """The number of items, a line `id profit weight` for each, and the capacity."""
    n = stream.count("the number of items")
    require_width(stream.lines[:1], "n")
    require_width(stream.lines[1 : n + 1], "id profit weight")
    ids, profits, weights = stream.block(n, 3, f"the numbers of {n:,} items").T
    # The published files count from 0. Counting from 1 is the one other order that shows no item is lost.
    expected = np.arange(n) + (ids[0] == 1)
    for at in np.flatnonzero(ids != expected)[:1]:
        raise InputError(
            f"{stream.place(1 + 3 * int(at))}: expected the item with id {expected[at]}, got {ids[at]:g}"
        )
    capacity = stream.number("the capacity")
    stream.finish("the capacity")
    # The authors' repository has a folder for each instance, and calls every file test.in.
    name = path.absolute().parent.name if path.name == "test.in" else base_name(path)
    return [knapsack(name, profits, weights, capacity)]
