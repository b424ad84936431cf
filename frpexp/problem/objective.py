"""One objective of a problem."""

from dataclasses import dataclass
from typing import Any

from frpexp.core.errors import InputError
from frpexp.core.keys import checked_keys, keyword
from frpexp.core.parameters import Range
from frpexp.problem import numbers
from frpexp.problem.goal import Goal, parse_goal
from frpexp.problem.quantity import COEFFICIENT_PARTS, Quantity, parse_quantity

CONFIDENCE = Range(0, 1, strict=True)
_KEYS = (
    *("name", "sense", "coefficients", "constant"),
    *("confidence", "target", "level", "goal", "probability_goal"),
)
_SENSES = {f"{sense}{end}": sense for sense in ("max", "min") for end in ("imize", "imise", "imum")}


@dataclass(frozen=True, eq=False)
class Objective:
    """`sign` is +1 for max and −1 for min. Which of the optional keys count is up to the model."""

    name: str
    sign: int
    coefficients: Quantity
    constant: float = 0.0
    confidence: float | None = None
    target: float | None = None
    level: float | None = None
    goal: Goal | None = None
    probability_goal: Goal | None = None

    @property
    def sense(self) -> str:
        return "max" if self.sign > 0 else "min"


def parse_objective(raw: Any, n: int, index: int) -> Objective:
    place = f"objectives[{index}]"
    given = {key: value for key, value in checked_keys(raw, _KEYS, place).items() if value is not None}
    sense = keyword(numbers.required(given, "sense", place), ("max", "min"), f"{place}.sense", _SENSES)
    sign = 1 if sense == "max" else -1
    coefficients = parse_quantity(
        numbers.required(given, "coefficients", place), n, f"{place}.coefficients", COEFFICIENT_PARTS
    )
    optional: dict[str, Any] = {
        key: numbers.number(given[key], f"{place}.{key}", CONFIDENCE if key == "confidence" else None)
        for key in ("constant", "confidence", "target", "level")
        if key in given
    }
    if not 0 < optional.get("level", 1) <= 1:
        raise InputError(f"{place}.level: must be in (0, 1], got {optional['level']:g}")
    if "goal" in given:
        optional["goal"] = parse_goal(given["goal"], sign, f"{place}.goal")
    if "probability_goal" in given:
        optional["probability_goal"] = parse_goal(
            given["probability_goal"], 1, f"{place}.probability_goal", probability=True
        )
    name = numbers.text(given.get("name", f"z{index + 1}"), f"{place}.name")
    return Objective(name, sign, coefficients, **optional)
