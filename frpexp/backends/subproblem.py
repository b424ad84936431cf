"""What a back end is asked, and what it answers."""

import math
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np
from scipy import sparse

from frpexp.core.arrays import Array, Mask
from frpexp.core.errors import Unsupported
from frpexp.core.tolerances import TOLERANCE
from frpexp.program import Program
from frpexp.program.cone import Cone
from frpexp.program.region import Region
from frpexp.program.rows import stacked

ANY_POINT = 1e19
"""An absolute gap at which a solver stops at its first point."""

TIGHT_TOLERANCE = 1e-9
"""The feasibility tolerance that HiGHS and SCIP get under `Settings.tight`."""

ANY_VALUE = -1e300
"""A threshold that any valid point reaches: for a caller who wants a good point, and needs no proof."""


class Slack(NamedTuple):
    """The subproblem is `inner` with one more variable s, and cone + rate·s ≤ 0 for each of `cones`."""

    inner: "Subproblem"
    cones: Sequence[Cone]
    rates: Sequence[float]

    def at(self, x: Array) -> Any:
        """The largest s that the cones allow at a point of `inner`, or at each row of a batch."""
        slacks = [-cone.excess(x) / rate for cone, rate in zip(self.cones, self.rates, strict=True)]
        return np.min([np.full(x.shape[:-1], np.inf), *slacks], axis=0)


@dataclass(frozen=True, eq=False)
class Subproblem:
    """Maximise objective·x + offset. Every one of `cones` has a risk and a finite weight.

    `names` and `row_names` serve messages, and cover only the variables and rows that the user wrote.
    `first_region` is the program's, whose implied bounds and magnitudes serve until a constraint is changed.
    """

    objective: Array
    lower: Array
    upper: Array
    integer: Mask
    matrix: Any
    row_lower: Array
    row_upper: Array
    cones: tuple[Cone, ...] = ()
    offset: float = 0.0
    slack: Slack | None = None
    names: Sequence[str] = ()
    row_names: Sequence[str] = ()
    first_region: Region | None = None

    @classmethod
    def of(cls, program: Program, objective: Array, cones: Sequence[Cone] = ()) -> "Subproblem":
        """All the program's constraints and `cones`, under another objective."""
        rows = (program.matrix, program.row_lower, program.row_upper)
        bare = cls(objective, program.lower, program.upper, program.integer, *rows)
        named = replace(bare, names=program.names, row_names=program.row_names, first_region=program.region)
        return named.with_cones([*program.all_cones, *cones])

    @property
    def n(self) -> int:
        return len(self.objective)

    @property
    def decisions(self) -> int:
        """The number of variables before the slack, if there is one."""
        return self.n - (self.slack is not None)

    @property
    def is_continuous_convex(self) -> bool:
        """Whether dual values can prove its optimum."""
        return not self.integer.any() and all(cone.weight > 0 for cone in self.cones)

    @cached_property
    def region(self) -> Region:
        rows = self.matrix, self.row_lower, self.row_upper
        region, first = Region(self.lower, self.upper, self.integer, *rows, self.cones), self.first_region
        return first if first is not None and first.is_made_as(region) else region

    def terms(self, x: Array) -> float:
        """The size of the objective's terms at `x`, before they cancel."""
        if self.slack is None:
            return float(np.abs(x) @ np.abs(self.objective))
        pairs = zip(self.slack.cones, self.slack.rates, strict=True)
        return min((float(cone.terms(x[:-1])) / rate for cone, rate in pairs), default=0.0)

    def continuous(self) -> "Subproblem":
        """The same with integrality dropped."""
        slack = self.slack and self.slack._replace(inner=self.slack.inner.continuous())
        return replace(self, integer=np.zeros(self.n, dtype=bool), slack=slack)

    def with_rows(self, rows: Any, lower: Any, upper: Any) -> "Subproblem":
        is_sparse = sparse.issparse(rows)
        return replace(
            self,
            matrix=sparse.vstack([self.matrix, rows], format="csr")
            if is_sparse
            else stacked(self.matrix, rows),
            row_lower=np.append(self.row_lower, np.broadcast_to(lower, rows.shape[0])),
            row_upper=np.append(self.row_upper, np.broadcast_to(upper, rows.shape[0])),
        )

    def with_cones(self, cones: Sequence[Cone]) -> "Subproblem":
        """Add inequalities; the linear ones become rows, in their order."""
        result = self
        linear = [cone for cone in cones if cone.risk is None or cone.weight == math.inf]
        if linear:
            rows = np.array([cone.coefficients for cone in linear])
            result = self.with_rows(rows, -np.inf, [cone.limit for cone in linear])
        for cone in cones:
            if cone.weight == -math.inf:
                raise Unsupported("the criterion is infinite wherever there is any risk")
            if cone.weight == math.inf:
                result = result._without_risk(cone)
            elif cone.risk is not None:
                result = replace(result, cones=(*result.cones, cone))
        return result

    def maximising_slack(
        self, cones: Sequence[Cone], rates: Sequence[float], lowest: float, highest: float
    ) -> "Subproblem":
        """Maximise a new last variable s, by which each of `cones` must hold with rate·s to spare."""
        inner, cones = self, list(cones)
        for k, cone in enumerate(cones):
            if cone.weight == math.inf:
                inner, cones[k] = inner._without_risk(cone), Cone(cone.coefficients, cone.limit)
        matrix = inner.matrix
        wider = replace(
            inner,
            objective=np.append(np.zeros(self.n), 1.0),
            lower=np.append(self.lower, lowest),
            upper=np.append(self.upper, highest),
            integer=np.append(self.integer, False),
            matrix=sparse.csr_array(
                (matrix.data, matrix.indices, matrix.indptr), (matrix.shape[0], self.n + 1)
            ),
            cones=(),
            offset=0.0,
            slack=Slack(inner, cones, rates),
        )
        pairs = [*((cone, 0.0) for cone in self.cones), *zip(cones, rates, strict=True)]
        return wider.with_cones(
            [replace(c, coefficients=np.append(c.coefficients, rate)) for c, rate in pairs]
        )

    def _without_risk(self, cone: Cone) -> "Subproblem":
        risk = cone.risk
        if risk is None or risk.constant > 0:
            return self.with_cones([Cone.impossible(self.n)])
        if risk.factor is not None:
            return self.with_rows(np.pad(risk.factor, ((0, 0), (0, self.n - risk.n))), 0.0, 0.0)
        return self.with_rows(
            sparse.eye_array(self.n, format="csr")[np.flatnonzero(risk.variances)], 0.0, 0.0
        )


