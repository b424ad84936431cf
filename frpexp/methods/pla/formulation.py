"""The separable program in PuLP: Nematian's problem (4)."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import pulp

from frpexp.backends import pulp_solvers
from frpexp.backends.subproblem import Outcome, Settings, Subproblem, infeasible_or_unbounded
from frpexp.core.arrays import Array
from frpexp.methods.pla.risk import PiecewiseRisk

WITH_SOS = ("PULP_CBC_CMD", "COIN_CMD", "CPLEX_CMD", "GUROBI_CMD", "SCIP_CMD")
"""The solvers to which PuLP passes SOS sets."""


class Separable(pulp_solvers.Formulation):
    """`sos` says whether SOS2 sets are left to the solver, or written with binaries."""

    def __init__(self, subproblem: Subproblem, solver: Any, sos: bool) -> None:
        super().__init__(replace(subproblem, cones=()), solver)
        self.sos = sos


def solve(subproblem: Subproblem, settings: Settings, risks: Sequence[PiecewiseRisk], solver: Any) -> Outcome:
    outcome = None
    if any(not subproblem.integer[: risk.n].all() for risk in risks):
        # Solution files hold about eight digits, so keep that far inside each chance constraint.
        cones = [replace(c, limit=c.limit - 5e-7 * abs(c.limit)) if c.name else c for c in subproblem.cones]
        subproblem = replace(subproblem, cones=tuple(cones))
    if solver.name in WITH_SOS:
        # CBC's handling of SOS sets crashes on a few models, and calls a few others infeasible.
        with suppress(pulp.PulpSolverError):
            outcome = _formulated(subproblem, risks, solver, sos=True).optimise(settings)
    if outcome is None or outcome.status == "infeasible":
        outcome = _formulated(subproblem, risks, solver, sos=False).optimise(settings)
    if outcome.status == "unbounded":
        return infeasible_or_unbounded(partial(solve, risks=risks, solver=solver), subproblem, settings)
    if outcome.x is None or subproblem.integer.all():
        return outcome
    return pulp_solvers.in_full_precision(
        outcome, outcome.x, subproblem, settings, 1e-7 if subproblem.cones else None
    )


def _formulated(
    subproblem: Subproblem, risks: Sequence[PiecewiseRisk], solver: Any, *, sos: bool
) -> Separable:
    """Every risk is modelled even where no cone uses it, because its breakpoints limit the region."""
    formulation = Separable(subproblem, solver, sos)
    for risk in risks:
        cones = [cone for cone in subproblem.cones if cone.risk is risk]
        sigma = _sigma(
            formulation,
            risk,
            above=not cones or any(c.weight > 0 for c in cones),
            below=any(c.weight < 0 for c in cones),
        )
        for cone in cones:
            formulation.model += formulation.linear(cone.coefficients) + cone.weight * sigma <= cone.limit
    for cone in subproblem.cones:
        if cone.risk is not None and cone.risk.factor is not None and cone.risk not in risks:
            _add_absolute(formulation, cone.coefficients, cone.weight, cone.risk.factor[0], cone.limit)
    return formulation


def _sigma(formulation: Separable, risk: PiecewiseRisk, *, above: bool, below: bool) -> Any:
    """A linear expression for σ, at least the approximation if `above` and at most it if `below`."""
    variance = pulp.LpAffineExpression(constant=risk.constant)
    for k, (grid, weight) in enumerate(zip(risk.grids, risk.weights, strict=True)):
        y = formulation.x[risk.columns[k]] if risk.factor is None else formulation.linear(risk.factor[k])
        # Neighbouring weights give the least square anyway, so a square that is pushed down needs no set.
        value, square = _on_chords(formulation, grid, ordered=below)
        formulation.model += value == y
        variance += float(weight) * square
    sigma, square = _on_chords(formulation, risk.sigma_grid, ordered=above)
    scale = 1 / max(float(risk.sigma_grid[-1]), 1e-9)
    if above:
        formulation.model += scale * (square - variance) >= 0
    if below:
        formulation.model += scale * (square - variance) <= 0
    return sigma


def _on_chords(formulation: Separable, grid: Array, *, ordered: bool) -> tuple[Any, Any]:
    """Σλp and Σλp² over the breakpoints p."""
    shares = _shares(formulation, len(grid), ordered=ordered)
    return pulp.lpDot(grid.tolist(), shares), pulp.lpDot((grid**2).tolist(), shares)


def _shares(formulation: Separable, count: int, *, ordered: bool) -> list[Any]:
    """Weights λ that sum to 1. If `ordered`, at most two are positive, and those are neighbours (SOS2)."""
    model = formulation.model
    shares = [formulation.variable(0, 1) for _ in range(count)]
    model += pulp.lpSum(shares) == 1
    if not ordered or count <= 2:
        return shares
    if formulation.sos:
        model.sos2[len(model.sos2)] = {share: k + 1 for k, share in enumerate(shares)}
        return shares
    # One binary for each bit of the segment's Gray code (Vielma and Nemhauser).
    codes = [k ^ (k >> 1) for k in range(count - 1)]
    for bit in range(max(codes).bit_length()):
        choice = formulation.variable(0, 1, integer=True)
        beside = [{code >> bit & 1 for code in codes[max(k - 1, 0) : k + 1]} for k in range(count)]
        model += pulp.lpSum(s for s, bits in zip(shares, beside, strict=True) if bits == {1}) <= choice
        model += pulp.lpSum(s for s, bits in zip(shares, beside, strict=True) if bits == {0}) <= 1 - choice
    return shares


def _add_absolute(
    formulation: Separable, coefficients: Array, weight: float, loading: Array, limit: float
) -> None:
    """A random factor's |b·x| is piecewise linear as it is, with one break at 0."""
    sub = formulation.subproblem
    used = loading.nonzero()[0]
    far = float(sum(abs(loading[j]) * max(abs(sub.lower[j]), abs(sub.upper[j])) for j in used))
    left, _, right = _shares(formulation, 3, ordered=True)
    formulation.model += far * (right - left) == formulation.linear(loading)
    formulation.model += formulation.linear(coefficients) + weight * far * (left + right) <= limit
