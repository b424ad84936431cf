"""A program's linear objective in the knapsack's own unit, and the way back to its run."""

import math

import numpy as np

from frpexp.core.arrays import Array
from frpexp.core.run import Run
from frpexp.core.tolerances import NOISE
from frpexp.methods.knapsack.items import LARGEST_EXACT, Incumbent, Items, as_whole_numbers
from frpexp.program import Program


class Objective:
    """The score is `unit`·(`profits`·x) + a constant, with whole `profits` wherever that can be."""

    def __init__(self, program: Program, run: Run) -> None:
        aim = program.aim.as_linear()
        assert aim is not None
        self.program, self.run, self.constant = program, run, aim.constant
        whole = as_whole_numbers(aim.gain)
        self.is_whole = whole is not None
        self.profits, self.unit = whole or (aim.gain, 1.0)

    def incumbent(self, items: Items, near: Array) -> Incumbent:
        """Where a search of `items` starts: at the run's point, or at the greedy one if that is better.

        The tolerance is taken at the point `near`, as long as the run has none.
        """
        x, profit = self.run.x, items.greedy[0]
        cutoff = -math.inf if x is None else float(self.profits @ x) - items.origin_profit
        step = float(self._is_exact(items))
        if not (step and self.program.is_integral):
            # Gains within the tolerance need no search. A quarter leaves room for it to change on the way.
            tolerance = self.program.tolerance(near if x is None else x)
            step = max(step, tolerance / 4 / self.unit, 4 * items.rounding, 1e-300)
        bound = items.lp_bound + items.rounding if items.split < len(items) else profit
        if profit <= cutoff:
            return Incumbent(cutoff, None, step, bound)
        return Incumbent(profit, np.arange(items.split), step, bound)

    def score_bound(self, items: Items, incumbent: Incumbent) -> float:
        """The bound on the program's score that a search of `items` has proved so far."""
        if self._is_exact(items):
            bound: float = max(math.floor(incumbent.bound), incumbent.profit + math.ceil(incumbent.step) - 1)
        else:
            bound = max(incumbent.bound, incumbent.profit + incumbent.step) + NOISE * _terms(items)
        return self.unit * (items.origin_profit + bound) + self.constant

    def _is_exact(self, items: Items) -> bool:
        return self.is_whole and _terms(items) + items.dual * items.capacity <= LARGEST_EXACT


def _terms(items: Items) -> float:
    return items.origin_terms + items.lp_bound