@dataclass(frozen=True)
class Settings:
    """How to solve. The clock starts when the settings are made.

    A solve is finished at either gap, or once it is known on which side of `threshold` the maximum lies.
    `tight` asks a solver for its smallest tolerances. `on_point` hears of incumbents on the way, unchecked.
    `pause` is called whenever `remaining` is read, which solvers do often. Other searches may take their turn
    in it, and when it returns true the time is up. `options` are the solver's own, and overrule ours.
    """

    time_limit: float = math.inf
    absolute_gap: float = 0.0
    relative_gap: float = TOLERANCE / 2
    threshold: float | None = None
    tight: bool = False
    start: Array | None = None
    on_point: Callable[[Array], object] | None = None
    pause: Callable[[], bool] | None = None
    options: Mapping[str, Any] = field(default_factory=dict)
    began: float = field(default_factory=time.perf_counter)

    @property
    def remaining(self) -> float:
        if self.pause is not None and self.pause():
            return 0.0
        return max(0.0, self.time_limit - (time.perf_counter() - self.began))


class Outcome(NamedTuple):
    """A solver's answer or, from `verification`, what holds of it. `bound` is on the maximum.

    The duals are those of a maximisation, for continuous convex problems only; with `infeasible` they are a
    Farkas ray. `cone_duals` has a vector for each cone. `doubt` says why a solve that ended proved nothing.
    """

    status: Literal["optimal", "infeasible", "unbounded", "stopped"]
    x: Array | None = None
    bound: float = math.inf
    duals: Array | None = None
    reduced_costs: Array | None = None
    cone_duals: tuple[Array, ...] = ()
    doubt: str = ""


INFEASIBLE = Outcome("infeasible", bound=-math.inf)
Backend = Callable[[Subproblem, Settings], Outcome]


class Solver(NamedTuple):
    """An outside solver, and what its word is worth.

    `gives_duals` says that its answers on linear programs can be certified, `tightens` that it is reliable at
    tolerances of 1e-9, and `is_trusted` that no option of the user's has weakened its proofs. It `may_retry`
    unless the user has given options, whose effect a second solve would hide.
    """

    solve: Backend
    gives_duals: bool = False
    tightens: bool = True
    is_trusted: bool = True
    may_retry: bool = True


def infeasible_or_unbounded(backend: Backend, subproblem: Subproblem, settings: Settings) -> Outcome:
    """Solvers see an endless improving direction before they know of any point. Find out if there is one."""
    if not subproblem.objective.any():
        return INFEASIBLE
    outcome = backend(replace(subproblem, objective=np.zeros(subproblem.n)), replace(settings, on_point=None))
    if outcome.x is not None:
        return Outcome("unbounded", outcome.x)
    return outcome if outcome.status == "infeasible" else Outcome("stopped")
