"""The separable program as a linear one with SOS2 sets: Nematian's problem (4).

A square y² is read off its chords through weights λ on the breakpoints p: y = Σλp, y² ≈ Σλp², Σλ = 1, and at
most two neighbouring weights are positive, which is a special ordered set of type 2 (Beale and Tomlin).
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from frpexp.backends import choice
from frpexp.backends.scaling import scaled
from frpexp.backends.solvers import pulp_solvers
from frpexp.backends.subproblem import Outcome, Settings, Subproblem
from frpexp.backends.tightening import tightened
from frpexp.core.arrays import Array
from frpexp.core.tolerances import TOLERANCE
from frpexp.methods.pla.risk import PiecewiseRisk

WITH_SOS = ("PULP_CBC_CMD", "COIN_CMD", "CPLEX_CMD", "GUROBI_CMD", "SCIP_CMD")
"""The solvers to which PuLP passes SOS sets."""

Terms = list[tuple[int, float]]
"""A linear form, as pairs of a column and its coefficient."""


class Separable:
    """The linear part of a subproblem, with further columns from 0 to 1 and further rows.

    With `native_sets` the SOS2 sets are collected in `sets`; else they are written with binaries.
    """

    def __init__(self, subproblem: Subproblem, *, native_sets: bool) -> None:
        self.base, self.native_sets = subproblem, native_sets
        self.sets: list[list[int]] = []
        self._integer: list[bool] = []
        self._rows: list[tuple[Terms, float, float]] = []

    def add_row(self, terms: Terms, low: float = -np.inf, high: float = np.inf) -> None:
        self._rows.append((terms, low, high))

    def weights(self, count: int, *, ordered: bool) -> list[int]:
        """Columns λ that sum to 1. If `ordered`, at most two are positive, and those are neighbours."""
        columns = [self._column(integer=False) for _ in range(count)]
        self.add_row([(j, 1.0) for j in columns], 1.0, 1.0)
        if ordered and count > 2 and self.native_sets:
            self.sets.append(columns)
        elif ordered and count > 2:
            # One binary for each bit of the segment's Gray code (Vielma and Nemhauser).
            codes = [k ^ (k >> 1) for k in range(count - 1)]
            for bit in range(max(codes).bit_length()):
                beside = [{code >> bit & 1 for code in codes[max(k - 1, 0) : k + 1]} for k in range(count)]
                ones, zeros = (
                    [(j, 1.0) for j, bits in zip(columns, beside, strict=True) if bits == {v}] for v in (1, 0)
                )
                switch = self._column(integer=True)
                self.add_row([*ones, (switch, -1.0)], high=0.0)
                self.add_row([*zeros, (switch, 1.0)], high=1.0)
        return columns

    def subproblem(self) -> Subproblem:
        base, added = self.base, len(self._integer)
        entries: dict[tuple[int, int], float] = defaultdict(float)
        for i, (terms, _, _) in enumerate(self._rows):
            for j, coefficient in terms:
                entries[i, j] += coefficient
        places = np.array([*entries], dtype=int).reshape(-1, 2).T
        rows = sparse.csr_array(
            ([*entries.values()], (places[0], places[1])), (len(self._rows), base.n + added)
        )
        rows.eliminate_zeros()
        matrix = base.matrix
        wider = replace(
            base,
            objective=np.pad(base.objective, (0, added)),
            lower=np.pad(base.lower, (0, added)),
            upper=np.append(base.upper, np.ones(added)),
            integer=np.append(base.integer, np.array(self._integer, dtype=bool)),
            matrix=sparse.csr_array(
                (matrix.data, matrix.indices, matrix.indptr), (matrix.shape[0], base.n + added)
            ),
            cones=(),
            slack=None,
        )
        return wider.with_rows(rows, [row[1] for row in self._rows], [row[2] for row in self._rows])

    def _column(self, *, integer: bool) -> int:
        self._integer.append(integer)
        return self.base.n + len(self._integer) - 1


def solve(subproblem: Subproblem, settings: Settings, risks: Sequence[PiecewiseRisk], solver: Any) -> Outcome:
    """A back end for programs whose risks are all among `risks`. Without any, its claims are checked."""
    if not risks:
        backend = choice.named(solver.name)
        if subproblem.cones:
            subproblem = _formulated(subproblem, risks, native_sets=False).subproblem()
            settings = replace(settings, start=None)
        return backend(subproblem, settings)
    if any(not subproblem.integer[: risk.n].all() for risk in risks):
        # Solution files hold about eight digits, so keep that far inside each chance constraint.
        inside = [
            replace(c, limit=c.limit - TOLERANCE / 2 * abs(c.limit)) if c.name else c
            for c in subproblem.cones
        ]
        subproblem = replace(subproblem, cones=tuple(inside))
    outcome = Outcome("stopped")
    # CBC's handling of SOS sets crashes on a few models, and calls a few others infeasible.
    for native_sets in (True, False) if solver.name in WITH_SOS else (False,):
        if outcome.x is None and settings.remaining > 0:
            outcome = _approximate(_formulated(subproblem, risks, native_sets=native_sets), settings, solver)
    return outcome


def _approximate(separable: Separable, settings: Settings, solver: Any) -> Outcome:
    """Tighten, scale and solve. What the solver claims is about the approximation, and only steers `pla`."""
    if (linear := tightened(separable.subproblem())) is None:
        return Outcome("infeasible", bound=-np.inf)
    problem = scaled(linear, keep=np.arange(linear.n) >= separable.base.n)
    inner, settings = problem.subproblem, problem.settings(replace(settings, start=None))
    formulation = pulp_solvers.Formulation(inner, solver)
    for columns in separable.sets:
        formulation.model.sos2[len(formulation.model.sos2)] = {
            formulation.x[j]: k + 1 for k, j in enumerate(columns)
        }
    outcome = formulation.optimise(settings)
    if outcome.x is None:
        return Outcome("infeasible", bound=-np.inf) if outcome.status == "infeasible" else Outcome("stopped")
    # The weights that are 0 stay so, which keeps the sets while the other digits are recovered.
    unused = np.isin(np.arange(inner.n), [j for columns in separable.sets for j in columns]) & (
        outcome.x <= 0
    )
    outcome = pulp_solvers.in_full_precision(
        outcome, outcome.x, replace(inner, upper=np.where(unused, inner.lower, inner.upper)), settings
    )
    assert outcome.x is not None
    return Outcome(outcome.status, problem.point(outcome.x), problem.value(outcome.bound))


def _formulated(subproblem: Subproblem, risks: Sequence[PiecewiseRisk], *, native_sets: bool) -> Separable:
    """Every risk is modelled even where no cone uses it, because its breakpoints limit the region."""
    separable = Separable(subproblem, native_sets=native_sets)
    for risk in risks:
        cones = [cone for cone in subproblem.cones if cone.risk is risk]
        above, below = not cones or any(c.weight > 0 for c in cones), any(c.weight < 0 for c in cones)
        sigma = _sigma(separable, risk, above=above, below=below)
        for cone in cones:
            separable.add_row([*_terms(cone.coefficients), *_times(cone.weight, sigma)], high=cone.limit)
    for cone in subproblem.cones:
        if cone.risk is not None and cone.risk.factor is not None and cone.risk not in risks:
            absolute = _absolute(separable, cone.risk.factor[0])
            separable.add_row([*_terms(cone.coefficients), *_times(cone.weight, absolute)], high=cone.limit)
    return separable


def _sigma(separable: Separable, risk: PiecewiseRisk, *, above: bool, below: bool) -> Terms:
    """A linear form for σ, at least the approximation if `above` and at most it if `below`."""
    variance: Terms = []
    for k, (grid, weight) in enumerate(zip(risk.grids, risk.weights, strict=True)):
        y = [(risk.columns[k], 1.0)] if risk.factor is None else _terms(risk.factor[k])
        # Neighbouring weights give the least square anyway, so a square that is pushed down needs no set.
        columns = separable.weights(len(grid), ordered=below)
        separable.add_row([*zip(columns, grid, strict=True), *_times(-1.0, y)], 0.0, 0.0)
        variance += zip(columns, weight * grid**2, strict=True)
    columns = separable.weights(len(risk.sigma_grid), ordered=above)
    difference = [*zip(columns, risk.sigma_grid**2, strict=True), *_times(-1.0, variance)]
    separable.add_row(difference, risk.constant if above else -np.inf, risk.constant if below else np.inf)
    return [*zip(columns, risk.sigma_grid, strict=True)]


def _absolute(separable: Separable, loading: Array) -> Terms:
    """A random factor's |b·x| is piecewise linear as it is, with one break at 0."""
    used = np.flatnonzero(loading)
    far = float(np.abs(loading[used]) @ np.abs(separable.base.region.implied_bounds).max(axis=0)[used])
    left, _, right = separable.weights(3, ordered=True)
    separable.add_row([(right, far), (left, -far), *_terms(-loading)], 0.0, 0.0)
    return [(left, far), (right, far)]


def _terms(coefficients: Array) -> Terms:
    return [(int(j), float(coefficients[j])) for j in np.flatnonzero(coefficients)]


def _times(factor: float, terms: Iterable[tuple[int, float]]) -> Terms:
    return [(j, factor * coefficient) for j, coefficient in terms]
