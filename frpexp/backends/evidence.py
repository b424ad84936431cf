"""What is known for certain about one subproblem: its best valid point and its best proved bound."""

import math

import numpy as np

from frpexp.backends.subproblem import Outcome, Settings, Subproblem
from frpexp.core.arrays import Array
from frpexp.core.tolerances import ROUNDING
from frpexp.program.repair import repaired


class Evidence:
    """Routes add points and bounds to it until it `is_closed`.

    `x` is valid and has the objective `value`. `nearest` is the last point of a solver, valid or not.
    """

    def __init__(self, subproblem: Subproblem, settings: Settings) -> None:
        self.subproblem, self.settings = subproblem, settings
        self.x: Array | None = None
        self.nearest: Array | None = None
        self.value = -math.inf
        self.bound = math.inf if subproblem.objective.any() else subproblem.offset
        self.duals: Array | None = None
        self.reduced_costs: Array | None = None
        self.looks_unbounded = False
        self.is_unbounded = False
        self.doubt = ""
        self.add_point(settings.start)

    @property
    def gap(self) -> float:
        """How far above `value` a bound may be and still close the solve."""
        settings = self.settings
        if self.x is None:
            return 0.0
        cancelled = ROUNDING / 2 * self.subproblem.terms(self.x) if settings.relative_gap else 0.0
        return max(settings.absolute_gap, settings.relative_gap * abs(self.value), cancelled)

    @property
    def is_whole_valued(self) -> bool:
        """Whether the objective must be proved to its last whole step."""
        return self.subproblem.slack is None and self.settings.relative_gap == 0

    @property
    def is_closed(self) -> bool:
        """Whether the question that was asked has its answer."""
        threshold = self.settings.threshold
        reached = threshold is not None and self.value >= threshold
        return self.is_unbounded or reached or self.rules_out(self.bound)

    @property
    def is_over(self) -> bool:
        return self.is_closed or self.settings.remaining == 0

    def rules_out(self, bound: float) -> bool:
        """Whether a part of the region with this bound needs no search."""
        threshold = self.settings.threshold
        return bound <= self.value + self.gap or (threshold is not None and bound < threshold)

    def add_point(self, given: Array | None) -> None:
        """Repair a solver's point, and keep it if it is then valid and the best so far."""
        if given is None:
            return
        subproblem, self.nearest = self.subproblem, given
        if subproblem.slack is None:
            x = repaired(subproblem.region, given)
        elif (x := repaired(subproblem.slack.inner.region, given[:-1])) is not None:
            slack = min(float(subproblem.slack.at(x)), subproblem.upper[-1])
            x = np.append(x, slack) if math.isfinite(slack) and slack >= subproblem.lower[-1] else None
        if x is not None and (value := float(subproblem.objective @ x) + subproblem.offset) > self.value:
            self.x, self.value = x, value

    def add_bound(self, bound: float) -> None:
        """Keep a bound that has been proved."""
        self.bound = min(self.bound, bound)

    def refutes(self, bound: float) -> bool:
        """Whether the valid point shows that a claimed bound is false."""
        if self.x is None:
            return False
        noise = ROUNDING * (self.subproblem.terms(self.x) + abs(self.value))
        return bound < self.value - max(noise, self.gap if self.settings.relative_gap <= 1e-6 else 0.0)

    def outcome(self) -> Outcome:
        x = self.nearest if self.x is None else self.x
        if self.is_unbounded:
            return Outcome("unbounded", x)
        if self.bound == -math.inf and self.x is None:
            return Outcome("infeasible", bound=-math.inf)
        # A bound that a valid point refutes was no proof after all.
        bound = math.inf if self.refutes(self.bound) else max(self.bound, self.value)
        if self.is_closed:
            return Outcome("optimal", x, bound, self.duals, self.reduced_costs)
        doubt = self.doubt if self.settings.remaining > 0 or self.bound == math.inf else ""
        return Outcome("stopped", x, bound, self.duals, self.reduced_costs, doubt=doubt)
