"""MPS files, fixed or free, as the CPLEX manual's chapter "MPS file format" defines them.

Every line is used, named in a warning, or refused. The reader is our own because those of the solvers skip
lines without saying so, and drop small coefficients.
"""

import math
import re
from collections.abc import Callable, Iterator
from pathlib import Path

from frpexp.core.errors import InputError, shown
from frpexp.formats.model_builder import ModelBuilder, bound, coefficient, right_hand_side
from frpexp.formats.mps_records import NUMBER, SENSES, UNUSED, Record, as_fixed_format, split_sections
from frpexp.problem import Problem

SIGNATURE = re.compile(
    r"(?im)^[ \t]*rows[ \t]*\n\s*(\*|[nlge][ \t]|columns|\Z)|\A(\*.*\n|[ \t]*\n)*+(?-i:NAME\b)"
)
"""ROWS with a row under it, or NAME at the top. Either word alone may be a variable of an LP file."""

_OBJECTIVE, _FREE_ROW = -1, -2
"""Stand-ins for a row's number: the objective, and any other row of type N."""
_BOUNDS_WITH_VALUE = ("UP", "LO", "FX", "LI", "UI")
_BOUNDS_WITHOUT_VALUE = {"FR": (-math.inf, math.inf), "MI": (-math.inf, None), "PL": (None, math.inf)}
_SEMI = {"SC": "semi-continuous", "SI": "semi-integer"}
_DECIMAL_COMMA = re.compile(r"(?![-+]?[1-9]\d{0,2},\d{3}$)[-+]?\d+,\d+([eE][-+]?\d+)?")
"""A number such as 7,5. It does not match 1,234, where the comma may group thousands."""


def read(text: str, path: Path) -> list[Callable[[], Problem]]:
    """The one problem of an MPS file."""
    sections = split_sections(text.replace("−", "-"))
    # PuLP states the sense in a comment only.
    sense = "max" if "*" in text and re.search(r"(?im)^\*SENSE: *max", text) else "min"

    def build() -> Problem:
        try:
            model = _Reader(sections, sense).read()
        except InputError:
            if (fixed := as_fixed_format(sections)) is None:
                raise
            model = _Reader(fixed, sense).read()
        return model.problem(path)

    return [build]


