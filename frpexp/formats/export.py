"""A linear Program as MPS or LP text.

The solvers' own writers round to 12 or 15 digits and may reorder the variables. A solution that is read
back by position, and rechecked, needs both kept.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import compress
from typing import Any

import numpy as np
from scipy import sparse

from frpexp.core.arrays import Array, Mask
from frpexp.core.errors import Unsupported
from frpexp.program import Program

_OBJECTIVE = "obj"
_NAME = re.compile(r"(?i)(?!e\d|e$|inf|nan)[a-z_][a-z0-9_.#]{0,200}")
_RESERVED = re.compile(
    r"(?i)(max|min)(imi[sz]e|imum)?|s\.?t\.?|subject|such|to|that|free|bounds?|gen|generals?|int|integers?|bin"
    r"|binary|binaries|semis?|sos|end|name|rows|columns|rhs|ranges|bnd|endata|objsense|marker|obj"
)


@dataclass(frozen=True, eq=False)
class LinearModel:
    """Optimise costs·x + constant over rows that are each ≤, ≥ or =, with names that any solver takes."""

    sense: str
    costs: Array
    constant: float
    names: Sequence[str]
    lower: Array
    upper: Array
    integer: Mask
    matrix: Any
    row_names: Sequence[str]
    row_senses: Sequence[str]
    rhs: Array

    @classmethod
    def of(cls, program: Program) -> "LinearModel":
        """The model of a program. Raises Unsupported unless the program is linear."""
        aim, cones = program.aim.as_linear(), program.all_cones
        if aim is None or not program.is_linear:
            raise Unsupported(
                "MPS and LP hold one linear objective over linear rows, and this problem is not that"
            )
        extra = sparse.csr_array(np.reshape([cone.coefficients for cone in cones], (len(cones), program.n)))
        low = np.concatenate([program.row_lower, np.full(len(cones), -np.inf)])
        high = np.concatenate([program.row_upper, [cone.limit for cone in cones]])
        return cls(
            program.sense,
            aim.sign * aim.gain,
            aim.sign * aim.constant,
            _legal(program.names, "x"),
            program.lower,
            program.upper,
            program.integer,
            sparse.vstack([program.matrix, extra], format="csr"),
            _legal([*program.row_names, *(cone.name for cone in cones)], "c"),
            np.where(low == high, "=", np.where(np.isfinite(high), "<=", ">=")).tolist(),
            np.where(np.isfinite(high), high, low),
        )

    def portable(self) -> "LinearModel":
        """The same to be minimised, with no constant and the names x1, x2…: what all solvers read alike."""
        costs = -self.costs if self.sense == "max" else self.costs
        names, row_names = _numbered("x", len(costs)), _numbered("c", len(self.rhs))
        return replace(self, sense="min", costs=costs, constant=0.0, names=names, row_names=row_names)

    def lp(self) -> str:
        """The text of an LP file."""
        # Every variable is in the objective, in order, because that order numbers them.
        objective = self._terms(range(len(self.names)), self.costs)
        objective += f" {_signed(self.constant)}" if self.constant else ""
        lines = [
            "Maximize" if self.sense == "max" else "Minimize",
            f" {_OBJECTIVE}: {objective}",
            "Subject To",
        ]
        for row, (name, sense, rhs) in enumerate(zip(self.row_names, self.row_senses, self.rhs, strict=True)):
            part = slice(*self.matrix.indptr[row : row + 2])
            terms = self._terms(self.matrix.indices[part], self.matrix.data[part])
            lines.append(f" {name}: {terms} {sense} {_number(rhs)}")
        if not len(self.rhs):
            lines.append(f" c1: 0 {self.names[0]} <= 0")  # GLPK refuses a file with no row.
        lines.append("Bounds")
        for name, lower, upper in zip(self.names, self.lower, self.upper, strict=True):
            lines.append(f" {_number(lower)} <= {name} <= {'+inf' if upper == np.inf else _number(upper)}")
        if self.integer.any():
            lines += ["Generals", *(f" {name}" for name in compress(self.names, self.integer))]
        return "\n".join([*lines, "End", ""])

    def mps(self) -> str:
        """The text of an MPS file."""
        kinds = {"<=": "L", ">=": "G", "=": "E"}
        lines = ["NAME          FRPEXP", *(["OBJSENSE", "    MAX"] if self.sense == "max" else [])]
        lines += ["ROWS", f" N  {_OBJECTIVE}"]
        lines += [
            f" {kinds[sense]}  {name}" for sense, name in zip(self.row_senses, self.row_names, strict=True)
        ]
        lines += ["COLUMNS", *self._mps_columns(), "RHS"]
        sides = [(_OBJECTIVE, -self.constant), *zip(self.row_names, self.rhs, strict=True)]
        lines += [_card("", "RHS", name, value) for name, value in sides if value]
        lines.append("BOUNDS")
        for name, lower, upper in zip(self.names, self.lower, self.upper, strict=True):
            lines.append(_card("MI", "BND", name) if lower == -np.inf else _card("LO", "BND", name, lower))
            lines.append(_card("PL", "BND", name) if upper == np.inf else _card("UP", "BND", name, upper))
        return "\n".join([*lines, "ENDATA", ""])

    def _mps_columns(self) -> Iterator[str]:
        """The lines of COLUMNS, with markers around each run of integer variables."""
        matrix, marker = self.matrix.tocsc(), "    MARKER    'MARKER'                 '{}'"
        integer = [False, *self.integer, False]
        for column, name in enumerate(self.names):
            before, own, after = integer[column : column + 3]
            if own and not before:
                yield marker.format("INTORG")
            yield _card("", name, _OBJECTIVE, self.costs[column])
            for entry in range(*matrix.indptr[column : column + 2]):
                yield _card("", name, self.row_names[matrix.indices[entry]], matrix.data[entry])
            if own and not after:
                yield marker.format("INTEND")

    def _terms(self, columns: Any, values: Array) -> str:
        terms = [
            f"{_signed(value)} {self.names[column]}" for column, value in zip(columns, values, strict=True)
        ]
        lines = [" ".join(terms[start : start + 2]) for start in range(0, len(terms), 2)]
        return "\n  ".join(lines) or f"0 {self.names[0]}"


def _legal(names: Sequence[str], letter: str) -> list[str]:
    """`names` with underscores for other signs; all numbered if that does not make them safe and distinct."""
    plain = [re.sub(r"[^A-Za-z0-9_.#]+", "_", name) for name in names]
    safe = all(_NAME.fullmatch(name) and not _RESERVED.fullmatch(name) for name in plain)
    return plain if safe and len(set(plain)) == len(plain) else _numbered(letter, len(plain))


def _numbered(letter: str, count: int) -> list[str]:
    return [f"{letter}{index + 1}" for index in range(count)]


def _number(value: float) -> str:
    """The shortest text that reads back as exactly `value`."""
    return repr(float(value) + 0.0).removesuffix(".0")


def _signed(value: float) -> str:
    return f"{'-' if value < 0 else '+'} {_number(abs(value))}"


def _card(kind: str, first: str, second: str, value: float | None = None) -> str:
    """A line of free MPS, in the columns of fixed MPS as far as it fits them."""
    return f" {kind:2} {first:8}  {second:8}  {'' if value is None else _number(value)}".rstrip()
