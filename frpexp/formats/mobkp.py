"""The multiobjective 0-1 knapsacks of the collection mobkp-instances, each with its Pareto front."""

from collections.abc import Callable
from pathlib import Path

from frpexp.core.arrays import Array
from frpexp.core.errors import located
from frpexp.formats.knapsack import knapsack
from frpexp.formats.naming import base_name
from frpexp.formats.stream import Stream, number_lines, require_width
from frpexp.problem import Problem
from frpexp.text.decoding import read_text


def read(stream: Stream, path: Path) -> list[Callable[[], Problem]]:
    """`n objectives`, the capacity, each item's weight and profits on a line, and perhaps the front."""
    capacity, items, _ = _parts(stream)
    return [knapsack(base_name(path), items[:, 1:].T, items[:, 0], capacity)]


def published_front(path: str | Path) -> Array:
    """The nondominated points that a file ends with, one in each row. All objectives are maximised."""
    with located(path):
        return _parts(Stream(number_lines(read_text(path))))[2]


def _parts(stream: Stream) -> tuple[float, Array, Array]:
    n, objectives = stream.count("the number of items"), stream.count("the number of objectives")
    capacity = stream.number("the capacity")
    require_width(stream.lines[:1], "n objectives")
    require_width(stream.lines[1:2], "capacity")
    require_width(stream.lines[2 : n + 2], f"a weight and {objectives} profits", 1 + objectives)
    items = stream.block(n, 1 + objectives, f"the weights and profits of {n:,} items")
    require_width(stream.lines[n + 2 : n + 3], "the number of points on the front", 1)
    points = stream.count("the number of points on the front", least=0) if stream.left else 0
    front = stream.block(points, objectives, "the points of the front")
    stream.finish(f"the {points:,} points of the front")
    return capacity, items, front
