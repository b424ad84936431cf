"""The keys `time_limit`, `evaluations` and `stop_at`: reading them, and settling them for an instance."""

import math
import re
from collections.abc import Mapping
from typing import Annotated, Any, NamedTuple

from frpexp.core.budget import Budget, target_of
from frpexp.core.errors import InputError, located, shown
from frpexp.core.parameters import Range, check_value
from frpexp.text.formulas import names_in, normal_formula, value_of
from frpexp.text.units import seconds

DEFAULT_TIME_LIMIT = 60.0
"""Seconds, for a run that has neither a time limit nor a budget of evaluations."""

_MOST_EVALUATIONS = 2**62


class Limits(NamedTuple):
    """A run's limits as the experiment states them. Text is a formula in the sizes of the instance."""

    time_limit: float | str | None = None
    evaluations: int | str | None = None
    stop_at: float | None = None

    @property
    def depends_on_size(self) -> bool:
        return isinstance(self.time_limit, str) or isinstance(self.evaluations, str)

    def budget(
        self, sizes: Mapping[str, float], published: float | None = None, sense: str = "min"
    ) -> Budget:
        """The limits in numbers, for an instance with these sizes and this published best value."""
        time_limit, evaluations = self.time_limit, self.evaluations
        if isinstance(time_limit, str):
            time_limit = _positive(time_limit, sizes, "time_limit")
        if isinstance(evaluations, str):
            evaluations = min(_MOST_EVALUATIONS, max(1, round(_positive(evaluations, sizes, "evaluations"))))
        return Budget(time_limit, evaluations, target_of(published, self.stop_at, sense))


LIMIT_KEYS = Limits._fields


def read_limits(given: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Those of the limit keys that are set in `given`, checked. `prefix` starts their place in messages."""
    return {
        key: read_limit(key, given[key], prefix + key) for key in LIMIT_KEYS if given.get(key) is not None
    }


def read_limit(key: str, value: Any, place: str) -> Any:
    """The value of one limit key: a number, or the normal spelling of a formula."""
    if key == "stop_at":
        if isinstance(value, str) and (percent := re.fullmatch(r"\s*(\d*\.?\d+)\s*%\s*", value)):
            return float(percent[1]) / 100
        return check_value(value, Annotated[float, Range(0, 1e9)], place)
    if isinstance(value, str) and _is_formula(value):
        with located(place):
            value = normal_formula(value)
            if names_in(value):
                return value
            value = value_of(value, {})
    if key == "time_limit":
        return seconds(value, place)
    if isinstance(value, str) and re.fullmatch(r"\d+(_\d{3})*(\.\d*)?([eE]\+?\d+)?", value.strip()):
        value = float(value)
    return check_value(value, Annotated[int, Range(1, _MOST_EVALUATIONS)], place)


def _is_formula(text: str) -> bool:
    """Whether it starts with a name or has an operator. `2min`, `1h 30m` and `1e-3` are plain quantities."""
    return bool(re.search(r"^\s*[^\W\d]|[*/^(×]|(?<![eE\s])\s*[-+]|\s[-+]", text.strip()))


def _positive(formula: str, sizes: Mapping[str, float], key: str) -> float:
    with located(key):
        value = value_of(formula, sizes)
        if not 0 < value < math.inf:
            raise InputError(f"{shown(formula)} comes to {value:g} for this instance, and must be positive")
    return value
