"""The variables of a problem."""

from collections import Counter
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np

from frpexp.core import limits
from frpexp.core.arrays import Array, Mask
from frpexp.core.errors import InputError
from frpexp.core.keys import checked_keys, keyword
from frpexp.core.parameters import Range, check_value
from frpexp.core.tolerances import TOLERANCE
from frpexp.problem import numbers

TYPES = ("binary", "integer", "continuous")
_SYNONYMS = {"bin": "binary", "bool": "binary", "boolean": "binary", "int": "integer", "real": "continuous"}


@dataclass(frozen=True, eq=False)
class Variables:
    """Bounds are whole numbers where `integer` is set; a binary variable is an integer one in [0, 1]."""

    lower: Array
    upper: Array
    integer: Mask
    names: list[str]
    owners: list[str] | None

    def __len__(self) -> int:
        return len(self.lower)


def parse_variables(raw: Any) -> Variables:
    given = checked_keys(raw, ("count", "type", "lower", "upper", "names", "owner"), "variables")
    if given.get("count") is None and numbers.is_list(given.get("names")):
        given["count"] = len(given["names"])
    count = numbers.number(numbers.required(given, "count", "variables"), "variables.count")
    n = check_value(
        int(count) if count % 1 == 0 else count, Annotated[int, Range(1, limits.VARIABLES)], "variables.count"
    )
    kinds = np.array(_keywords(given.get("type", "continuous"), n, TYPES, "variables.type"))
    binary, integer = kinds == "binary", kinds != "continuous"
    lower = numbers.vector(given.get("lower", 0), n, "variables.lower", spread=True, infinity=-np.inf)
    upper = numbers.vector(given.get("upper"), n, "variables.upper", spread=True, infinity=np.inf)
    lower[binary], upper[binary] = np.maximum(lower[binary], 0), np.minimum(upper[binary], 1)
    names = _names(given.get("names"), n)
    for j in np.flatnonzero((lower > upper) | (lower == np.inf) | (upper == -np.inf))[:1]:
        raise InputError(
            f"variables: {names[j]} has no value between lower {lower[j]:g} and upper {upper[j]:g}"
        )
    lower[integer] = np.ceil(lower[integer] - TOLERANCE) + 0.0
    upper[integer] = np.floor(upper[integer] + TOLERANCE)
    owner = given.get("owner")
    owners = None if owner is None else _keywords(owner, n, ("upper", "lower"), "variables.owner")
    return Variables(lower, upper, integer, names, owners)


def _keywords(value: Any, n: int, options: tuple[str, ...], place: str) -> list[str]:
    words = [
        str(item) if isinstance(item, str) and item in options else keyword(item, options, where, _SYNONYMS)
        for item, where in numbers.one_or_each(value, n, place)
    ]
    return words * (n // len(words))


def _names(value: Any, n: int) -> list[str]:
    if value is None:
        return [f"x{j + 1}" for j in range(n)]
    names = numbers.names(value, n, "variables.names")
    name, times = Counter(names).most_common(1)[0]
    if times > 1:
        raise InputError(f"variables.names: '{name}' is given {times} times")
    return names
