"""One objective of a problem."""

from dataclasses import dataclass
from typing import Any

from frpexp.core.keys import checked_keys, keyword
from frpexp.problem import numbers
from frpexp.problem.confidence import check_risk_measure, parse_confidence
from frpexp.problem.goal import Goal, parse_goal
from frpexp.problem.quantity import COEFFICIENT_PARTS, Quantity, parse_quantity

KEYS = (
    *("name", "sense", "coefficients", "constant"),
    *("confidence", "risk_measure", "target", "level", "goal", "probability_goal"),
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
    risk_measure: str = "quantile"

    @property
    def sense(self) -> str:
        return "max" if self.sign > 0 else "min"


def parse_objective(raw: Any, n: int, index: int, goal_sense: str | None = None) -> Objective:
    """Entry `index` of `objectives`. Its `goal` points the way of `goal_sense`, by default its own."""
    place = f"objectives[{index}]"
    given = {key: value for key, value in checked_keys(raw, KEYS, place).items() if value is not None}
    sense = keyword(numbers.required(given, "sense", place), ("max", "min"), f"{place}.sense", _SENSES)
    sign = 1 if sense == "max" else -1
    coefficients = parse_quantity(
        numbers.required(given, "coefficients", place), n, f"{place}.coefficients", COEFFICIENT_PARTS
    )
    confidence, risk_measure = parse_confidence(given, place)
    if coefficients.is_random:
        check_risk_measure(confidence, risk_measure, place)
    optional: dict[str, Any] = {
        key: numbers.number(given[key], f"{place}.{key}") for key in ("constant", "target") if key in given
    }
    if "level" in given:
        optional["level"] = numbers.level(given["level"], f"{place}.level")
    if "goal" in given:
        optional["goal"] = parse_goal(
            given["goal"], 1 if (goal_sense or sense) == "max" else -1, f"{place}.goal"
        )
    if "probability_goal" in given:
        optional["probability_goal"] = parse_goal(
            given["probability_goal"], 1, f"{place}.probability_goal", probability=True
        )
    name = numbers.text(given.get("name", f"z{index + 1}"), f"{place}.name")
    return Objective(name, sign, coefficients, confidence=confidence, risk_measure=risk_measure, **optional)
