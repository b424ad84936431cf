"""A branch and bound that takes no solver's word (Neumaier and Shcherbina 2004).

Each node is tightened and scaled anew, and is closed only by a certified bound on its convex relaxation, or
by looking at each of its points. A concave risk is relaxed by the chords of its squares, and the node is then
split in space. So the result holds for numbers of any size, at a few milliseconds a node: this is the route
of last resort, for what lies outside the solvers' trusted range.
"""

import heapq
import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import count

import numpy as np

from frpexp.backends import continuous
from frpexp.backends.evidence import Evidence
from frpexp.backends.rounding import round_large_integers
from frpexp.backends.subproblem import Settings, Subproblem
from frpexp.backends.tightening import tightened
from frpexp.core.arrays import Array
from frpexp.core.tolerances import NOISE, ROUNDING
from frpexp.program.cone import Cone
from frpexp.program.lattice import batches, log_count

FEW_POINTS = 3.7
"""Looking at 10 to this power points takes about as long as one relaxation."""

Box = tuple[Array, Array]


def search(evidence: Evidence) -> Iterator[None]:
    """Best-first search that yields after each node, with the bound of all open nodes in `evidence`."""
    subproblem, ticket = evidence.subproblem, count(0, -1)
    queue: list[tuple[float, int, Box]] = [
        (-evidence.bound, next(ticket), (subproblem.lower, subproblem.upper))
    ]
    closed = -math.inf
    while queue:
        minus_bound, _, box = heapq.heappop(queue)
        bound, children = -minus_bound, list[Box]()
        if not evidence.rules_out(bound):
            bound, children = _explored(evidence, box, bound)
        for child in children:
            heapq.heappush(queue, (-bound, next(ticket), child))
        closed = closed if children else max(closed, bound)
        evidence.add_bound(max(closed, evidence.value, -queue[0][0] if queue else -math.inf))
        yield


def relaxed_bound(subproblem: Subproblem, time_limit: float) -> float:
    """The certified bound of the root alone."""
    node = tightened(subproblem)
    return -math.inf if node is None else continuous.solve(_relaxation(node), Settings(time_limit)).bound


def with_best_continuous_part(evidence: Evidence, x: Array) -> None:
    """Add the best point that has the integer variables of `x`."""
    subproblem = evidence.subproblem
    x = np.clip(np.round(x), subproblem.lower, subproblem.upper)
    fixed = [np.where(subproblem.integer, x, end) for end in (subproblem.lower, subproblem.upper)]
    _explored(evidence, (fixed[0], fixed[1]), math.inf)


def _explored(evidence: Evidence, box: Box, inherited: float) -> tuple[float, list[Box]]:
    """A bound on the points of `box` that beat the incumbent, and the parts of it that are left to search."""
    cutoff = evidence.value
    if (node := tightened(replace(evidence.subproblem, lower=box[0], upper=box[1]), cutoff)) is None:
        return cutoff, []
    decided = node.decisions
    lower, upper = node.lower[:decided], node.upper[:decided]
    if (node.integer[:decided] | (lower == upper)).all() and log_count(lower, upper) <= FEW_POINTS:
        return _enumerated(evidence, lower, upper), []
    settings = Settings(
        evidence.settings.remaining, absolute_gap=evidence.gap / 4, relative_gap=100 * ROUNDING
    )
    relaxed = continuous.solve(_relaxation(node), settings)
    x = relaxed.nearest if relaxed.x is None else relaxed.x
    evidence.add_point(x)
    if x is not None and relaxed.value > evidence.value + evidence.gap:
        round_large_integers(evidence, x)
    bound = min(inherited, relaxed.bound)
    if evidence.rules_out(bound) or (relaxed.looks_unbounded and bound == math.inf):
        return bound, []
    return bound, _split(node, x)