class _Reader:
    """Reads each section after those that it depends on, whatever their order in the file."""

    def __init__(self, sections: dict[str, list[Record]], sense: str) -> None:
        self._sections = sections
        self._model = ModelBuilder()
        self._model.sense = sense
        self._rows: dict[str, int] = {}
        self._row_types: list[str] = []
        self._first_sets: dict[str, str] = {}

    def read(self) -> ModelBuilder:
        for record in self._sections[UNUSED]:
            cause = f"{shown(record.text.strip())} is in no section, and is left out"
            self._model.warn(record.line, cause, kind=UNUSED)
        self._read_sense()
        self._read_rows()
        self._read_columns()
        self._read_row_limits()
        self._read_bounds()
        return self._model

    def _setting(self, section: str) -> Record | None:
        """The one value of OBJSENSE or OBJNAME, which stands beside the keyword or on the next line."""
        records = self._sections[section]
        values = [Record(line, text.strip()) for line, text in records if text]
        if records and not values:
            raise InputError(f"line {records[0].line}: {section} has no value")
        if other := next((value for value in values if value.text != values[0].text), None):
            raise InputError(f"line {other.line}: {shown(other.text)} is a second value of {section}")
        return values[0] if values else None

    def _read_sense(self) -> None:
        if stated := self._setting("OBJSENSE"):
            if stated.text.upper() not in SENSES:
                raise InputError(f"line {stated.line}: OBJSENSE is MAX or MIN, not {shown(stated.text)}")
            self._model.sense = SENSES[stated.text.upper()]

    def _read_rows(self) -> None:
        chosen, has_objective = self._setting("OBJNAME"), False
        for section in ("ROWS", "LAZYCONS", "USERCUTS"):
            for record in self._sections[section]:
                words = _without_comment(record.text.split(), 2)
                if len(words) != 2 or (kind := words[0].upper()) not in ("N", "L", "G", "E"):
                    raise _malformed(record, section, "N, L, G or E, and a name")
                if (name := words[1]) in self._rows:
                    raise InputError(f"line {record.line}: there are two rows called {shown(name)}")
                if kind != "N":
                    lower, upper = -math.inf if kind == "L" else 0.0, math.inf if kind == "G" else 0.0
                    self._rows[name] = self._model.add_row(name, lower, upper)
                    self._row_types.append(kind)
                elif not has_objective and (chosen is None or chosen.text == name):
                    self._rows[name], has_objective = _OBJECTIVE, True
                else:
                    self._rows[name] = _FREE_ROW
                    cause = f"the N row {shown(name)} is not the objective, and is left out"
                    self._model.warn(record.line, cause, kind="free row")
        if chosen and not has_objective:
            raise InputError(f"line {chosen.line}: OBJNAME {shown(chosen.text)} is not a row of type N")

    def _read_columns(self) -> None:
        model, integer, current, column = self._model, False, None, 0
        filled: set[str] = set()
        for record in self._sections["COLUMNS"]:
            words = record.text.split()
            if "$" in record.text:
                words = _without_comment(words, 3, self._rows)
            if len(words) in (2, 3) and words[-2].upper().strip("'\"") == "MARKER" and not _number(words[-1]):
                integer = _opens_integers(words[-1], record.line)
                continue
            if len(words) not in (3, 5):
                raise _malformed(record, "COLUMNS", "a column, and one or two pairs of a row and a number")
            if words[0] != current:
                if words[0] in model.columns:
                    raise InputError(
                        f"line {record.line}: the column {shown(words[0])} was begun earlier; "
                        "the entries of a column must stand together"
                    )
                current, column, filled = words[0], model.column(words[0]), set()
            if integer:
                model.integer.add(column)
            for name, row, word in self._pairs(words[1:], record, "COLUMNS"):
                if name in filled:
                    raise InputError(f"line {record.line}: {shown(current)} has two entries in {shown(name)}")
                filled.add(name)
                if row == _OBJECTIVE:
                    model.costs[column] = coefficient(word, record.line)
                elif row != _FREE_ROW:
                    model.add_entry(row, column, coefficient(word, record.line))

    def _read_row_limits(self) -> None:
        model = self._model
        for row, word, line in self._vector("RHS"):
            if row == _OBJECTIVE:
                # The objective's row reads c·x − constant, so its right-hand side has the opposite sign.
                model.constant = 0.0 - coefficient(word, line)
            elif row != _FREE_ROW:
                value, kind = right_hand_side(word, line), self._row_types[row]
                if math.isinf(value) and (kind, value > 0) not in (("L", True), ("G", False)):
                    raise InputError(f"line {line}: no point can meet a right-hand side of {value:g}")
                model.row_lower[row] = -math.inf if kind == "L" else value
                model.row_upper[row] = math.inf if kind == "G" else value
        for row, word, line in self._vector("RANGES"):
            if row < 0:
                model.warn(line, "a row of type N has no range, so this one is left out")
                continue
            width, kind = right_hand_side(word, line), self._row_types[row]
            side = model.row_upper[row] if kind == "L" else model.row_lower[row]
            if math.isinf(side):
                raise InputError(f"line {line}: a range needs a finite right-hand side")
            # An inequality gains its missing side. An equation widens in the direction of the range's sign.
            if kind == "L" or (kind == "E" and width < 0):
                model.row_lower[row] = side - abs(width)
            else:
                model.row_upper[row] = side + abs(width)

    def _vector(self, section: str) -> Iterator[tuple[int, str, int]]:
        """The row, the number and the line of each entry in the first set of RHS or RANGES."""
        filled: set[str] = set()
        for record in self._sections[section]:
            words = _without_comment(record.text.split(), 2, self._rows)
            if not 2 <= len(words) <= 5:
                raise _malformed(record, section, "a set's name, and one or two pairs of a row and a number")
            # The set's name may be left out, and then the number of words is even.
            named = len(words) % 2
            pairs = list(self._pairs(words[named:], record, section))
            if named and not self._in_first_set(section, words[0], record.line):
                continue
            for name, row, word in pairs:
                if name in filled:
                    raise InputError(
                        f"line {record.line}: the row {shown(name)} has two entries in {section}"
                    )
                filled.add(name)
                yield row, word, record.line

    def _pairs(self, words: list[str], record: Record, section: str) -> Iterator[tuple[str, int, str]]:
        """The row's name, its number and the value of each pair in `words`."""
        for at in range(0, len(words), 2):
            name, word = words[at], _number(words[at + 1])
            if not word:
                raise _malformed(record, section, f"a number, not {shown(words[at + 1])}")
            if name not in self._rows:
                raise InputError(f"line {record.line}: the row {shown(name)} is not declared in ROWS")
            yield name, self._rows[name], word

    def _in_first_set(self, section: str, name: str, line: int) -> bool:
        """A file can hold alternative sets of right-hand sides, ranges or bounds. The first counts."""
        first = self._first_sets.setdefault(section, name)
        if name != first:
            cause = f"only the first {section} set, {shown(first)}, is read, so {shown(name)} is left out"
            self._model.warn(line, cause, kind=f"second set of {section}")
        return name == first

    def _read_bounds(self) -> None:
        model = self._model
        marked = set(model.integer)
        binary: dict[int, tuple[str, int]] = {}
        for record in self._sections["BOUNDS"]:
            kind, set_name, name, value = self._bound_fields(record)
            if set_name and not self._in_first_set("BOUNDS", set_name, record.line):
                continue
            if kind in _SEMI:
                raise InputError(
                    f"line {record.line}: variable {name} is {_SEMI[kind]}, which is not supported"
                )
            column = model.declared_column(name, record.line)
            if kind == "BV":
                binary[column] = name, record.line
            elif kind in _BOUNDS_WITHOUT_VALUE:
                model.set_bounds(column, *_BOUNDS_WITHOUT_VALUE[kind], record.line)
            else:
                lower, upper = None if kind[0] == "U" else value, None if kind[0] == "L" else value
                model.set_bounds(column, lower, upper, record.line)
            if kind in ("LI", "UI"):
                model.integer.add(column)
        for column, (name, line) in binary.items():
            model.make_binary(name, column, line)
        for column, upper in model.upper.items():
            if upper < 0 and column not in model.lower:
                cause = "a negative upper bound with no lower bound makes the lower bound −∞, as in CPLEX"
                model.warn(model.bound_lines[column], cause)
                model.lower[column] = -math.inf
        # By the convention of MPSX, which solvers keep, a marked column with no bound at all is binary.
        model.upper |= dict.fromkeys(marked - model.bound_lines.keys(), 1.0)

    def _bound_fields(self, record: Record) -> tuple[str, str, str, float]:
        """The type, the set's name (empty if it is left out), the column and the value (NaN if none)."""
        columns = self._model.columns
        kind, *words = _without_comment(record.text.split(), 3, columns)
        kind, value = kind.upper(), math.nan
        if kind not in (*_BOUNDS_WITH_VALUE, *_BOUNDS_WITHOUT_VALUE, *_SEMI, "BV"):
            raise InputError(f"line {record.line}: {shown(kind)} is not a type of bound")
        # Some programs write a value after the types that need none, so `BV x 1` and `BV BND x` both occur.
        spare_value = len(words) == 3 or (len(words) == 2 and words[0] in columns and words[1] not in columns)
        if words and (kind in _BOUNDS_WITH_VALUE or (spare_value and (len(words) == 3 or _number(words[1])))):
            if not (word := _number(words.pop())):
                raise _malformed(record, "BOUNDS", "a number at the end")
            value = bound(word)
        if len(words) not in (1, 2):
            raise _malformed(record, "BOUNDS", "a type, a set's name, a column and a number")
        if kind not in (*_BOUNDS_WITH_VALUE, *_SEMI) and math.isfinite(value) and value not in (0, 1):
            self._model.warn(record.line, f"a bound of type {kind} takes no value, so the value is left out")
        return kind, words[0] if len(words) == 2 else "", words[-1], value


def _number(word: str) -> str:
    """`word` as `float` takes it, or nothing if it is no number. Fortran writes 1D3 for 1E3."""
    if NUMBER.fullmatch(word):
        return word.replace("D", "E").replace("d", "e")
    return word.replace(",", ".") if _DECIMAL_COMMA.fullmatch(word) else ""


def _without_comment(words: list[str], start: int, names: dict[str, int] | None = None) -> list[str]:
    """`words` up to a comment: a word from position `start` on that begins with `$` and is no known name."""
    for at in range(start, len(words)):
        if words[at][0] == "$" and words[at] not in (names or ()):
            return words[:at]
    return words


def _opens_integers(word: str, line: int) -> bool:
    kind = word.upper().strip("'\"")
    if kind in ("SOSORG", "SOSEND"):
        raise InputError(f"line {line}: a special ordered set ({kind}) is not supported")
    if kind not in ("INTORG", "INTEND"):
        raise InputError(f"line {line}: a marker is 'INTORG' or 'INTEND', not {shown(word)}")
    return kind == "INTORG"


def _malformed(record: Record, section: str, expected: str) -> InputError:
    text = shown(" ".join(record.text.split()))
    return InputError(f"line {record.line}: {text} is not a whole line of {section}: expected {expected}")
