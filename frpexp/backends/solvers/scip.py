"""SCIP, for every subproblem: integer or not, convex or not."""

import math
from typing import Any, Literal

import numpy as np
import pyscipopt as scip

from frpexp.backends.subproblem import (
    INFEASIBLE,
    TIGHT_TOLERANCE,
    Outcome,
    Settings,
    Subproblem,
    infeasible_or_unbounded,
)
from frpexp.core.arrays import Array
from frpexp.program.risk import Risk

Form = Literal["cone", "sqrt", "norm"]
"""How σ(x) ≤ t is written: `cone` is xᵀVx ≤ t², and `norm` is √(xᵀVx) ≤ t.

`sqrt` is √(Σσⱼ²xⱼ) ≤ t for independent risks on 0-1 variables, and `cone` for other risks.
"""


def solve(subproblem: Subproblem, settings: Settings, form: Form = "sqrt") -> Outcome:
    outcome = Formulation(subproblem, form).optimise(settings)
    if outcome.status == "optimal" and outcome.x is not None and _slips_through(subproblem, outcome.x):
        outcome = Formulation(subproblem, "norm").optimise(settings)
    if outcome.status == "unbounded":
        return infeasible_or_unbounded(solve, subproblem, settings)
    return outcome


def _slips_through(subproblem: Subproblem, x: Array) -> bool:
    """Near σ = 0, a tolerance on the squares is a large one on σ. `norm` is free of that, but much slower."""
    return any(
        cone.risk is not None and cone.risk(x) < 0.01 * cone.risk.size and cone.excess(x) > 1e-8 * cone.size
        for cone in subproblem.cones
    )


class Formulation:
    """A subproblem as a SCIP model, to which more can be added before it is optimised."""

    def __init__(self, subproblem: Subproblem, form: Form) -> None:
        self.form = form
        self.model = scip.Model()
        self.model.hideOutput()
        self._binary = subproblem.integer & (subproblem.lower >= 0) & (subproblem.upper <= 1)
        kinds = np.where(self._binary, "B", np.where(subproblem.integer, "I", "C"))
        self.x = [
            self.model.addVar(vtype=str(kind), lb=_finite(low), ub=_finite(high))
            for kind, low, high in zip(kinds, subproblem.lower, subproblem.upper, strict=True)
        ]
        matrix = subproblem.matrix
        for i, (low, high) in enumerate(zip(subproblem.row_lower, subproblem.row_upper, strict=True)):
            if low == -math.inf and high == math.inf:
                continue
            part = slice(matrix.indptr[i], matrix.indptr[i + 1])
            terms = zip(matrix.data[part].tolist(), matrix.indices[part].tolist(), strict=True)
            row = scip.quicksum(a * self.x[j] for a, j in terms)
            self.model.addCons(scip.ExprCons(row, lhs=_finite(low), rhs=_finite(high)))
        for cone in subproblem.cones:
            if cone.risk is not None:
                sigma = self.sigma(cone.risk, from_above=cone.weight > 0)
                self.model.addCons(self.linear(cone.coefficients) + cone.weight * sigma <= cone.limit)
        self.model.setObjective(self.linear(subproblem.objective) + subproblem.offset, "maximize")

    def linear(self, coefficients: Array) -> Any:
        return scip.quicksum(float(coefficients[j]) * self.x[j] for j in np.flatnonzero(coefficients))

    def sigma(self, risk: Risk, *, from_above: bool) -> Any:
        """A multiple of a new variable, which is at least σ(x), or at most σ(x)."""
        # Squares of very large or small units are past SCIP's tolerances.
        unit = risk.size / min(max(risk.size, 1.0), 30.0) or 1.0
        factor = None if risk.factor is None else risk.factor / unit
        risk = Risk(risk.variances / unit**2, factor, risk.constant / unit**2)
        t = self.model.addVar(lb=0.0)
        risky = np.flatnonzero(risk.variances)
        is_linear = self.form != "cone" and risk.is_linear_in(self._binary)
        if risk.factor is not None:
            factors = [self.model.addVar(lb=None) for _ in risk.factor]
            for y, row in zip(factors, risk.factor, strict=True):
                self.model.addCons(self.linear(row) == y)
            variance = scip.quicksum(y * y for y in factors) + risk.constant
        elif is_linear:
            variance = self.linear(risk.variances) + risk.constant
        else:
            variance = scip.quicksum(float(risk.variances[j]) * self.x[j] ** 2 for j in risky) + risk.constant
        difference = scip.sqrt(variance) - t if is_linear or self.form == "norm" else variance - t * t
        self.model.addCons(difference <= 0 if from_above else difference >= 0)
        return unit * t

    def optimise(self, settings: Settings) -> Outcome:
        """`unbounded` here may also mean infeasible."""
        model = self.model
        model.setParams(
            {
                "limits/time": min(settings.remaining, 1e20),
                "limits/absgap": min(settings.absolute_gap, 1e20),
                "limits/gap": settings.relative_gap,
                "misc/catchctrlc": False,
            }
        )
        if settings.tight:
            model.setParam("numerics/feastol", TIGHT_TOLERANCE)
            # Else SCIP asks its LP solver for less than that supports, which complains on the terminal.
            model.setParam("constraints/nonlinear/tightenlpfeastol", False)
        model.setParams(dict(settings.options))
        model.setParam("limits/time", min(settings.remaining, model.getParam("limits/time")))
        if settings.start is not None:
            start = model.createPartialSol()
            for variable, value in zip(self.x, settings.start, strict=True):
                if variable.vtype() != "CONTINUOUS":
                    model.setSolVal(start, variable, value)
            model.addSol(start)
        if (on_point := settings.on_point) is not None:
            found = [scip.SCIP_EVENTTYPE.BESTSOLFOUND]
            model.attachEventHandlerCallback(lambda *_: on_point(self._best()), found)
        if settings.pause is not None:
            events = scip.SCIP_EVENTTYPE
            steps = [events.PRESOLVEROUND, events.NODEFOCUSED, events.LPSOLVED, events.ROWADDEDSEPA]
            model.attachEventHandlerCallback(lambda *_: settings.remaining or model.interruptSolve(), steps)
        try:
            model.optimize()
            return self._outcome()
        except Exception as error:
            # PySCIPOpt raises plain exceptions. These two are numerical trouble, not faults of ours.
            if "error in LP solver" not in str(error) and "error in input data" not in str(error):
                raise
            return Outcome("stopped")
        finally:
            model.freeProb()

    def _best(self) -> Array:
        solution = self.model.getBestSol()
        return np.array([self.model.getSolVal(solution, variable) for variable in self.x])

    def _outcome(self) -> Outcome:
        status = self.model.getStatus()
        if status == "infeasible":
            return INFEASIBLE
        if status in ("unbounded", "inforunbd"):
            return Outcome("unbounded")
        bound = self.model.getDualbound()
        return Outcome(
            "optimal" if status in ("optimal", "gaplimit") else "stopped",
            self._best() if self.model.getNSols() else None,
            bound if abs(bound) < 1e19 else math.inf,
        )


def _finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None
