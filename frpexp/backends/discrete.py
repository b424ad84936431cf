"""Routes for subproblems that have integer variables or are not convex, where no claim has a certificate."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from frpexp.backends import safe_branching
from frpexp.backends.evidence import Evidence
from frpexp.backends.scaling import scaled
from frpexp.backends.solvers import cutting, highs
from frpexp.backends.subproblem import Outcome, Settings, Solver, Subproblem
from frpexp.backends.tightening import tightened
from frpexp.backends.trusted_range import (
    CONFIRMED_SPREAD,
    TIGHT_SPREAD,
    USUAL_SPREAD,
    hidden_gain,
    objective_spread,
    widest_spread,
)
from frpexp.core.errors import Unsupported
from frpexp.core.tolerances import TOLERANCE

FIRST_WORK, MOST_WORK = 5e5, 2e7
"""How long the safe branch and bound runs before a second solver is asked, and in all if there is no time
limit. A node counts as its entries plus `NODE_WORK`: on a small problem these are 500 and 20,000 nodes."""

NODE_WORK = 1000


class Claim(NamedTuple):
    """A bound as a solver gave it, and the spread of the numbers that it saw."""

    bound: float = math.inf
    spread: float = math.inf


def routes(evidence: Evidence, solver: Solver | None) -> Iterator[None]:
    """Work on `evidence`, yielding after each attempt. With a `solver`, every point comes from it."""
    subproblem = evidence.subproblem
    first = solver or (_SCIP if subproblem.cones else _HIGHS)
    if subproblem.cones and np.isinf(subproblem.region.implied_bounds)[:, : subproblem.decisions].any():
        # SCIP can search an unbounded nonlinear problem for ever, so a ray is looked for first.
        evidence.looks_unbounded = True
        yield
    claim = _attempt(evidence, first, again=False)
    yield
    if evidence.nearest is not None and not subproblem.integer[: subproblem.decisions].all():
        safe_branching.with_best_continuous_part(evidence, evidence.nearest)
        yield
    if first.may_retry:
        # A point limits the variables through the objective, which can bring a big-M into the range.
        claim = _attempt(evidence, first, again=True)
        yield
    if solver is not None:
        evidence.add_bound(safe_branching.relaxed_bound(subproblem, evidence.settings.remaining))
        return
    nodes, size = safe_branching.search(evidence), subproblem.matrix.nnz + subproblem.n + NODE_WORK
    yield from islice(nodes, math.ceil(FIRST_WORK / size))
    try:
        second = _attempt(evidence, _HIGHS if subproblem.cones else _SCIP, again=True)
    except Unsupported:
        second = Claim()
    if max(claim.spread, second.spread) <= CONFIRMED_SPREAD and not evidence.refutes(second.bound):
        evidence.add_bound(math.inf if evidence.refutes(claim.bound) else max(claim.bound, second.bound))
    yield
    yield from nodes if evidence.settings.time_limit < math.inf else islice(nodes, int(MOST_WORK / size))


def _by_scip(subproblem: Subproblem, settings: Settings) -> Outcome:
    from frpexp.backends.solvers import scip

    return scip.solve(subproblem, settings)


_HIGHS = Solver(lambda subproblem, settings: cutting.solve(subproblem, settings, highs.solve))
_SCIP = Solver(_by_scip)


def _attempt(evidence: Evidence, solver: Solver, *, again: bool) -> Claim:
    """One solve, whose bound is kept if it lies in the trusted range.

    When it is solved `again`, the solver gets its smallest tolerances, and only what can beat the incumbent.
    """
    original, settings = evidence.subproblem, evidence.settings
    cutoff, sizes = -math.inf, None
    if again:
        if evidence.x is not None:
            cutoff = evidence.value - TOLERANCE * (abs(evidence.value) + original.terms(evidence.x))
            settings = replace(settings, absolute_gap=evidence.gap / 2, relative_gap=0.0)
        if evidence.looks_unbounded:
            sizes = np.abs(original.region.implied_bounds).max(axis=0)
        elif evidence.nearest is not None:
            sizes = np.abs(evidence.nearest) * (
                np.abs(evidence.nearest) > TOLERANCE * original.region.magnitudes
            )
    subproblem = tightened(original, cutoff)
    if subproblem is None or (problem := scaled(subproblem, sizes)).has_impossible_row:
        evidence.add_bound(cutoff)
        return Claim()
    spread = widest_spread(subproblem, problem)
    widest = 0.0 if not solver.is_trusted else TIGHT_SPREAD if solver.tightens else USUAL_SPREAD
    if spread.ratio > widest and not again and settings.time_limit < math.inf:
        # The solver may take all the time, and leave no bound that holds.
        evidence.add_bound(safe_branching.relaxed_bound(original, settings.remaining / 10))
    tight = again or spread.ratio > USUAL_SPREAD
    outcome = solver.solve(
        problem.subproblem, problem.settings(replace(settings, tight=tight, start=evidence.x))
    )
    evidence.looks_unbounded = outcome.status == "unbounded"
    if outcome.x is not None:
        evidence.add_point(problem.point(outcome.x))
        spread = widest_spread(subproblem, problem, outcome.x)
    hidden = hidden_gain(subproblem, problem, evidence.settings, outcome.x)
    claimed = max(problem.value(_without_noise(outcome, problem.subproblem)), cutoff)
    if spread.ratio <= (widest if tight else min(widest, USUAL_SPREAD)) and not evidence.refutes(claimed):
        widened = claimed + hidden / problem.objective_factor if claimed > -math.inf else claimed
        evidence.add_bound(widened)
        cause = "tolerances" if solver.may_retry else "options"
        evidence.doubt = f"no proof: the solver's {cause} leave a gap in the objective"
    else:
        evidence.doubt = (
            spread.doubt if solver.is_trusted else "no proof: the solver's options can weaken one"
        )
    return Claim(claimed, max(spread.ratio, objective_spread(problem, evidence.settings)))


def _without_noise(outcome: Outcome, subproblem: Subproblem) -> float:
    """The solver's bound. Beside an optimum of 0, its 1e-12 would be a gap of 100%."""
    return subproblem.offset if abs(outcome.bound - subproblem.offset) <= 1e-9 else outcome.bound
