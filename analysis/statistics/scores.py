"""What each method achieved on each instance, ordered so that a failure is worse than any value."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from frpexp.analysis.statistics.inference import Floats, midranks
from frpexp.analysis.statistics.panel import Panel
from frpexp.core.tolerances import TOLERANCE

SHORTEST_TIME = 1e-3
"""Seconds. Below this a measured time is mostly noise, and ratios of times would blow it up."""

_SAME_SHARE = 1e-9


@dataclass(frozen=True)
class Scores:
    """Matrices with a row an instance and a column a method."""

    methods: list[str]
    values: Floats
    """The mean over the seeds, with a stand-in for each failed run."""
    failed: Floats
    """The share of the runs that failed. It decides first: the values count only between equal shares."""
    maximize: bool = False
    logarithmic: bool = False
    """Whether these are times, which are compared by their ratios."""
    floor: Floats | float = 1.0
    """Values are tied within TOLERANCE times their size or this, whichever is more; it may vary by row."""

    @cached_property
    def scaled(self) -> Floats:
        """The values on the scale on which they are subtracted."""
        return np.log(np.maximum(self.values, SHORTEST_TIME)) if self.logarithmic else self.values

    @cached_property
    def costs(self) -> Floats:
        """The scaled values with smaller always better, and alike wherever every run failed."""
        return np.where(self.failed > 1 - _SAME_SHARE, 0.0, -self.scaled if self.maximize else self.scaled)

    @cached_property
    def ranks(self) -> Floats:
        """1 for the best method on an instance; tied methods share their mean rank."""
        order = np.lexsort((self.costs, self.failed.round(9)))
        costs, failed = (np.take_along_axis(matrix, order, 1) for matrix in (self.costs, self.failed))
        tied = (np.abs(np.diff(failed)) < _SAME_SHARE) & self._equal(costs[:, 1:], costs[:, :-1])
        ranks = np.empty(costs.shape)
        np.put_along_axis(ranks, order, midranks(tied), 1)
        return ranks

    @cached_property
    def order(self) -> list[int]:
        """The methods' positions from the best mean rank to the worst; the mean values break ties."""
        if not self.values.size:
            return list(range(len(self.methods)))
        totals = self.scaled.sum(axis=0) * (-1 if self.maximize else 1)
        return list(np.lexsort((totals, self.ranks.sum(axis=0))).tolist())

    def advantage(self, a: int, b: int) -> Floats:
        """By how much method `a` beats `b` on each instance. Fewer failures outweigh any value."""
        first, second = self.costs[:, [a]], self.costs[:, [b]]
        lead = np.where(self._equal(first, second), 0.0, second - first)[:, 0]
        fewer = (self.failed[:, b] - self.failed[:, a]).round(9)
        outweighing = (np.sign(fewer) + fewer) * (2 * np.abs(lead).max() or 1.0)
        return np.where(np.abs(fewer) > 2 * _SAME_SHARE, outweighing, lead)

    def _equal(self, a: Floats, b: Floats) -> np.ndarray:
        return np.asarray(np.abs(a - b) <= TOLERANCE * np.maximum(self.floor, np.maximum(abs(a), abs(b))))


def scores_of(
    panel: Panel,
    values: ArrayLike,
    stand_in: ArrayLike,
    *,
    maximize: bool = False,
    logarithmic: bool = False,
    floor: Floats | float = 1.0,
) -> Scores:
    """The scores from a value of each run, which is NaN where the run failed."""
    numbers = np.asarray(values, dtype=float)
    failed = np.isnan(numbers)
    filled = panel.mean(np.where(failed, stand_in, numbers))
    return Scores(panel.methods, filled, panel.mean(failed), maximize, logarithmic, floor)
