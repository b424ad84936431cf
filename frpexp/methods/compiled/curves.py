"""Goals, distributions and shapes as broken lines, so that a kernel needs none of SciPy.

A curve has a row a knot, rising in its first column. It only steers a search: the run scores what is offered.
"""

import numpy as np

from frpexp.core.arrays import Array
from frpexp.program.criteria import HUGE, SLOPE
from frpexp.program.degree import Degree
from frpexp.program.membership import Membership
from frpexp.program.probabilities import FactorProbability, Probability

KNOTS = 4096

_SATURATED = 8.3
"""The argument at which Φ is 1 in floating point."""


def membership_curve(membership: Membership, exact_at: float | None = None) -> Array:
    """Rows of score and membership. Where it is only close, it is still exact at the level `exact_at`."""
    scores = _membership_knots(membership, exact_at)
    grades = np.asarray(membership(scores), dtype=float)
    width = (
        scores[-1] - scores[0]
        if not membership.goal.is_step
        else max(
            abs(scores[0]), float(membership.criterion.terms(np.ones(len(membership.criterion.guide()))))
        )
        or 1.0
    )
    depths = 4.0 ** np.arange(12, -6, -1)
    tail = grades[0] - SLOPE * np.linspace(1, 0, len(depths), endpoint=False)
    return _curve(np.append(scores[0] - width * depths, scores), np.append(tail, grades))


def _membership_knots(membership: Membership, exact_at: float | None) -> Array:
    goal, criterion = membership.goal, membership.criterion
    if goal.is_step:
        edge = max(membership.step - membership.forgiven, -HUGE)
        return np.array([np.nextafter(edge, -np.inf), edge])
    values = goal.sign * goal.knots
    if exact_at is not None and goal.grades[0] < exact_at <= goal.grades[-1]:
        values = np.append(values, goal.threshold(exact_at))
    if goal.bend:
        values = np.append(values, goal.threshold(np.linspace(0, 1, KNOTS)[1:]))
    scores = np.asarray(criterion.score_of(values), dtype=float)
    if isinstance(criterion, Probability):
        scores = np.clip(scores, -_SATURATED, _SATURATED)
    if goal.bend or isinstance(criterion, Probability):
        scores = np.append(scores, np.linspace(scores.min(), scores.max(), KNOTS))
    return np.unique(scores)


def factor_curve(criterion: FactorProbability) -> Array:
    """Rows of t and Φ⁻¹(Pr[the factor ≥ t])."""
    t = criterion.distribution
    far = 4.0 ** np.arange(20)
    if t.is_normal:
        knots = t.location + t.scale * np.append(-far, far)
    else:
        # Quantiles can be slow to find, so only a few are, and the gaps between them are divided evenly.
        coarse = np.array([criterion.turning_points(z) for z in np.linspace(0.125, 7.875, 32)]).ravel()
        coarse = np.unique(np.append(coarse, t.frozen.support()))
        coarse = coarse[np.isfinite(coarse)]
        fine = np.linspace(coarse[:-1], coarse[1:], KNOTS // 64).ravel()
        knots = np.concatenate([coarse[0] - t.scale * far, fine, coarse[-1] + t.scale * far])
    knots = np.unique(knots)
    with np.errstate(all="ignore"):
        scores = np.nan_to_num(criterion.score_above(knots), nan=HUGE, posinf=HUGE, neginf=-HUGE)
    return _curve(knots, np.minimum.accumulate(scores))


def degree_curve(criterion: Degree) -> Array:
    """Rows of a level h, and of what the spread and σ are multiplied by at that level."""
    grades = criterion.goal.grades
    near_ends = np.geomspace(1e-12, 1e-2, 256)
    shares = np.concatenate([near_ends, np.linspace(0, 1, KNOTS)[1:], 1 - near_ends])
    # The weight jumps just above a level at which the goal is flat.
    corners = np.append(grades[1:], grades + 1e-12)
    levels = np.unique(np.minimum(np.append(grades[0] + np.ptp(grades) * shares, corners), grades[-1]))
    weights = np.clip(criterion.weight(levels), -HUGE, HUGE)
    return np.column_stack([levels, levels ** (1 / criterion.power), weights])


def _curve(knots: Array, values: Array) -> Array:
    return np.column_stack([knots, values, np.zeros(len(knots))])
