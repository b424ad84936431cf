"""What the MPS and LP readers share: the model that they fill in, and their warnings about lines."""

import math
import re
import warnings
from pathlib import Path

import numpy as np

from frpexp.core import limits
from frpexp.core.errors import InputError, InputWarning, shown, suggestion
from frpexp.formats.linear import Column, linear_problem
from frpexp.formats.naming import base_name
from frpexp.problem import Problem
from frpexp.problem.numbers import LARGEST

INFINITY = 1e20
"""Solvers write a missing bound as 1e20 or 1e30, so a bound of this size or more is infinite."""

_LISTED_RANGES = 12
"""A warning lists this many ranges of lines, and counts the lines that remain."""


class ModelBuilder:
    """A linear model while it is read. Rows and columns are numbered in the order in which they appear."""

    def __init__(self) -> None:
        self.sense = "min"
        self.constant = 0.0
        self.columns: dict[str, int] = {}
        self.costs: list[float] = []
        self.integer: set[int] = set()
        self.lower: dict[int, float] = {}
        self.upper: dict[int, float] = {}
        """`lower` and `upper` hold only the bounds that the file states. The defaults are 0 and none."""
        self.bound_lines: dict[int, int] = {}
        """For each column with a stated bound, the last line that gave one."""
        self.row_names: list[str] = []
        self.row_lower: list[float] = []
        self.row_upper: list[float] = []
        self._entries: tuple[list[float], list[int], list[int]] = ([], [], [])
        self._warnings: dict[str, tuple[str, list[int]]] = {}

    def column(self, name: str) -> int:
        """The number of the column `name`, which is added if it is new."""
        index = self.columns.get(name)
        if index is None:
            index = self.columns[name] = len(self.costs)
            if index >= limits.VARIABLES:
                raise InputError(f"the file has more variables than the limit of {limits.VARIABLES:,}")
            self.costs.append(0.0)
        return index

    def declared_column(self, name: str, line: int) -> int:
        """The column that a bound or a type is given for.

        Some programs write bounds for variables that they never use, so an unknown name is not refused.
        It is just as likely misspelt, so it gets a warning.
        """
        if name not in self.columns:
            # The search for a similar name is slow, and only the first such line is quoted.
            hint = ""
            if "unknown column" not in self._warnings:
                known = {column.lower(): column for column in self.columns}
                near = re.fullmatch(r"did you mean '(.*)'\?", suggestion(name, known))
                hint = f"; did you mean {shown(known[near[1]])}?" if near else ""
            cause = f"{shown(name)} is in no row and not in the objective, so it is read as a new variable"
            self.warn(line, cause + hint, kind="unknown column")
        return self.column(name)

    def add_row(self, name: str, lower: float, upper: float) -> int:
        """Add an empty row, and return its number."""
        self.row_names.append(name)
        self.row_lower.append(lower)
        self.row_upper.append(upper)
        return len(self.row_names) - 1

    def add_entry(self, row: int, column: int, value: float) -> None:
        """Add `value` to a coefficient of the matrix."""
        values, rows, columns = self._entries
        values.append(value)
        rows.append(row)
        columns.append(column)

    def set_bounds(self, column: int, lower: float | None, upper: float | None, line: int) -> None:
        """Set the bounds that are not None. The later of two bounds holds, as in CPLEX."""
        for stated, value, side in ((self.lower, lower, "lower"), (self.upper, upper, "upper")):
            if value is None:
                continue
            earlier = stated.get(column, value)
            if earlier != value and math.isfinite(earlier):
                cause = f"the {side} bound {value:g} replaces the earlier {earlier:g} of the same variable"
                self.warn(line, cause, kind="replaced bound")
            stated[column] = value
        self.bound_lines[column] = line

    def make_binary(self, name: str, column: int, line: int) -> None:
        """Make a column binary. Stated bounds inside [0, 1] still hold, and wider ones are cut to it."""
        lower, upper = self.lower.get(column, 0.0), self.upper.get(column, 1.0)
        if lower < 0 or upper > 1:
            cause = f"{shown(name)} is binary, so this bound is cut to [0, 1]; solvers differ on this"
            self.warn(self.bound_lines[column], cause, kind="bounded binary")
        self.lower[column], self.upper[column] = max(lower, 0.0), min(upper, 1.0)
        self.bound_lines.setdefault(column, line)
        self.integer.add(column)

    def warn(self, line: int, cause: str, kind: str | None = None) -> None:
        """Note a line that is left out or may be misread. Lines of one `kind` share one warning."""
        self._warnings.setdefault(kind or cause, (cause, []))[1].append(line)

    def problem(self, path: Path) -> Problem:
        """The finished problem. The warnings are issued here, so that a refused file gives none."""
        from scipy.sparse import csr_array

        if not self.columns:
            raise InputError("the file has no variables")
        columns = [
            Column(name, index in self.integer, self.lower.get(index, 0.0), self.upper.get(index, math.inf))
            for name, index in self.columns.items()
        ]
        for index, line in self.bound_lines.items():
            name, _, lower, upper = columns[index]
            if lower > upper or lower == math.inf or upper == -math.inf:
                raise InputError(
                    f"line {line}: {shown(name)} has no value between its bounds {lower:g} and {upper:g}"
                )
        values, *positions = self._entries
        matrix = csr_array(
            (np.array(values, dtype=float), tuple(np.array(positions, dtype=np.int32))),
            shape=(len(self.row_names), len(columns)),
        )
        matrix.eliminate_zeros()
        objective = {"sense": self.sense, "coefficients": np.array(self.costs), "constant": self.constant}
        problem = linear_problem(
            base_name(path), columns, objective, matrix, self.row_names, self.row_lower, self.row_upper
        )
        for cause, (first, *others) in self._warnings.values():
            others = sorted(set(others) - {first})
            likewise = f" (likewise {_line_list(others)})" if others else ""
            warnings.warn(f"{path}: line {first}: {cause}{likewise}", InputWarning, stacklevel=2)
        return problem


def coefficient(word: str, line: int) -> float:
    """The value of a well-formed number. One too small for floating point is refused, not read as 0."""
    value = float(word)
    if abs(value) >= LARGEST:
        raise InputError(f"line {line}: {shown(word)} is too large; rescale it to below {LARGEST:g}")
    if not value and re.match(r"[^eE]*[1-9]", word):
        raise InputError(f"line {line}: {shown(word)} is too small for floating point; rescale it")
    return value


def bound(word: str) -> float:
    """The value of a well-formed number that may stand for infinity."""
    value = float(word)
    return math.copysign(math.inf, value) if abs(value) >= INFINITY else value


def right_hand_side(word: str, line: int) -> float:
    """A row's limit: infinite, or a number of the size that a coefficient may have."""
    value = bound(word)
    return value if math.isinf(value) else coefficient(word, line)


def _line_list(numbers: list[int]) -> str:
    """Sorted line numbers as text, such as `lines 3–5, 9`."""
    runs = np.split(numbers, np.flatnonzero(np.diff(numbers) > 1) + 1)
    listed = ", ".join(
        f"{run[0]}–{run[-1]}" if len(run) > 1 else f"{run[0]}" for run in runs[:_LISTED_RANGES]
    )
    unlisted = sum(map(len, runs[_LISTED_RANGES:]))
    return f"line{'s' * (len(numbers) > 1)} {listed}" + (f" and {unlisted:,} more" if unlisted else "")
