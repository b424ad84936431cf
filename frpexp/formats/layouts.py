"""Telling apart the formats that consist of numbers alone.

Such a file has no keyword to go by, so every layout is tried on it:

1. A layout *fits* if its reader uses every number and finds nothing wrong.
2. Where several fit, those count whose blocks (the profits, a row of weights) begin and end with a line.
3. Where several still fit, the user is asked for `--format`. The layouts of one multidimensional knapsack
   always have the same count of numbers, so among those the most usual is taken, with a warning.
"""

import re
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from frpexp.core.errors import InputError, InputWarning
from frpexp.formats import chance, covering, jooken, mobkp, orlib, pisinger, portfolio
from frpexp.formats.stream import Line, Stream, number_lines
from frpexp.models.mean_chance import MeanChance
from frpexp.models.variance import MinimumVariance
from frpexp.problem import Problem

Builders = Sequence[Callable[[], Problem]]
"""A function for each problem in a file, which builds that problem."""


class Layout(NamedTuple):
    """An order of numbers in a file. `format` is its name for `--format`."""

    format: str
    description: str
    read: Callable[[Stream, Path], Builders]


_COLLECTION = Layout("mknap1", "a count, then that many problems", orlib.read_collection)
_MKNAP1 = Layout("mknap1", "n m optimum, profits, weights, capacities", orlib.read_one_of_mknap1)
_MKNAP2 = Layout("mknap2", "m n, profits, capacities, weights, optimum", orlib.read_one_of_mknap2)
_CAPACITIES_LAST = Layout(
    "capacities-last", "n m, profits, weights, capacities, optimum", orlib.read_capacities_last
)
_PISINGER = Layout("pisinger", "n capacity, then profit weight", pisinger.read_plain)
_JOOKEN = Layout("jooken", "n, then id profit weight, then the capacity", jooken.read)
_MOBKP = Layout("mobkp", "n objectives, the capacity, then weight and profits", mobkp.read)
_COVERING = Layout("set-covering", "rows columns, costs, then each row's columns", covering.read)

# The layouts of uncertain data, each with the model that its authors solve.
_CHANCE = Layout(
    "chance", "n capacity rho, then profit mean variance", partial(chance.read, model=MeanChance.name)
)
_PORTFOLIO = Layout(
    "portfolio",
    "n, then mean std, then i j correlation",
    partial(portfolio.read_orlib, model=MinimumVariance.name),
)
_FRANGIONI_GENTILE = Layout(
    "frangioni-gentile",
    "n, then the means",
    partial(portfolio.read_frangioni_gentile, model=MinimumVariance.name),
)

_MULTIDIMENSIONAL = (_COLLECTION, _MKNAP1, _MKNAP2, _CAPACITIES_LAST)
LAYOUTS = (*_MULTIDIMENSIONAL, _PISINGER, _CHANCE, _JOOKEN, _MOBKP, _COVERING, _PORTFOLIO, _FRANGIONI_GENTILE)

_WEIGHT_FIRST = re.compile(r"(?i)\bweights?\W+(profit|value)s?\b")
"""Column titles in the opposite order to that of the knapsack formats."""


class _Reading(NamedTuple):
    layout: Layout
    builders: Builders
    stream: Stream


def read_numbers(text: str, path: Path, format: str | None = None) -> Builders:
    """The problems in a file of numbers, in the layout that fits it or in the named `format`."""
    numbers = Stream(number_lines(text))
    if not numbers.lines:
        raise InputError(f"expected the numbers of the format {format}, and no line has any")
    readings, errors = [], {}
    for layout in LAYOUTS:
        if format in (None, layout.format):
            stream = numbers.restarted()
            try:
                readings.append(_Reading(layout, layout.read(stream, path), stream))
            except InputError as error:
                errors[layout] = error
    likeliest = _likeliest(numbers.lines, path)
    if format is None:
        readings = [reading for reading in readings if not _fits_by_chance(reading, likeliest)]
    if not readings:
        # Each layout has its own complaint. The useful one is that of the layout which the file resembles.
        raise errors.get(likeliest) or next(iter(errors.values()))
    layout, builders, stream = _chosen(readings, likeliest, named=format is not None)
    if layout in (_PISINGER, _JOOKEN):
        for number, title in enumerate(text.split("\n")[: stream.lines[0].number - 1], 1):
            if _WEIGHT_FIRST.search(title):
                cause = f"the title puts the weight first, but the file is read as {_named(layout)}"
                stream.warnings.append(f"line {number}: {cause}")
    for warning in stream.warnings:
        warnings.warn(f"{path}: {warning}", InputWarning, stacklevel=2)
    return builders


def _fits_by_chance(reading: _Reading, likeliest: Layout) -> bool:
    """A single multidimensional knapsack asks only for the right count, which a damaged file may have too."""
    if reading.layout not in (_MKNAP1, _MKNAP2, _CAPACITIES_LAST):
        return False
    header = len(reading.stream.lines[0].words)
    usual_header = header >= 3 if reading.layout is _MKNAP1 else header == 2
    looks_otherwise = likeliest in (_PISINGER, _MOBKP) and not reading.stream.aligned
    return looks_otherwise or not usual_header


def _chosen(readings: list[_Reading], likeliest: Layout, named: bool) -> _Reading:
    """The reading to keep. If it was a matter of choice, a warning is added to its stream."""
    best = [reading for reading in readings if reading.stream.aligned] or readings
    if len(best) > 1 and any(reading.layout not in _MULTIDIMENSIONAL for reading in best):
        options = " and ".join(_named(reading.layout) for reading in best)
        raise InputError(f"the numbers fit {options}; choose one with --format, or `format` in an experiment")
    chosen = next((reading for reading in best if reading.layout is likeliest), best[0])
    # The order with the capacities last is not the library's own, so it is announced even without a rival.
    if len(best) > 1 or (chosen.layout is _CAPACITIES_LAST and not named):
        others = " and ".join(_named(reading.layout) for reading in readings if reading is not chosen)
        rivals = f". The count of numbers also fits {others}; --format chooses" if others else ""
        line = chosen.stream.lines[0].number
        chosen.stream.warnings.append(f"line {line}: read as {_named(chosen.layout)}{rivals}")
    return chosen


def _named(layout: Layout) -> str:
    return f"{layout.format} ({layout.description})"


def _likeliest(lines: list[Line], path: Path) -> Layout:
    """The layout that the file resembles by the widths of its lines, whether or not it fits."""
    first, *rest = [len(line.words) for line in lines]
    regular = 2 * rest.count(first) >= len(rest)
    if first == 1 and rest[:2] == [2, 2]:
        return _FRANGIONI_GENTILE if portfolio.companion_files(path) else _PORTFOLIO
    if first == 1 and [line.words[0] for line in lines[1:3]] in (["0"], ["0", "1"], ["1", "2"]):
        return _JOOKEN if rest[0] == 3 else _COLLECTION
    if first == 2 and rest[:1] == [1]:
        return _MOBKP
    if first == 2 and regular:
        return _PISINGER
    if first == 2:
        # Set covering has the count of each row's columns on a line of its own, and mknap2 just its optimum.
        return _COVERING if rest.count(1) > 2 else _MKNAP2
    if first == 3:
        return _CHANCE if regular else _MKNAP1
    return _COLLECTION
