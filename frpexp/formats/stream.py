"""Files that hold only numbers, as most public benchmarks do."""

import copy
import re
from bisect import bisect_right
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from frpexp.core import limits
from frpexp.core.arrays import Array
from frpexp.core.errors import InputError
from frpexp.text.numbers import is_number, parse_numbers


class Line(NamedTuple):
    """The words of a line, with its number in the file."""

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
    """The numbers of some lines, to be taken in order.

    Attributes:
        lines: The lines that the numbers come from.
        values: All the numbers.
        aligned: Whether every block taken so far began and ended with a line. Where two formats have the
            same count of numbers, this tells which one the file's author had in mind.
        warnings: What to tell the user if this reading of the file is the one that is kept.
    """

    def __init__(self, lines: list[Line]) -> None:
        self.lines = lines
        self._ends = list(accumulate(len(line.words) for line in lines))
        self._breaks = {0, *self._ends}
        self._position = 0
        self.aligned = True
        self.warnings: list[str] = []
        words = [word for line in lines for word in line.words]
        self.values = parse_numbers(words, self.place)
        if len(bad := np.flatnonzero(~np.isfinite(self.values))):
            raise InputError(
                f"{self.place(int(bad[0]))}: expected a finite number, got '{words[bad[0]][:20]}'"
            )

    def restarted(self) -> "Stream":
        """A stream at the first number again, for another format to try. The text is not parsed twice."""
        fresh = copy.copy(self)
        fresh._position, fresh.aligned, fresh.warnings = 0, True, []
        return fresh

    @property
    def left(self) -> int:
        """How many numbers remain."""
        return len(self.values) - self._position

    def take(self, count: int, what: str) -> Array:
        """The next `count` numbers, which a message calls `what`."""
        if count > self.left:
            raise InputError(
                f"{self.place(len(self.values))}: truncated in {what}: {self.left:,} of {count:,} numbers"
            )
        self._position += count
        return self.values[self._position - count : self._position]

    def block(self, rows: int, width: int, what: str) -> Array:
        """The next numbers as a matrix, noting in `aligned` whether its rows have lines of their own."""
        start = self._position
        values = self.take(rows * width, what)
        self.aligned &= self._breaks.issuperset(range(start, self._position + 1, width))
        return values.reshape(rows, width)

    def vector(self, length: int, what: str) -> Array:
        """The next numbers as a block of one row."""
        return self.block(1, length, what).ravel()

    def expect_break(self) -> None:
        """Note in `aligned` whether a line ends here."""
        self.aligned &= self._position in self._breaks

    def number(self, what: str) -> float:
        """The next number."""
        return float(self.take(1, what)[0])

    def indices(self, values: Array, size: int, what: str) -> NDArray[np.int64]:
        """`values`, which were just taken and count from 1 to `size`, as indices from 0."""
        for at in np.flatnonzero((values % 1 != 0) | (values < 1) | (values > size))[:1]:
            place = self.place(self._position - len(values) + int(at))
            raise InputError(f"{place}: {what} must be a whole number from 1 to {size}, not {values[at]:g}")
        return values.astype(np.int64) - 1

    def count(self, what: str, least: int = 1) -> int:
        """A size from a header, within the limit."""
        value = self.number(what)
        place = self.place(self._position - 1)
        if value < least or not value.is_integer():
            raise InputError(f"{place}: {what} must be a whole number of {least} or more, not {value:g}")
        if value > limits.VARIABLES:
            raise InputError(f"{place}: {what} is {value:.0f}, above the limit of {limits.VARIABLES:,}")
        return int(value)

    def finish(self, what: str) -> None:
        """Refuse numbers that are left over: they mean that a count is wrong."""
        if self.left:
            raise InputError(f"{self.place(self._position)}: {self.left:,} more numbers follow {what}")

    def place(self, position: int) -> str:
        """The line of the number at `position`, for a message."""
        if not self.lines:
            return "no numbers"
        return f"line {self.lines[min(bisect_right(self._ends, position), len(self.lines) - 1)].number}"


def require_width(lines: list[Line], form: str, width: int | None = None) -> None:
    """Refuse a line that does not have `width` numbers, by default one for each word of `form`."""
    width = width or len(form.split())
    for line in lines:
        if len(line.words) != width:
            cut = "; is the file truncated?" if line is lines[-1] and len(line.words) < width else ""
            raise InputError(f"line {line.number}: expected `{form}`, found {len(line.words)} values{cut}")
