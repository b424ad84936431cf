"""Routes for subproblems that have integer variables or are not convex, where no claim has a certificate."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from frpexp.backends import safe_branching
from frpexp.backends.evidence import Evidence
from frpexp.backends.rounding import round_large_integers
from frpexp.backends.scaling import Scaled, scaled
from frpexp.backends.solvers import cutting, highs
from frpexp.backends.subproblem import Outcome, Settings, Solver, Subproblem
from frpexp.backends.tightening import tightened
from frpexp.backends.trusted_range import (
    CONFIRMED_SPREAD,
    TIGHT_SPREAD,
    USUAL_SPREAD,
    Spread,
    hidden_gain,
    objective_spread,
    too_large,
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


class Prepared(NamedTuple):
    """What a solver is about to see: `problem` is `tightened`, scaled. It has no point under `cutoff`."""

    tightened: Subproblem
    problem: Scaled
    spread: Spread
    cutoff: float


def routes(evidence: Evidence, solver: Solver | None) -> Iterator[None]:
    """Work on `evidence`, yielding after each attempt. With a `solver`, every point comes from it."""
    subproblem, settings = evidence.subproblem, evidence.settings
    if subproblem.cones and np.isinf(subproblem.region.implied_bounds)[:, : subproblem.decisions].any():
        # SCIP can search an unbounded nonlinear problem for ever, so a ray is looked for first.
        evidence.looks_unbounded = True
        yield
        evidence.looks_unbounded = False
    first = solver or (_SCIP if subproblem.cones else _HIGHS)
    nodes, size = safe_branching.search(evidence), subproblem.matrix.nnz + subproblem.n + NODE_WORK
    first_nodes = islice(nodes, math.ceil(FIRST_WORK / size))
    prepared = _prepared(evidence, again=False)
    if prepared is not None and prepared.spread.ratio > _widest(first):
        # Out of its range a solver may take all the time there is, and leave no bound that holds.
        evidence.doubt = _doubt(first, prepared.spread)
        if solver is None:
            yield from first_nodes
        else:
            evidence.add_bound(safe_branching.relaxed_bound(subproblem, settings.remaining / 10))
    claim = _attempt(evidence, first, prepared)
    yield
    if evidence.nearest is not None and not subproblem.integer[: subproblem.decisions].all():
        safe_branching.with_best_continuous_part(evidence, evidence.nearest)
        yield
    if first.may_retry:
        # A point limits the variables through the objective, which can bring a big-M into the range.
        claim = _attempt(evidence, first, _prepared(evidence, again=True), tight=True)
        yield
    if solver is not None:
        evidence.add_bound(safe_branching.relaxed_bound(subproblem, settings.remaining))
        return
    yield from first_nodes
    with suppress(Unsupported):
        other = _HIGHS if subproblem.cones else _SCIP
        second = _attempt(evidence, other, _prepared(evidence, again=True), tight=True)
        agreed = not (evidence.refutes(claim.bound) or evidence.refutes(second.bound))
        if agreed and max(claim.spread, second.spread) <= CONFIRMED_SPREAD:
            evidence.add_bound(max(claim.bound, second.bound))
    yield
    yield from nodes if settings.time_limit < math.inf else islice(nodes, int(MOST_WORK / size))


def _by_scip(subproblem: Subproblem, settings: Settings) -> Outcome:
    from frpexp.backends.solvers import scip

    return scip.solve(subproblem, settings)


_HIGHS = Solver(lambda subproblem, settings: cutting.solve(subproblem, settings, highs.solve))
_SCIP = Solver(_by_scip)


def _widest(solver: Solver) -> float:
    """The largest spread at which the solver is believed."""
    return 0.0 if not solver.is_trusted else TIGHT_SPREAD if solver.tightens else USUAL_SPREAD


def _doubt(solver: Solver, spread: Spread) -> str:
    return spread.doubt if solver.is_trusted else "no proof: the solver's options can weaken one"


def _prepared(evidence: Evidence, *, again: bool) -> Prepared | None:
    """The subproblem, tightened and scaled; None if that has settled it.

    When it is solved `again`, it keeps only what can beat the incumbent, and is scaled to the point found.
    """
    original, cutoff, sizes = evidence.subproblem, -math.inf, None
    if again and evidence.x is not None:
        cutoff = evidence.value - TOLERANCE * (abs(evidence.value) + original.terms(evidence.x))
    if again and evidence.looks_unbounded:
        sizes = np.abs(original.region.implied_bounds).max(axis=0)
    elif again and evidence.nearest is not None:
        sizes = np.abs(evidence.nearest)
        sizes[sizes <= TOLERANCE * original.region.magnitudes] = 0.0
    subproblem = tightened(original, cutoff)
    if subproblem is not None and not evidence.is_whole_valued:
        # To a solver, a variable in the tens of millions is continuous anyway. As one it can be scaled.
        typical = subproblem.region.magnitudes if sizes is None else np.where(sizes > 0, sizes, 1.0)
        if (large := too_large(subproblem, typical, squared=not again)).any():
            subproblem = replace(subproblem, integer=subproblem.integer & ~large)
    if subproblem is None or (problem := scaled(subproblem, sizes)).has_impossible_row:
        evidence.add_bound(cutoff)
        return None
    return Prepared(subproblem, problem, widest_spread(subproblem, problem), cutoff)


def _attempt(evidence: Evidence, solver: Solver, prepared: Prepared | None, *, tight: bool = False) -> Claim:
    """One solve, whose bound is kept if it lies in the trusted range."""
    if prepared is None:
        return Claim()
    subproblem, problem, spread, cutoff = prepared
    settings = replace(evidence.settings, start=evidence.x)
    if tight and evidence.x is not None:
        settings = replace(settings, absolute_gap=evidence.gap / 2, relative_gap=0.0)
    tight = (tight or spread.ratio > USUAL_SPREAD) and spread.ratio <= CONFIRMED_SPREAD
    outcome = solver.solve(problem.subproblem, problem.settings(replace(settings, tight=tight)))
    evidence.looks_unbounded = outcome.status == "unbounded"
    if outcome.x is not None:
        evidence.add_point(problem.point(outcome.x))
        if (subproblem.integer != evidence.subproblem.integer).any():
            round_large_integers(evidence, problem.point(outcome.x))
        spread = widest_spread(subproblem, problem, outcome.x)
    claimed = max(problem.value(_without_noise(outcome, problem.subproblem)), cutoff)
    in_range = spread.ratio <= (_widest(solver) if tight else min(_widest(solver), USUAL_SPREAD))
    if in_range and not evidence.refutes(claimed):
        hidden = hidden_gain(subproblem, problem, evidence.settings, outcome.x) / problem.objective_factor
        evidence.add_bound(claimed + hidden if claimed > -math.inf else claimed)
        cause = "tolerances" if solver.may_retry else "options"
        evidence.doubt = f"no proof: the solver's {cause} leave a gap in the objective"
    else:
        evidence.doubt = _doubt(solver, spread)
    return Claim(claimed, max(spread.ratio, objective_spread(problem, evidence.settings)))


def _without_noise(outcome: Outcome, subproblem: Subproblem) -> float:
    """The solver's bound. Beside an optimum of 0, its 1e-12 would be a gap of 100%."""
    return subproblem.offset if abs(outcome.bound - subproblem.offset) <= 1e-9 else outcome.bound
