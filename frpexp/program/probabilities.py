"""Criteria that are probabilities. Their score is z = Φ⁻¹(probability)."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from frpexp.core.arrays import Array
from frpexp.core.tolerances import ROUNDING
from frpexp.problem.distribution import Distribution
from frpexp.program.compiled_form import FACTOR, HUGE, KNOTS, RATIO, CompiledForm, Form, curve_through
from frpexp.program.cone import Cone
from frpexp.program.criteria import Criterion, Ratio
from frpexp.program.risk import Risk


@dataclass(frozen=True, eq=False)
class Probability(Criterion):
    """The chance that gain·x + constant, plus a random term, is at least 0."""

    gain: Array
    constant: float

    def guide(self) -> Array:
        return self.gain

    def value_of(self, score: Any) -> Any:
        return ndtr(score)

    def score_of(self, value: Any) -> Any:
        return ndtri(np.clip(value, 0, 1))

    @property
    def is_value_linear(self) -> bool:
        return False

    @property
    def saturation(self) -> float:
        """The argument at which Φ is 1 in floating point."""
        return 8.3

    def least_score_for(self, value: float) -> float:
        # In floating point Φ reaches 1 at a finite argument, and a membership with it.
        return float(ndtri(min(max(value, 0.0), 1 - 2.0**-53)))

    def _certain(self, x: Array) -> Any:
        """The score where nothing is random: the target is met, or it is not."""
        noise = ROUNDING * (np.abs(x) @ np.abs(self.gain) + abs(self.constant))
        return np.where(x @ self.gain + self.constant >= -noise, np.inf, -np.inf)


@dataclass(frozen=True, eq=False)
class NormalProbability(Probability):
    """Φ((gain·x + constant) / σ(x)), after Kato and Sakawa."""

    risk: Risk

    def score(self, x: Array) -> Any:
        sigma = self.risk(x)
        ratio = (x @ self.gain + self.constant) / np.where(sigma > 0, sigma, 1.0)
        return ratio if np.all(sigma > 0) else np.where(sigma > 0, ratio, self._certain(x))

    def level_set(self, score: float) -> list[Cone]:
        return [] if score == -math.inf else [Cone.of(-self.gain, self.constant, score, self.risk)]

    def compiled_form(self) -> CompiledForm:
        return CompiledForm(RATIO, Form(self.gain, self.constant, None, self.risk))

    def as_ratio(self) -> Ratio:
        return Ratio(self.gain, self.constant, self.risk)


@dataclass(frozen=True, eq=False)
class FactorProbability(Probability):
    """Pr[gain·x + constant + t·(loading·x) ≥ 0] for a random t, after Sakawa et al.

    `side` is +1 or −1 where the bounds on x fix the sign of loading·x, and else 0.
    """

    loading: Array
    distribution: Distribution
    side: int

    def score(self, x: Array) -> Any:
        load = x @ self.loading
        random = np.abs(load) > ROUNDING * (np.abs(x) @ np.abs(self.loading))
        turning = -(x @ self.gain + self.constant) / np.where(random, load, 1.0)
        score = np.sign(load) * self.score_above(turning)
        return score if random.all() else np.where(random, score, self._certain(x))

    def score_above(self, turning: Any) -> Any:
        """Φ⁻¹(Pr[t ≥ turning]), from the smaller tail, which keeps its precision."""
        t = self.distribution
        if t.is_normal:
            return (t.location - turning) / t.scale
        low, high = t.frozen.cdf(turning), t.frozen.sf(turning)
        return np.where(high < low, ndtri(high), -ndtri(low))

    def turning_points(self, score: float) -> tuple[float, float]:
        """The t at which the sum must still be 0 or more: for a positive load, and for a negative one."""
        t = self.distribution
        if t.is_normal:
            return t.location - score * t.scale, t.location + score * t.scale
        tail = float(ndtr(-abs(score)))
        low, high = t.certain_ends if tail == 0 and score > 0 else t.tail_ends(tail)
        return (low, high) if score >= 0 else (high, low)

    def level_set(self, score: float) -> list[Cone]:
        if score == -math.inf:
            return []
        positive, negative = self.turning_points(score)
        ends = {1: [positive], -1: [negative], 0: [positive, negative]}[self.side]
        if score < 0 and not np.isfinite(ends).all():
            return []
        if score < 0 and self.side == 0:
            # Either end will do: the larger of two linear forms, which is not convex.
            middle, reach = (positive + negative) / 2, (negative - positive) / 2
            risk = _absolute_value(self.loading)
            return [Cone.of(-self.gain - middle * self.loading, self.constant, reach, risk)]
        finite = [t for t in ends if math.isfinite(t)] or [0.0]
        rows = [Cone(-self.gain - t * self.loading, self.constant) for t in finite]
        # Certainty against a t without bound leaves no load of that sign at all.
        return rows + [Cone(-math.copysign(1, t) * self.loading, 0.0) for t in ends if math.isinf(t)]

    def compiled_form(self) -> CompiledForm:
        return CompiledForm(FACTOR, Form(self.gain, self.constant, self.loading), curve=self._curve())

    def as_ratio(self) -> Ratio | None:
        t = self.distribution
        if t.is_normal:
            gain = self.gain + t.location * self.loading
            return Ratio(gain, self.constant, _absolute_value(t.scale * self.loading))
        if self.side == 0:
            return None

        def to_score(ratio: float) -> float:
            return float(self.side * self.score_above(-self.side * ratio))

        return Ratio(self.gain, self.constant, _absolute_value(self.loading), to_score)

    def as_linear_ratio(self) -> tuple[Array, float, Array]:
        return self.gain, self.constant, self.side * self.loading

    def cases(self) -> list[tuple[Criterion, list[Cone]]]:
        """Sakawa et al. assume the sign of loading·x. Where it is open, each sign is a case."""
        if self.side != 0:
            return super().cases()
        return [
            (replace(self, side=side), [Cone(-side * self.loading, 0.0, name="sign")]) for side in (1, -1)
        ]

    def _curve(self) -> Array:
        """Rows of t and Φ⁻¹(Pr[the factor ≥ t])."""
        t = self.distribution
        far = 4.0 ** np.arange(20)
        if t.is_normal:
            knots = t.location + t.scale * np.append(-far, far)
        else:
            # Quantiles can be slow to find, so only 64 are, and the gaps between them are divided evenly.
            coarse = np.array([self.turning_points(z) for z in np.linspace(0.125, 7.875, 32)]).ravel()
            coarse = np.unique(np.append(coarse, t.frozen.support()))
            coarse = coarse[np.isfinite(coarse)]
            fine = np.linspace(coarse[:-1], coarse[1:], KNOTS // 64).ravel()
            knots = np.concatenate([coarse[0] - t.scale * far, fine, coarse[-1] + t.scale * far])
        knots = np.unique(knots)
        with np.errstate(all="ignore"):
            scores = np.nan_to_num(self.score_above(knots), nan=HUGE, posinf=HUGE, neginf=-HUGE)
        return curve_through(knots, np.minimum.accumulate(scores))


def _absolute_value(form: Array) -> Risk:
    """|form·x|, as the standard deviation of a single common factor."""
    return Risk(form**2, np.array([form]))
