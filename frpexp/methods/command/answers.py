"""The formats of a solution file, told apart by content."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from frpexp.core.arrays import Array
from frpexp.core.errors import InputError, located, shown
from frpexp.core.keys import checked_keys, keyword
from frpexp.core.parameters import check_value
from frpexp.formats.stream import Stream, number_lines

_STATUSES = ("optimal", "feasible", "infeasible", "unbounded", "unsupported", "unknown")
_GLPK = re.compile(r"(?m)^s (mip|bas|ipt) \d+ \d+ (\w)(?: ([a-z]))? ")


class Answer(NamedTuple):
    """A point, and what the solver claims."""

    x: Array | None = None
    status: str = "unknown"
    bound: float | None = None
    message: str = ""


def parse_answers(text: str, names: Sequence[str]) -> list[Answer]:
    """JSON objects, GLPK's plain solution, lines of a name and a value, or the values alone."""
    if text.lstrip().startswith(("{", "[")):
        return [_from_json(item, names) for item in _json_values(text)]
    if header := _GLPK.search(text):
        return [_from_glpk(text, header, len(names))]
    if values := _named_values(text, names):
        return [Answer(_by_name(values, names))]
    if re.search("(?i)infeasible|unbounded|no solution|objective value", text):
        return [Answer(message=f"the solution file names no variable; it starts {shown(text.strip())}")]
    return [Answer(_point(Stream(number_lines(text)).values.tolist(), len(names)))]


def _json_values(text: str) -> Iterator[Any]:
    decoder, space, position = json.JSONDecoder(), re.compile(r"\s*"), 0
    while (blank := space.match(text, position)) and blank.end() < len(text):
        try:
            value, position = decoder.raw_decode(text, blank.end())
        except (ValueError, RecursionError) as error:
            raise InputError(f"not valid JSON: {error}") from None
        yield value


def _from_json(item: Any, names: Sequence[str]) -> Answer:
    # An `objective` is allowed, since solvers like to state one; ours is computed from x.
    given = checked_keys({"x": item} if isinstance(item, list) else item, (*Answer._fields, "objective"))
    x = given.get("x")
    if x is not None:
        with located("x"):
            x = _by_name(x, names) if isinstance(x, Mapping) else _point(x, len(names))
    status = keyword(given.get("status") or "unknown", _STATUSES, "status")
    if status == "optimal" and x is None:
        raise InputError("the status 'optimal' needs its point x in the same object")
    return Answer(
        x, status, check_value(given.get("bound"), float | None, "bound"), str(given.get("message") or "")
    )


def _from_glpk(text: str, header: re.Match[str], n: int) -> Answer:
    kind, primal, dual = header.groups()
    if not re.search(r"(?m)^e o f", text):
        raise InputError("truncated: GLPK's solution ends with `e o f`")
    if primal == "n" and kind != "ipt":
        return Answer(status="infeasible")
    if primal not in "of":
        return Answer()
    if dual == "n":
        return Answer(status="unbounded")
    values = re.findall(r"(?m)^j \d+ (?:[a-z] )?(\S+)", text)
    x = _point(Stream(number_lines(" ".join(values))).values.tolist(), n)
    return Answer(x, "optimal" if primal == "o" or dual == "f" else "feasible")


def _named_values(text: str, names: Sequence[str]) -> dict[str, float]:
    """As SCIP, HiGHS and CBC write them. HiGHS lists the duals after the values, so the first counts."""
    known, values = set(names), {}
    for name, value in re.findall(r"(?m)^[ \t*]*(?:\d+[ \t]+)?(\S+?)[ \t=,;]+(\S+)", text):
        if name in known and name not in values:
            try:
                values[name] = float(value)
            except ValueError:
                raise InputError(f"{name}: expected a number, got {shown(value)}") from None
    return values


def _by_name(values: Mapping[str, Any], names: Sequence[str]) -> Array:
    """Solvers leave out the variables that are 0."""
    if unknown := set(values) - set(names):
        raise InputError(f"there is no variable {shown(min(unknown))}")
    return _point([values.get(name, 0) for name in names], len(names))


def _point(values: Any, n: int) -> Array:
    if not isinstance(values, list) or not all(isinstance(value, int | float) for value in values):
        raise InputError(f"expected a list of {n} numbers, got {shown(values)}")
    if len(values) != n:
        raise InputError(f"expected {n} numbers, got {len(values)}")
    try:
        return np.array(values, dtype=float)
    except OverflowError:
        raise InputError("a number is too large") from None
