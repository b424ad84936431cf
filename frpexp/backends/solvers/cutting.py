"""Outer approximation: cone rows for a solver that takes only linear ones."""

import math
from dataclasses import replace

import numpy as np

from frpexp.backends.subproblem import Backend, Outcome, Settings, Subproblem
from frpexp.core.arrays import Array, Mask
from frpexp.core.errors import Unsupported
from frpexp.program.cone import Cone
from frpexp.program.risk import BinaryRisk, Risk


def solve(subproblem: Subproblem, settings: Settings, linear: Backend) -> Outcome:
    """Solve without the cones, cut off the answer where it breaks one, and repeat."""
    binary = subproblem.integer & (subproblem.lower >= 0) & (subproblem.upper <= 1)
    inside = np.clip(1.0, subproblem.lower, subproblem.upper) if settings.start is None else settings.start
    master = replace(subproblem, cones=()).with_cones(
        [cut(cone, inside, binary) for cone in subproblem.cones]
    )
    bound, previous = math.inf, None
    while True:
        outcome = linear(master, settings)
        if not subproblem.cones:
            return outcome
        # The duals are those of the cuts, and prove nothing about the cones.
        outcome = outcome._replace(duals=None, reduced_costs=None)
        if outcome.status == "unbounded":
            raise Unsupported("a linear solver needs bounded variables here; use the backend scip")
        bound = min(bound, outcome.bound)
        x = outcome.x
        if x is None or outcome.status != "optimal":
            return outcome._replace(bound=bound)
        broken = [cone for cone in subproblem.cones if cone.excess(x) > 1e-8]
        # The same point again means that the cuts are within the solver's own tolerance.
        if not broken or (previous is not None and np.array_equal(x, previous)):
            return outcome._replace(bound=bound)
        if settings.on_point is not None:
            settings.on_point(x)
        master, previous = master.with_cones([cut(cone, x, binary) for cone in broken]), x


def cut(cone: Cone, x: Array, binary: Mask) -> Cone:
    """A linear inequality that every solution of `cone` meets, and that is as tight as it at `x`."""
    risk = cone.risk
    if risk is not None and risk.is_linear_in(binary):
        if cone.weight > 0:
            return _polymatroid(cone, risk, x)
        if risk(np.round(x)) == 0:
            # The tangent is vertical here; √(Σvⱼxⱼ) ≤ Σ√vⱼ·xⱼ holds at 0-1 points.
            slope = np.pad(np.sqrt(risk.variances), (0, len(x) - risk.n))
            return Cone(cone.coefficients + cone.weight * slope, cone.limit)
        return replace(cone, risk=BinaryRisk(risk.variances, None, risk.constant)).tangent(x)
    if cone.weight < 0:
        raise Unsupported(
            "a linear solver cannot prove anything here, as it is not convex; use the backend scip"
        )
    return cone.tangent(x)


def _polymatroid(cone: Cone, risk: Risk, x: Array) -> Cone:
    """√(Σvⱼxⱼ) is submodular, so its increments along any order bound it from below (Edmonds)."""
    order = np.argsort(-x[: risk.n], kind="stable")
    slope = np.zeros(len(x))
    slope[order] = np.diff(np.sqrt(risk.constant + np.append(0.0, np.cumsum(risk.variances[order]))))
    return Cone(cone.coefficients + cone.weight * slope, cone.limit - cone.weight * math.sqrt(risk.constant))
