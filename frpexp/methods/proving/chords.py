"""Continuous subproblems whose risks are √w with w linear, solved globally by linear programs.

On an interval of w the chord of √w lies below it, so a linear program with the chord is a relaxation.
Splitting the interval at that program's w closes the gap. Where the weight is negative, tangents do.
"""

import heapq
import math
from dataclasses import replace
from itertools import count

import numpy as np

from frpexp.backends.choice import automatic
from frpexp.backends.subproblem import INFEASIBLE, Outcome, Settings, Subproblem
from frpexp.core.arrays import Array
from frpexp.core.tolerances import ROUNDING
from frpexp.program.cone import Cone

MOST_NODES = 20_000
"""A search that rounding errors keep from closing its gap ends here, with the bound that it has."""


def solve(subproblem: Subproblem, settings: Settings) -> Outcome:
    cones, n = subproblem.cones, subproblem.n
    variances = np.array([np.pad(c.risk.variances, (0, n - c.risk.n)) for c in cones if c.risk]).reshape(
        -1, n
    )
    constants = np.array([cone.risk.constant for cone in cones if cone.risk])
    ticket = count()
    exactly = replace(
        settings, absolute_gap=settings.absolute_gap / 10, threshold=None, start=None, on_point=None
    )
    queue: list[tuple[float, int, Array, Array, tuple[Cone, ...]]]
    queue = [(-math.inf, next(ticket), np.zeros(len(cones)), variances.sum(axis=1), ())]
    while queue:
        minus_bound, _, low, high, tangents = heapq.heappop(queue)
        chords = map(_chord, cones, variances, low, high, constants)
        rows = [*chords, *tangents]
        relaxed = replace(subproblem, cones=(), slack=None).with_rows(variances, low, high).with_cones(rows)
        outcome = automatic(relaxed, exactly)
        if outcome.status == "infeasible":
            continue
        if (x := outcome.x) is None or outcome.bound == math.inf or settings.remaining == 0:
            return Outcome("stopped", None, -minus_bound)
        excess = np.array([cone.excess(x) / (cone.terms(x) + abs(cone.limit) or 1.0) for cone in cones])
        if excess.max(initial=0.0) <= ROUNDING or next(ticket) > MOST_NODES:
            if not queue or outcome.bound >= -queue[0][0]:
                return Outcome("optimal", x, outcome.bound)
            heapq.heappush(queue, (-outcome.bound, next(ticket), low, high, tangents))
            continue
        k = int(np.argmax(excess))
        if cones[k].weight < 0:
            heapq.heappush(queue, (-outcome.bound, next(ticket), low, high, (*tangents, cones[k].tangent(x))))
            continue
        split = np.arange(len(cones)) == k
        below, above = np.where(split, variances @ x, high), np.where(split, variances @ x, low)
        heapq.heappush(queue, (-outcome.bound, next(ticket), low, below, tangents))
        heapq.heappush(queue, (-outcome.bound, next(ticket), above, high, tangents))
    return INFEASIBLE


def _chord(cone: Cone, variances: Array, low: float, high: float, constant: float) -> Cone:
    left, right = math.sqrt(max(low, 0) + constant), math.sqrt(max(high, 0) + constant)
    if cone.weight < 0 or right == 0:
        return Cone(cone.coefficients, cone.limit - cone.weight * right)
    slope = 1 / (left + right)
    return Cone(
        cone.coefficients + cone.weight * slope * variances, cone.limit - cone.weight * (left - slope * low)
    )
