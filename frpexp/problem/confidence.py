"""A confidence, and the risk measure that says what it promises.

For an outcome with mean m and standard deviation σ, each measure asks that m + K·σ stay within a limit.
They differ only in the safety factor K.
"""

import math
from collections.abc import Mapping
from statistics import NormalDist
from typing import Any

from frpexp.core.errors import InputError
from frpexp.core.keys import keyword
from frpexp.core.parameters import Range
from frpexp.problem import numbers

CONFIDENCE = Range(0, 1, strict=True)
RISK_MEASURES = ("quantile", "cvar", "chebyshev")
_SYNONYMS = {
    **dict.fromkeys(("var", "value_at_risk"), "quantile"),
    **dict.fromkeys(("expected_shortfall", "conditional_value_at_risk"), "cvar"),
    "cantelli": "chebyshev",
}


def safety_factor(confidence: float, risk_measure: str = "quantile") -> float:
    """The factor K of σ at the confidence α.

    - `quantile`: Φ⁻¹(α). A normal outcome stays within the limit with probability α (Charnes and Cooper).
    - `cvar`: φ(Φ⁻¹(α)) / (1 − α). The mean of its worst 1 − α does (Rockafellar and Uryasev).
    - `chebyshev`: √(α / (1 − α)). Any outcome with these two moments stays within the limit with
      probability α, by the one-sided Chebyshev inequality (Cantelli; Calafiore and El Ghaoui).
    """
    # SciPy's special functions load slowly, and reading a problem does not need them.
    from scipy.special import ndtri

    if risk_measure == "chebyshev":
        return math.sqrt(confidence / (1 - confidence))
    quantile = float(ndtri(confidence))
    return NormalDist().pdf(quantile) / (1 - confidence) if risk_measure == "cvar" else quantile


def parse_confidence(given: Mapping[str, Any], place: str) -> tuple[float | None, str]:
    """The `confidence` of an objective or a constraint, if it has one, and its `risk_measure`."""
    confidence = None
    if "confidence" in given:
        confidence = numbers.number(given["confidence"], f"{place}.confidence", CONFIDENCE)
    measure = given.get("risk_measure", "quantile")
    return confidence, keyword(measure, RISK_MEASURES, f"{place}.risk_measure", _SYNONYMS)


def check_risk_measure(confidence: float | None, risk_measure: str, place: str) -> None:
    """Refuse a risk measure on a random part that has no confidence to take it at."""
    if confidence is None and risk_measure != "quantile":
        raise InputError(f"{place}.risk_measure: '{risk_measure}' needs the key 'confidence' beside it")
