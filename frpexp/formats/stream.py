"""Files of numbers, as the knapsack benchmarks are."""

import re
from bisect import bisect_right
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from frpexp.core import limits
from frpexp.core.arrays import Array
from frpexp.core.errors import InputError
from frpexp.text.numbers import is_number, parse_numbers


class Line(NamedTuple):
    number: int
    words: list[str]


def number_lines(text: str, first: int = 1) -> list[Line]:
    """The words of each line, from the first line of numbers on. `first` is the first line's number."""
    if "#" in text or "//" in text:
        text = re.sub(r"(?m)(^ *#|# |//).*", "", text)
    text = re.sub(r'[;"]|,(?!\S)', " ", text) if any(mark in text for mark in ',;"') else text
    lines = [
        Line(number, words) for number, line in enumerate(text.split("\n"), first) if (words := line.split())
    ]
    start = next((index for index, line in enumerate(lines) if has_numbers(line)), len(lines))
    lines = lines[start:]
    if "," in text and all(len(line.words) == 1 for line in lines):
        # Nothing else separates the numbers, so the commas do.
        return [Line(number, words[0].rstrip(",").split(",")) for number, words in lines]
    return lines


def has_numbers(line: Line) -> bool:
    """Whether a line begins as data does, and not as a title."""
    parts = [part for word in line.words[:3] for part in word[:200].split(",")[:3] if part]
    return bool(parts) and all(map(is_number, parts))


class Stream:
    """The numbers of some lines, to be taken in order."""

    def __init__(self, lines: list[Line]) -> None:
        self._lines = lines
        self._ends = list(accumulate(len(line.words) for line in lines))
        self._position = 0
        words = [word for line in lines for word in line.words]
        self.values = parse_numbers(words, self._place)
        if len(bad := np.flatnonzero(~np.isfinite(self.values))):
            raise InputError(
                f"{self._place(int(bad[0]))}: expected a finite number, got '{words[bad[0]][:20]}'"
            )

    @property
    def left(self) -> int:
        return len(self.values) - self._position

    def take(self, count: int, what: str) -> Array:
        if count > self.left:
            raise InputError(
                f"{self._place(len(self.values))}: truncated in {what}: {self.left:,} of {count:,} numbers"
            )
        self._position += count
        return self.values[self._position - count : self._position]

    def number(self, what: str) -> float:
        return float(self.take(1, what)[0])

    def count(self, what: str) -> int:
        """A size from a header, within the limit."""
        value = self.number(what)
        place = self._place(self._position - 1)
        if value < 1 or not value.is_integer():
            raise InputError(f"{place}: {what} must be a whole number of 1 or more, not {value:g}")
        if value > limits.VARIABLES:
            raise InputError(f"{place}: {what} is {value:.0f}, above the limit of {limits.VARIABLES:,}")
        return int(value)

    def finish(self, what: str) -> None:
        """Refuse numbers that are left over: they mean that a count is wrong."""
        if self.left:
            raise InputError(f"{self._place(self._position)}: {self.left:,} more numbers follow {what}")

    def _place(self, position: int) -> str:
        if not self._lines:
            return "no numbers"
        return f"line {self._lines[min(bisect_right(self._ends, position), len(self._lines) - 1)].number}"


def require_width(lines: list[Line], form: str) -> None:
    """Refuse a line that does not have one number for each word of `form`."""
    width = len(form.split())
    for line in lines:
        if len(line.words) != width:
            cut = "; is the file truncated?" if line is lines[-1] and len(line.words) < width else ""
            raise InputError(f"line {line.number}: expected `{form}`, found {len(line.words)} values{cut}")
