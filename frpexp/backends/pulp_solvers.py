"""CBC and every other solver that PuLP finds, for linear subproblems."""

import inspect
import math
import os
import tempfile
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import psutil
import pulp

from frpexp.backends import highs
from frpexp.backends.subproblem import INFEASIBLE, Outcome, Settings, Subproblem, infeasible_or_unbounded
from frpexp.core.arrays import Array
from frpexp.core.errors import Unsupported
from frpexp.core.threads import allowed_threads

OVERRUN = 1.0
"""Seconds past its limit after which a solver's process is killed: CBC can ignore the limit."""


def solver_names() -> list[str]:
    """The short names of all solvers that PuLP knows, installed or not."""
    return sorted({_short(name) for name in pulp.listSolvers()})


def _short(name: str) -> str:
    stem = name.lower().removesuffix("_cmd").removesuffix("_py")
    return "cbc" if stem in ("pulp_cbc", "coin") else stem


def solver_class(name: str) -> Any:
    """The installed solver of that short name, or of PuLP's own name."""
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        for known in pulp.listSolvers():
            if name.lower() in (known.lower(), _short(known)):
                solver = pulp.getSolver(known, msg=False)
                if solver.available():
                    return type(solver)
    raise Unsupported(f"PuLP finds no solver '{name}' on this machine")


class Formulation:
    """The linear part of a subproblem as a PuLP model, to which more can be added."""

    def __init__(self, subproblem: Subproblem, solver: Any) -> None:
        self.subproblem, self.solver = subproblem, solver
        # Minimised, because the solvers' files do not all carry a sense.
        self.model = pulp.LpProblem("frpexp", pulp.LpMinimize)
        self._count = 0
        self.x = [
            self.variable(*each)
            for each in zip(subproblem.lower, subproblem.upper, subproblem.integer, strict=True)
        ]
        self.model.setObjective(
            pulp.LpAffineExpression(zip(self.x, (-subproblem.objective).tolist(), strict=True))
        )
        matrix = subproblem.matrix
        for i, (low, high) in enumerate(zip(subproblem.row_lower, subproblem.row_upper, strict=True)):
            part = slice(matrix.indptr[i], matrix.indptr[i + 1])
            terms = [
                (self.x[j], float(a)) for a, j in zip(matrix.data[part], matrix.indices[part], strict=True)
            ]
            row = pulp.LpAffineExpression(terms or [(self.x[0], 0.0)])
            if low == high:
                self.model += row == high
            if low < high < math.inf:
                self.model += row <= high
            if high > low > -math.inf:
                self.model += row >= low

    @property
    def is_cbc(self) -> bool:
        return issubclass(self.solver, pulp.COIN_CMD)

    def variable(self, low: float, high: float, integer: bool = False) -> Any:
        """Named by number: users' names need not be legal in a solver's file."""
        self._count += 1
        bounds = [float(end) if math.isfinite(end) else None for end in (low, high)]
        return self.model.add_variable(f"v{self._count:08}", *bounds, "Integer" if integer else "Continuous")

    def linear(self, coefficients: Array) -> Any:
        return pulp.LpAffineExpression(
            [(self.x[j], float(coefficients[j])) for j in np.flatnonzero(coefficients)]
        )

    def optimise(self, settings: Settings) -> Outcome:
        """`unbounded` here may also mean infeasible."""
        limit = settings.remaining
        if limit == 0:
            return Outcome("stopped")
        with tempfile.TemporaryDirectory(prefix="frpexp-") as folder, _watchdog(folder, limit + OVERRUN):
            solver = self._configured(settings, limit)
            solver.tmpDir = folder
            try:
                # Only the LP format carries SOS sets.
                self.model.solve(solver, **({"use_mps": False} if self.model.sos2 else {}))
            except pulp.PulpSolverError:
                if settings.remaining > 0:
                    raise
                return Outcome("stopped")
        # PuLP calls a time-limited incumbent "Optimal", so the clock has the last word.
        return self._outcome(finished=limit == math.inf or settings.remaining > 0.05 * limit)

    def _configured(self, settings: Settings, limit: float) -> Any:
        options: dict[str, Any] = {
            "gapRel": settings.relative_gap,
            "gapAbs": settings.absolute_gap,
            "threads": allowed_threads(),
        }
        if math.isfinite(limit):
            options["timeLimit"] = limit if self.is_cbc else math.ceil(limit)
        if self.is_cbc:
            # With any `threads` at all, CBC takes its parallel path; its default increment is 1e-5.
            options |= {
                "threads": allowed_threads() if allowed_threads() > 1 else None,
                "options": ["increment 1e-7"],
            }
            if settings.tight or self.model.sos2:
                options["options"] += ["preprocess off", "primalTolerance 1e-9", "integerTolerance 1e-9"]
        taken = inspect.signature(self.solver.__init__).parameters
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            return self.solver(msg=False, **{key: value for key, value in options.items() if key in taken})

    def _outcome(self, finished: bool) -> Outcome:
        status = self.model.status
        if finished and status == pulp.LpStatusInfeasible:
            return INFEASIBLE
        if finished and status in (pulp.LpStatusUnbounded, pulp.LpStatusUndefined):
            return Outcome("unbounded")
        if self.model.sol_status not in (pulp.LpSolutionOptimal, pulp.LpSolutionIntegerFeasible):
            return Outcome("stopped")
        sub = self.subproblem
        x = np.clip([variable.varValue or 0.0 for variable in self.x], sub.lower, sub.upper)
        if finished and self.model.sol_status == pulp.LpSolutionOptimal:
            return Outcome("optimal", x, float(sub.objective @ x) + sub.offset)
        return Outcome("stopped", x)


