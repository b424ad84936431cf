"""The multiobjective knapsacks of Zitzler and Thiele."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from frpexp.core.errors import InputError, shown
from frpexp.formats.knapsack import knapsack
from frpexp.formats.naming import base_name
from frpexp.formats.stream import Line, Stream
from frpexp.problem import Problem

SIGNATURE = re.compile(r"(?im)^[ \t]*knapsack +problem +specification")
_HEADER = re.compile(r"(?i)specification *\( *(\d+) +knapsacks? *, *(\d+) +(?:items?|objects?) *\).*")


def read(text: str, path: Path) -> list[Callable[[], Problem]]:
    """One 0-1 vector must fit every knapsack, and each knapsack's profit is an objective."""
    if not (header := _HEADER.search(text)):
        raise InputError("expected `knapsack problem specification (M knapsacks, N items)` at the top")
    first = text.count("\n", 0, header.end()) + 1
    sizes = Stream([Line(first, list(header.groups()))])
    m, n = sizes.count("the number of knapsacks"), sizes.count("the number of items")
    expected, entries = _keys(m, n), []
    for number, line in enumerate(text[header.end() :].split("\n"), first):
        if not line.strip("= \t"):
            continue
        key, _, value = line.lower().partition(":")
        wanted = next(expected, "the end of the file")
        if key.split() != wanted.split() or len(value.split()) != wanted.isalpha():
            form = f"`{wanted}: NUMBER`" if wanted.isalpha() else wanted
            raise InputError(f"line {number}: expected {form}, found {shown(line.strip())}")
        entries.append(Line(number, value.split()))
    if missing := next(expected, None):
        last = entries[-1].number if entries else first
        raise InputError(
            f"line {last}: truncated before the next `{missing}:` of {m} knapsacks with {n} items"
        )
    table = np.reshape(Stream(entries).values, (m, 1 + 2 * n))
    return [knapsack(base_name(path), table[:, 2::2], table[:, 1::2], table[:, 0])]


def _keys(m: int, n: int) -> Iterator[str]:
    """The words before the colon of each line, in the order in which the format has them."""
    for sack in range(1, m + 1):
        yield from (f"knapsack {sack}", "capacity")
        for item in range(1, n + 1):
            yield from (f"item {item}", "weight", "profit")
