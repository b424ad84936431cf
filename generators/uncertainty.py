"""Seeded randomness and fuzziness around given coefficients, in the parts that a model takes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any, Literal

import numpy as np
from scipy.special import ndtr

from frpexp.core.arrays import Array, Mask
from frpexp.core.errors import InputError
from frpexp.core.parameters import Range
from frpexp.generators.calibration import calibrated
from frpexp.generators.forms import Forms
from frpexp.generators.ranges import around_one, check_size, rounded
from frpexp.models import all_models
from frpexp.problem import Problem

if TYPE_CHECKING:
    Model = str
else:
    # Made from the list of models, so that a new one can be drawn as soon as it exists.
    Model = Literal[tuple(all_models())]
Riskiness = Annotated[float, Range(0, 10)]
Correlation = Annotated[float, Range(0, 0.99)]
Level = Annotated[float, Range(0.01, 1)]
Confidence = Annotated[float, Range(0.5, 0.999999)]
Objectives = Annotated[int, Range(1, 20)]

_COMMON_FACTORS = 3
_PROBABILITY_GOAL = {"zero": 0.6, "one": 0.95}


@dataclass(frozen=True)
class Uncertainty:
    """`risk` and `fuzziness` are the mean standard deviation and spread, as shares of a coefficient.

    `correlation` is the share of each variance that comes from three common factors.
    """

    model: str
    risk: float
    fuzziness: float
    correlation: float
    level: float
    confidence: float
    forms: Forms

    def __post_init__(self) -> None:
        if self.risk == 0 and all_models()[self.model].criterion_name in ("probability", "variance"):
            raise InputError(f"risk: the model '{self.model}' needs a risk above 0")
        if self.correlation and (self.model == "linear" or self._has_factor):
            reason = "nothing is random" if self.model == "linear" else "one factor moves every coefficient"
            raise InputError(f"correlation: the model '{self.model}' takes none, as {reason}")

    def objective(
        self, rng: np.random.Generator, center: Array, scale: Array | None = None, fuzzy: Mask | None = None
    ) -> dict[str, Any]:
        """An objective's coefficients and what its model needs, with a target of 0 for now.

        The uncertainty is relative to `scale`, by default |center|. Only `fuzzy` variables get spreads.
        """
        if self.model == "linear":
            return {"coefficients": center}
        scale = np.abs(center) if scale is None else scale
        std = rounded(self.risk * scale * around_one(rng, len(center)))
        shares = {side: self.fuzziness * around_one(rng, len(center)) for side in ("left", "right")}
        shares = {
            side: share * (1 if fuzzy is None else fuzzy) for side, share in shares.items() if self.fuzziness
        }
        parts: dict[str, Any] = {"center": center} | {side: rounded(scale * shares[side]) for side in shares}
        if self._has_factor:
            # Spreads below the factor's centre keep its sign at every level, as Sakawa et al. assume.
            spreads = {side: rounded(std * share / 2) for side, share in shares.items()}
            parts["factor"] = {"center": std, **spreads, "distribution": {"name": "norm"}}
        elif self.risk:
            parts |= {"covariance": self._covariance(rng, std)} if self.correlation else {"std": std}
        return {"coefficients": parts} | {key: self._needed(key) for key in all_models()[self.model].needs}

    def row(self, rng: np.random.Generator, center: Array, limit: float) -> dict[str, Any]:
        """The fuzzy random constraint center·x ≤ limit, for a positive limit. Zero always meets it."""
        if self.model == "linear":
            return {"coefficients": center, "rhs": limit}
        # The right side's deviation is capped, so that zero meets the row at any confidence allowed.
        n, widest = len(center), 0.1 * limit
        coefficients: dict[str, Any] = {"center": center}
        rhs: dict[str, Any] = {"center": limit}
        for side in ("left", "right") if self.fuzziness else ():
            coefficients[side] = rounded(self.fuzziness * center * around_one(rng, n))
            rhs[side] = rounded(self.fuzziness * limit / 2 * around_one(rng, 1))[0]
        if not self.risk:
            return {"coefficients": coefficients, "rhs": rhs}
        coefficients["std"] = rounded(self.risk * center * around_one(rng, n))
        rhs["std"] = rounded(min(self.risk * limit / 3, widest))
        return {"coefficients": coefficients, "rhs": rhs, "confidence": self.confidence}

    def problem(
        self,
        rng: np.random.Generator,
        variables: Mapping[str, Any],
        objectives: Sequence[Mapping[str, Any]],
        constraints: Sequence[Mapping[str, Any]],
        decision: Mapping[str, Any] | None = None,
    ) -> Problem:
        """The finished problem, with its targets and goals."""
        entries = [dict(objective) for objective in objectives]
        for entry in entries if self._has_factor else ():
            # A step at 0, so that the level is reached exactly there.
            entry["goal"] = {"zero": 0, "one": 0}
        given = {
            "variables": variables,
            "objectives": entries,
            "constraints": constraints,
            "decision": decision,
        }
        base = Problem.from_dict(given | {"model": self.model})
        problem = calibrated(self.forms.applied(base, rng, self.fuzziness, self.level), rng)
        goal_key = all_models()[self.model].goal_key
        if self.forms.flexible == "werners" and goal_key is not None:
            # Werners takes the goals from the payoff tables, so they are left out.
            return problem.changed({f"objectives.*.{goal_key}": None})
        return problem

    @property
    def _has_factor(self) -> bool:
        return "factor" in all_models()[self.model].needed_parts

    def _needed(self, key: str) -> Any:
        values = {"confidence": self.confidence, "level": self.level, "probability_goal": _PROBABILITY_GOAL}
        return values.get(key, 0)

    def _covariance(self, rng: np.random.Generator, std: Array) -> Array:
        check_size(len(std), len(std), "the covariance")
        # One factor moves most coefficients the same way, as a market does; the others allow hedges.
        loadings = rng.normal(size=(len(std), _COMMON_FACTORS)) + 1.5 * np.eye(_COMMON_FACTORS)[0]
        loadings *= (np.sqrt(self.correlation) * std / np.linalg.norm(loadings, axis=1))[:, None]
        covariance = sum(np.outer(column, column) for column in rounded(loadings).T)
        matrix: Array = rounded(covariance + np.diag((1 - self.correlation) * std**2), 9)
        return matrix


def conflicting(rng: np.random.Generator, count: int, n: int, conflict: float) -> Array:
    """`count` rows of numbers uniform in (0, 1): the same for a conflict of 0, independent for 0.5.

    At 1 they are as opposed as that many rows can be. The rows are joined by a normal copula.
    """
    check_size(count, n, "the objectives")
    correlation = 1 - 2 * conflict
    if correlation < 0:
        correlation /= max(count - 1, 1)
    normals = rng.normal(size=(count, n))
    mean = normals.mean(axis=0)
    common = np.sqrt(max(1 + (count - 1) * correlation, 0.0)) * mean
    uniform: Array = ndtr(np.sqrt(1 - correlation) * (normals - mean) + common)
    return uniform
