"""What a backend is asked, and what it answers."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

import numpy as np
from scipy import sparse

from frpexp.core.arrays import Array, Mask
from frpexp.core.errors import Unsupported
from frpexp.core.tolerances import TOLERANCE
from frpexp.program import Program
from frpexp.program.cone import Cone


@dataclass(frozen=True, eq=False)
class Subproblem:
    """Maximise objective·x + offset. Every one of `cones` has a risk and a finite weight."""

    objective: Array
    lower: Array
    upper: Array
    integer: Mask
    matrix: Any
    row_lower: Array
    row_upper: Array
    cones: tuple[Cone, ...] = ()
    offset: float = 0.0

    @classmethod
    def of(cls, program: Program, objective: Array, cones: Sequence[Cone] = ()) -> "Subproblem":
        """All the program's constraints and `cones`, under another objective."""
        rows = (program.matrix, program.row_lower, program.row_upper)
        bare = cls(objective, program.lower, program.upper, program.integer, *rows)
        return bare.with_cones([*program.all_cones, *cones])

    @property
    def n(self) -> int:
        return len(self.objective)

    def with_rows(self, rows: Any, lower: Any, upper: Any) -> "Subproblem":
        return replace(
            self,
            matrix=sparse.vstack([self.matrix, sparse.csr_array(rows)], format="csr"),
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

    def _without_risk(self, cone: Cone) -> "Subproblem":
        risk = cone.risk
        if risk is None or risk.constant > 0:
            return self.with_cones([Cone.impossible(self.n)])
        if risk.factor is not None:
            return self.with_rows(np.pad(risk.factor, ((0, 0), (0, self.n - risk.n))), 0.0, 0.0)
        return self.with_rows(
            sparse.eye_array(self.n, format="csr")[np.flatnonzero(risk.variances)], 0.0, 0.0
        )

    def maximising_slack(
        self, cones: Sequence[Cone], rates: Sequence[float], lowest: float, highest: float
    ) -> "Subproblem":
        """Maximise a new last variable s, by which each of `cones` must hold with rate·s to spare."""
        matrix = self.matrix
        wider = Subproblem(
            np.append(np.zeros(self.n), 1.0),
            np.append(self.lower, lowest),
            np.append(self.upper, highest),
            np.append(self.integer, False),
            sparse.csr_array((matrix.data, matrix.indices, matrix.indptr), (matrix.shape[0], self.n + 1)),
            self.row_lower,
            self.row_upper,
        )
        pairs = [*((cone, 0.0) for cone in self.cones), *zip(cones, rates, strict=True)]
        return wider.with_cones(
            [replace(c, coefficients=np.append(c.coefficients, rate)) for c, rate in pairs]
        )


@dataclass(frozen=True)
class Settings:
    """The clock starts when the settings are made. A solver may stop at either gap.

    `tight` asks for the smallest tolerances, after a point has failed the recheck. `on_point` hears of
    incumbents on the way.
    """

    time_limit: float = math.inf
    absolute_gap: float = TOLERANCE / 2
    relative_gap: float = TOLERANCE / 2
    tight: bool = False
    start: Array | None = None
    on_point: Callable[[Array], object] | None = None
    began: float = field(default_factory=time.perf_counter)

    @property
    def remaining(self) -> float:
        return max(0.0, self.time_limit - (time.perf_counter() - self.began))


class Outcome(NamedTuple):
    """`bound` is on the maximum. The duals, for linear programs only, are those of a maximisation."""

    status: Literal["optimal", "infeasible", "unbounded", "stopped"]
    x: Array | None = None
    bound: float = math.inf
    duals: Array | None = None
    reduced_costs: Array | None = None


INFEASIBLE = Outcome("infeasible", bound=-math.inf)
Backend = Callable[[Subproblem, Settings], Outcome]


def infeasible_or_unbounded(backend: Backend, subproblem: Subproblem, settings: Settings) -> Outcome:
    """Solvers see an endless improving direction before they know of any point. Find out if there is one."""
    if not subproblem.objective.any():
        return INFEASIBLE
    outcome = backend(replace(subproblem, objective=np.zeros(subproblem.n)), replace(settings, on_point=None))
    if outcome.x is not None:
        return Outcome("unbounded")
    return outcome if outcome.status == "infeasible" else Outcome("stopped")
