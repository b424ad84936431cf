"""The multidimensional knapsacks of Beasley's OR-Library: mknap1, mknapcb and mknap2."""

import re
from collections.abc import Callable
from pathlib import Path

from frpexp.core.errors import InputError, located
from frpexp.formats.knapsack import base_name, knapsack
from frpexp.formats.stream import Stream, number_lines
from frpexp.problem import Problem

_HEADING = re.compile(r"(?im)^[ \t]*problem[ \t]+(\S+?)(?:\.dat[ \t]*$|\s+^[ \t]*(?=\+{3}))")
MKNAP2_SIGN = re.compile(rf"{_HEADING.pattern}|^[ \t]*\+{{10}}")


def read_mknap(stream: Stream, first_width: int, path: Path) -> list[Callable[[], Problem]]:
    """A count and that many problems; or one problem cut out of such a file, or out of mknap2."""
    name = base_name(path)
    if first_width == 2:
        return [_mknap2_problem(stream, name)]
    if first_width == 3 or is_single(stream, first_width):
        problem = _mknap1_problem(stream, name)
        stream.finish("the capacities")
        return [problem]
    count = stream.count("the number of problems")
    problems = []
    for index in range(count):
        with located(f"problem {index} (the header promises {count}, counted from 0)"):
            problems.append(_mknap1_problem(stream, f"{name}-{index}" if count > 1 else name))
    stream.finish(f"the {count} problems that the header promises")
    return problems


def read_mknap2(text: str, path: Path) -> list[Callable[[], Problem]]:
    """The problems that each follow a line `problem NAME.DAT`; what precedes the first is prose."""
    if not (headings := list(_HEADING.finditer(text))):
        raise InputError("truncated: it looks like mknap2, but has no line `problem NAME.DAT`")
    ends = [heading.start() for heading in headings[1:]] + [len(text)]
    problems, line, position = [], 1, 0
    for heading, end in zip(headings, ends, strict=True):
        line += text.count("\n", position, heading.end())
        position = heading.end()
        body = re.sub(r"\+{3,}", "", text[position:end])
        with located(f"problem {heading[1]}"):
            problems.append(_mknap2_problem(Stream(number_lines(body, line)), heading[1]))
    promised = re.search(r"collection of (\d{1,9}) ", text[: headings[0].start()])
    if promised and int(promised[1]) > len(problems):
        raise InputError(
            f"truncated: its first lines promise {promised[1]} problems, and it has {len(problems)}"
        )
    return problems


def is_single(stream: Stream, first_width: int) -> bool:
    """Whether the numbers are exactly one problem, without a count before it."""
    return first_width >= 3 and _end_of_problem(stream, 0) == len(stream.values)


def is_collection(stream: Stream) -> bool:
    """Whether the numbers are exactly a count and that many problems."""
    position, count = 1, 0
    while 0 < position < len(stream.values):
        position, count = _end_of_problem(stream, position), count + 1
    return position == len(stream.values) and count == stream.values[0]


def _end_of_problem(stream: Stream, start: int) -> int:
    sizes = [int(size) for size in stream.values[start : start + 2] if size >= 1]
    return start + 3 + sum(sizes) + sizes[0] * sizes[1] if len(sizes) == 2 else -1


def _mknap1_problem(stream: Stream, name: str) -> Callable[[], Problem]:
    n, m = stream.count("the number of items"), stream.count("the number of constraints")
    optimum = stream.number("the optimum")
    profits = stream.take(n, "the profits")
    weights = stream.take(m * n, "the weights").reshape(m, n)
    return knapsack(name, profits, weights, stream.take(m, "the capacities"), optimum or None)


def _mknap2_problem(stream: Stream, name: str) -> Callable[[], Problem]:
    m, n = stream.count("the number of constraints"), stream.count("the number of items")
    profits = stream.take(n, "the profits")
    capacities = stream.take(m, "the capacities")
    weights = stream.take(m * n, "the weights").reshape(m, n)
    optimum = stream.number("the optimum")
    stream.finish("the optimum")
    return knapsack(name, profits, weights, capacities, optimum or None)