def solve(subproblem: Subproblem, settings: Settings, solver: Any) -> Outcome:
    # The bound is read off the point, so the solver may leave no gap of its own.
    if settings.relative_gap <= 1e-6 and settings.absolute_gap < 1:
        settings = replace(settings, relative_gap=0.0, absolute_gap=0.0)
    loose = settings.relative_gap > 0 or settings.absolute_gap > 0
    outcome = Formulation(subproblem, solver).optimise(settings)
    pull = subproblem.objective
    endless = np.isinf(subproblem.upper[pull > 0]).any() or np.isinf(subproblem.lower[pull < 0]).any()
    if outcome.status == "unbounded" or (outcome.status == "infeasible" and endless):
        return infeasible_or_unbounded(partial(solve, solver=solver), subproblem, settings)
    if outcome.x is not None and not subproblem.integer.all():
        outcome = in_full_precision(outcome, outcome.x, subproblem, settings)
    return outcome._replace(bound=math.inf) if loose and outcome.x is not None else outcome


def in_full_precision(
    outcome: Outcome, x: Array, subproblem: Subproblem, settings: Settings, within: float | None = None
) -> Outcome:
    """Solution files hold about eight digits, too few for the recheck: solve the continuous part again.

    With `within`, each variable moves by that share at most, and the bound stays as it is.
    """
    integer, x = subproblem.integer, np.where(subproblem.integer, np.round(x), x)
    room = np.where(integer, 0.0, np.inf if within is None else within * np.abs(x))
    lower, upper = np.maximum(subproblem.lower, x - room), np.minimum(subproblem.upper, x + room)
    fixed = replace(subproblem, lower=lower, upper=upper, integer=np.zeros_like(integer), cones=())
    again = highs.solve(fixed, Settings(max(settings.remaining, 0.1), tight=True))
    if again.status != "optimal":
        return outcome
    return Outcome(
        outcome.status, again.x, again.bound if outcome.status == "optimal" and not within else outcome.bound
    )


@contextmanager
def _watchdog(folder: str, seconds: float) -> Iterator[None]:
    """After `seconds`, kill the child process that works on the files in `folder`."""

    def kill() -> None:
        for child in psutil.Process().children(recursive=True):
            with suppress(psutil.Error):
                if any(word.startswith(folder + os.sep) for word in child.cmdline()):
                    child.kill()

    timer = threading.Timer(min(seconds, threading.TIMEOUT_MAX), kill)
    timer.daemon = True
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
