"""CBC and every other solver that PuLP finds, for linear subproblems."""

import inspect
import math
import os
import tempfile
import threading
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import psutil
import pulp

from frpexp.backends.solvers import highs
from frpexp.backends.subproblem import (
    ANY_POINT,
    INFEASIBLE,
    Outcome,
    Settings,
    Subproblem,
    infeasible_or_unbounded,
)
from frpexp.core.arrays import Array
from frpexp.core.errors import Unsupported
from frpexp.core.threads import allowed_threads
from frpexp.core.tolerances import TOLERANCE

OVERRUN = 1.0
"""Seconds past its limit after which a solver's process is killed: CBC can ignore the limit."""


SEARCH_SHARE = 0.9
"""The share of the time left that a solver gets, since it writes its point only at its end."""

FILE_DIGITS = 1e-7
"""The relative accuracy of a value in a solution file, which holds about eight digits."""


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
        whole, began = settings.remaining, time.perf_counter()
        if whole == 0:
            return Outcome("stopped")
        limit = SEARCH_SHARE * whole
        if not self.is_cbc and limit < math.inf:
            limit = max(math.floor(limit), 1)
        with tempfile.TemporaryDirectory(prefix="frpexp-") as folder, _watchdog(folder, whole + OVERRUN):
            solver = self._configured(settings, limit)
            solver.tmpDir = folder
            try:
                # Only the LP format carries SOS sets.
                self.model.solve(solver, **({"use_mps": False} if self.model.sos2 else {}))
            except pulp.PulpSolverError:
                # CBC crashes on some numbers and some SOS sets. That is no answer, but others may have one.
                if settings.remaining > 0 and not self.is_cbc:
                    raise
                return Outcome("stopped")
        # PuLP calls a time-limited incumbent "Optimal", so the clock has the last word.
        return self._outcome(finished=time.perf_counter() - began < 0.95 * limit)

    def _configured(self, settings: Settings, limit: float) -> Any:
        options: dict[str, Any] = {
            "gapRel": settings.relative_gap,
            "gapAbs": settings.absolute_gap,
            "threads": allowed_threads(),
        }
        if math.isfinite(limit):
            options["timeLimit"] = limit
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
            ours = {key: value for key, value in options.items() if key in taken}
            chosen = {"msg": False, **ours, **settings.options}
            if "timeLimit" in ours:
                chosen["timeLimit"] = min(chosen["timeLimit"], limit)
            return self.solver(**chosen)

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
    if settings.relative_gap <= TOLERANCE and settings.absolute_gap < ANY_POINT:
        settings = replace(settings, relative_gap=0.0, absolute_gap=0.0)
    loose = settings.relative_gap > 0 or settings.absolute_gap > 0
    outcome = Formulation(subproblem, solver).optimise(settings)
    pull = subproblem.objective
    endless = np.isinf(subproblem.upper[pull > 0]).any() or np.isinf(subproblem.lower[pull < 0]).any()
    if outcome.status == "unbounded" or (outcome.status == "infeasible" and endless):
        return infeasible_or_unbounded(partial(solve, solver=solver), subproblem, settings)
    if outcome.x is not None and (FILE_DIGITS * np.abs(outcome.x[subproblem.integer]) >= 1).any():
        outcome = _with_last_digits(outcome, outcome.x, subproblem, settings, solver)
    if outcome.x is not None and not subproblem.integer.all():
        outcome = in_full_precision(outcome, outcome.x, subproblem, settings)
    return outcome._replace(bound=math.inf) if loose and outcome.x is not None else outcome


def _with_last_digits(
    outcome: Outcome, x: Array, subproblem: Subproblem, settings: Settings, solver: Any
) -> Outcome:
    """A large integer has lost digits in the file: solve again for the small step from `x`."""
    x, used = subproblem.region.rounded(x), subproblem.matrix @ subproblem.region.rounded(x)
    reach = np.where(subproblem.integer, np.floor(FILE_DIGITS * np.abs(x)), np.inf)
    around = replace(
        subproblem,
        lower=np.maximum(subproblem.lower - x, -reach),
        upper=np.minimum(subproblem.upper - x, reach),
        row_lower=subproblem.row_lower - used,
        row_upper=subproblem.row_upper - used,
        offset=subproblem.offset + float(subproblem.objective @ x),
    )
    step = Formulation(around, solver).optimise(Settings(max(settings.remaining, 0.1), relative_gap=0.0))
    if step.x is None:
        return outcome
    return Outcome(outcome.status, x + step.x, step.bound if outcome.status == "optimal" else outcome.bound)


def in_full_precision(outcome: Outcome, x: Array, subproblem: Subproblem, settings: Settings) -> Outcome:
    """Eight digits are too few for a proof: solve the continuous part again, with HiGHS."""
    integer, x = subproblem.integer, subproblem.region.rounded(x)
    lower, upper = np.where(integer, x, subproblem.lower), np.where(integer, x, subproblem.upper)
    fixed = replace(subproblem.continuous(), lower=lower, upper=upper)
    again = highs.solve(fixed, Settings(max(settings.remaining, 0.1), tight=True))
    if again.status != "optimal":
        return outcome
    # Where the two differ by more than the lost digits, the solver had gained by its tolerance.
    agrees = abs(again.bound - outcome.bound) <= FILE_DIGITS * subproblem.terms(x)
    return Outcome(outcome.status, again.x, again.bound if agrees else max(again.bound, outcome.bound))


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
