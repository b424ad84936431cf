"""The multidimensional knapsacks of Beasley's OR-Library: mknap1, mknapcb and mknap2."""

import re
from collections.abc import Callable
from pathlib import Path

from frpexp.core.errors import InputError, located
from frpexp.formats.knapsack import knapsack
from frpexp.formats.naming import base_name
from frpexp.formats.stream import Stream, number_lines
from frpexp.problem import Problem

_HEADING = re.compile(r"(?im)^[ \t]*problem[ \t]+(\S+?)(?:\.dat[ \t]*$|\s+^[ \t]*(?=\+{3}))")
MKNAP2_SIGNATURE = re.compile(rf"{_HEADING.pattern}|^[ \t]*\+{{10}}")


def read_collection(stream: Stream, path: Path) -> list[Callable[[], Problem]]:
    """mknap1 and mknapcb: a count, and that many problems."""
    name, count = base_name(path), stream.count("the number of problems")
    problems = []
    for index in range(count):
        with located(f"problem {index} (the header promises {count}, counted from 0)"):
            problems.append(_mknap1_problem(stream, f"{name}-{index}" if count > 1 else name))
    stream.finish(f"the {count} problems that the header promises")
    return problems


def read_one_of_mknap1(stream: Stream, path: Path) -> list[Callable[[], Problem]]:
    """One problem cut out of mknap1: `n m optimum`, the profits, the weights and the capacities."""
    problem = _mknap1_problem(stream, base_name(path))
    stream.finish("the capacities")
    return [problem]


def read_one_of_mknap2(stream: Stream, path: Path) -> list[Callable[[], Problem]]:
    """One problem cut out of mknap2: `m n`, the profits, the capacities, the weights and the optimum."""
    return [_mknap2_problem(stream, base_name(path))]


def read_capacities_last(stream: Stream, path: Path) -> list[Callable[[], Problem]]:
    """The order of mknap1, but with the optimum at the end: `n m`, profits, weights, capacities, optimum."""
    n, m = stream.count("the number of items"), stream.count("the number of constraints")
    profits, weights = stream.vector(n, "the profits"), stream.block(m, n, "the weights")
    capacities, optimum = stream.vector(m, "the capacities"), stream.number("the optimum")
    stream.finish("the optimum")
    return [knapsack(base_name(path), profits, weights, capacities, optimum or None)]


def read_mknap2(text: str, path: Path) -> list[Callable[[], Problem]]:
    """The problems of mknap2, each after a line `problem NAME.DAT`. What precedes the first is prose."""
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


def _mknap1_problem(stream: Stream, name: str) -> Callable[[], Problem]:
    n, m = stream.count("the number of items"), stream.count("the number of constraints")
    optimum = stream.number("the optimum")
    profits = stream.vector(n, "the profits")
    weights = stream.block(m, n, "the weights")
    return knapsack(name, profits, weights, stream.vector(m, "the capacities"), optimum or None)


def _mknap2_problem(stream: Stream, name: str) -> Callable[[], Problem]:
    m, n = stream.count("the number of constraints"), stream.count("the number of items")
    profits = stream.vector(n, "the profits")
    capacities = stream.vector(m, "the capacities")
    weights = stream.block(m, n, "the weights")
    optimum = stream.number("the optimum")
    stream.finish("the optimum")
    return knapsack(name, profits, weights, capacities, optimum or None)