def _enumerated(evidence: Evidence, lower: Array, upper: Array) -> float:
    """The best value in a box of few points."""
    subproblem, best = evidence.subproblem, -math.inf
    slack = subproblem.slack
    region = (subproblem if slack is None else slack.inner).region
    for points in batches(lower, upper):
        points = points[sum(part.sum(axis=-1) for part in region.rechecked(points)[1]) == 0]
        if slack is not None:
            points = np.column_stack([points, np.minimum(slack.at(points), subproblem.upper[-1])])
            points = points[points[:, -1] >= subproblem.lower[-1]]
        if len(points):
            values = points @ subproblem.objective + subproblem.offset
            evidence.add_point(points[np.argmax(values)])
            best = max(best, float(values.max()))
    return best


def _relaxation(node: Subproblem) -> Subproblem:
    """The node without integrality, and with linear inequalities in the place of its concave cones."""
    lower, upper = node.region.implied_bounds
    cuts = [cut for cone in node.cones if cone.weight < 0 for cut in _overestimates(cone, lower, upper)]
    convex = tuple(cone for cone in node.cones if cone.weight > 0)
    return replace(node.continuous(), cones=convex, slack=None).with_cones(cuts)


def _overestimates(cone: Cone, lower: Array, upper: Array) -> list[Cone]:
    """σ² is at most w, the sum of its squares' chords, and √w is at most its tangent w/(2t) + t/2."""
    risk = cone.risk
    assert risk is not None
    risky = np.flatnonzero(risk.variances)
    if not np.isfinite(upper[risky] - lower[risky]).all():
        return []
    middle, radius = (upper + lower)[risky] / 2, (upper - lower)[risky] / 2
    slope = np.zeros(len(lower))
    if risk.factor is None:
        std = np.sqrt(risk.variances[risky])
        centres, reaches = std * middle, std * radius
        slope[risky] = 2 * centres * std
    else:
        factor = risk.factor[:, risky]
        centres, reaches = factor @ middle, np.abs(factor) @ radius
        slope[risky] = 2 * centres @ factor
    at_zero = float(reaches @ reaches - centres @ centres) + risk.constant
    at_middle = float(reaches @ reaches + centres @ centres) + risk.constant
    most = math.sqrt(float(np.square(np.abs(centres) + reaches).sum()) + risk.constant)
    cuts = [Cone(cone.coefficients, cone.limit - cone.weight * most * (1 + NOISE))]
    for t in (math.sqrt(at_middle) * share for share in (0.5, 1.0) if at_middle > 0):
        intercept = at_zero / (2 * t) + t / 2 + NOISE * most
        cuts.append(
            Cone(cone.coefficients + cone.weight * slope / (2 * t), cone.limit - cone.weight * intercept)
        )
    return cuts


def _split(node: Subproblem, x: Array | None) -> list[Box]:
    """Two halves, the one with `x` last; none if nothing is left to branch on.

    It takes the most fractional variable; else the one that widens a concave risk most; else the widest
    integer one, since a point that looks whole can still be off by a big-M's worth.
    """
    lower, upper = node.region.implied_bounds
    if (lower > upper).any():
        lower, upper = node.lower, node.upper
    x = np.clip(0.0 * node.objective if x is None else x, lower, upper)
    width = np.minimum(upper - lower, 1e100)
    merit = np.abs(x - np.round(x)) * node.integer
    if merit.max() <= ROUNDING:
        merit = np.zeros(node.n)
        for cone in node.cones:
            if cone.weight < 0 and cone.risk is not None and cone.excess(x) > NOISE * cone.terms(x):
                reach = np.sqrt(cone.risk.variances) * width[: cone.risk.n]
                merit[: len(reach)] += reach / (reach.max() or 1.0)
        merit *= node.integer | (width > ROUNDING * np.abs(x))
        merit = merit if merit.any() else width * node.integer
        x = np.where(np.isfinite(upper - lower), lower / 2 + np.nan_to_num(upper) / 2, x)
    j = int(np.argmax(merit))
    if merit[j] == 0:
        return []
    cut = min(math.floor(x[j]), upper[j] - 1) if node.integer[j] else x[j]
    here = np.arange(node.n) == j
    halves = [
        (node.lower, np.where(here, cut, node.upper)),
        (np.where(here, cut + node.integer[j], node.lower), node.upper),
    ]
    return halves if x[j] - cut > 0.5 else halves[::-1]
