"""Pisinger's 0-1 knapsacks, in the plain format and in his own CSV format."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from frpexp.core.errors import InputError, located
from frpexp.formats.knapsack import knapsack
from frpexp.formats.naming import base_name
from frpexp.formats.stream import Line, Stream, require_width
from frpexp.problem import Problem
from frpexp.text.rows import split_rows

CSV_SIGNATURE = re.compile(r'(?im)^[ "]*n[ \t,;"]+\d[\d.e+]*[\s,;"]+c[ \t,;"]+\d')


def read_plain(stream: Stream, path: Path) -> list[Callable[[], Problem]]:
    """`n capacity`, a line `profit weight` for each item, and perhaps an optimal 0-1 vector."""
    lines = stream.lines
    n, capacity = stream.count("the number of items"), stream.number("the capacity")
    require_width(lines[:1], "n capacity")
    require_width(lines[1 : n + 1], "profit weight")
    profits, weights = stream.block(n, 2, f"the profits and weights of {n:,} items").T
    optimum = None
    if stream.left and np.isin(stream.values[-stream.left :], (0, 1)).all():
        x = stream.take(n, "the optimal vector")
        # Weights with decimals may have been rounded after the vector was found.
        if weights @ x > capacity + 1e-6:
            raise InputError(f"line {lines[-1].number}: the optimal vector does not fit the capacity")
        optimum = float(profits @ x)
    stream.finish(f"the {n:,} items that the header promises")
    return [knapsack(base_name(path), profits, weights, capacity, optimum)]


def read_csv(text: str, path: Path) -> list[Callable[[], Problem]]:
    """Blocks of a name, `n`, `c`, `z`, `time` and rows `index,profit,weight,x`, each ended by dashes."""
    rows, numbers, _ = split_rows(text)
    blocks: list[list[Line]] = [[]]
    for row, number in zip(rows, numbers, strict=True):
        if row[0].startswith("---"):
            blocks.append([])
        else:
            blocks[-1].append(Line(number, " ".join(row).split()))
    # Reading a block is put off, but a cut in the last one must show at once.
    builders: list[Callable[[], Problem]] = [partial(_csv_problem, block, path) for block in blocks if block]
    if blocks[-1]:
        builders[-1]()
    return builders


def _csv_problem(block: list[Line], path: Path) -> Problem:
    start = next((index for index, line in enumerate(block) if line.words[0].lower() == "n"), None)
    if start is None:
        raise InputError(f"line {block[0].number}: no line `n COUNT` follows; is the file truncated?")
    name = " ".join(block[start - 1].words) if start else base_name(path)
    header: dict[str, Stream] = {}
    while start < len(block) and (key := block[start].words[0].lower()) in ("n", "c", "z", "time"):
        if key in header or len(block[start].words) != 2:
            raise InputError(f"line {block[start].number}: expected one line `{key} VALUE`")
        header[key] = Stream([Line(block[start].number, block[start].words[1:])])
        start += 1
    with located(name):
        items = block[start:]
        if "c" not in header or not items:
            raise InputError(f"line {block[-1].number}: truncated before the items")
        n = header["n"].count("the number of items")
        require_width(items, "index profit weight x")
        stream = Stream(items)
        _, profits, weights, _ = stream.take(4 * n, f"the numbers of {n:,} items").reshape(n, 4).T
        stream.finish(f"the {n:,} items that the header promises")
        optimum = header["z"].number("the optimum") if "z" in header else 0
        return knapsack(name, profits, weights, header["c"].number("the capacity"), optimum or None)()
