"""How several objectives become one."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from frpexp.core.arrays import Array
from frpexp.core.errors import InputError
from frpexp.core.keys import checked_keys
from frpexp.core.parameters import Range
from frpexp.problem import numbers


@dataclass(frozen=True, eq=False)
class Decision:
    """Reference levels, unless `min_satisfaction` is set. `ratio` is the range of Δ that a dialogue seeks."""

    reference: Array
    min_satisfaction: float | None = None
    ratio: tuple[float, float] | None = None


def parse_decision(raw: Any, objectives: int) -> Decision:
    given = checked_keys({} if raw is None else raw, ("reference", "min_satisfaction", "ratio"), "decision")
    given = {key: value for key, value in given.items() if value is not None}
    if "reference" in given and "min_satisfaction" in given:
        raise InputError("decision: give 'reference' or 'min_satisfaction', not both")
    for key in ("min_satisfaction", "ratio"):
        if key in given and objectives != 2:
            raise InputError(f"decision.{key}: needs two objectives, the upper level first; got {objectives}")
    reference = numbers.vector(given.get("reference", np.ones(objectives)), objectives, "decision.reference")
    for index, level in enumerate(reference):
        numbers.number(level, f"decision.reference[{index}]", Range(0, 1))
    satisfaction = ratio = None
    if "min_satisfaction" in given:
        satisfaction = numbers.number(given["min_satisfaction"], "decision.min_satisfaction", Range(0, 1))
    if "ratio" in given:
        low, high = numbers.vector(given["ratio"], 2, "decision.ratio")
        if not 0 <= low <= high:
            raise InputError(f"decision.ratio: expected 0 <= low <= high, got [{low:g}, {high:g}]")
        ratio = (float(low), float(high))
    return Decision(reference, satisfaction, ratio)
