"""What each method achieved on each instance, and the ranks that follow."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from frpexp.analysis.statistics.inference import Floats
from frpexp.analysis.statistics.judging import SHORTEST_TIME
from frpexp.analysis.statistics.panel import Panel
from frpexp.analysis.statistics.unequal_seeds import SeedMoments, seed_moments
from frpexp.core.tolerances import NOISE, ROUNDING


@dataclass(frozen=True)
class Scores:
    """Matrices with a row an instance and a column a method. See `judging.judged` for what each holds."""

    methods: list[str]
    values: Floats
    costs: Floats
    failed: Floats
    """The share of the runs that have no result."""
    slack: Floats
    whole: np.ndarray
    allowed: Floats
    logarithmic: bool = False
    """Whether these are times, whose differences are measured as ratios."""
    seeds: SeedMoments | None = None
    """What the second test needs, where randomised methods have unequal numbers of runs."""

    @cached_property
    def lost(self) -> np.ndarray:
        """Where a method has no result at all, and so ranks last."""
        return self.failed > 1 - ROUNDING

    @cached_property
    def scaled(self) -> Floats:
        """The values on the scale on which they are subtracted."""
        return np.log(np.maximum(self.values, SHORTEST_TIME)) if self.logarithmic else self.values

    @cached_property
    def ranks(self) -> Floats:
        """1 for the best method on an instance, plus 1 for each method that beats it and ½ for each tie.

        These are the usual mid-ranks. Counting pair by pair keeps a chain of near ties from joining its ends.
        """
        k = len(self.methods)
        leads = [np.sign(self._leads(np.s_[:, [a]], np.s_[:, :])).sum(axis=1) for a in range(k)]
        return np.asarray((k + 1 - np.array(leads).T) / 2).reshape(self.values.shape)

    @cached_property
    def order(self) -> list[int]:
        """The methods' positions from the best mean rank to the worst; mean costs, then names, break ties."""
        if not self.values.size:
            return list(range(len(self.methods)))
        # Rounded, because the last digits of a sum depend on the order of the rows.
        totals = [float(f"{total:.10g}") for total in self._costs.sum(axis=0)]
        ranks = self.ranks.sum(axis=0)
        return sorted(range(len(self.methods)), key=lambda at: (ranks[at], totals[at], self.methods[at]))

    def advantage(self, a: int, b: int) -> Floats:
        """By how much method `a` beats `b` on each instance; 0 for a tie."""
        return self._leads(np.s_[:, a], np.s_[:, b])

    @cached_property
    def _costs(self) -> Floats:
        return self.scaled if self.logarithmic else self.costs

    def _leads(self, a: Any, b: Any) -> Floats:
        first, second = self._costs[a], self._costs[b]
        slack, allowed = self.slack, self.allowed
        if self.logarithmic:
            slack, allowed = self._log_tolerances
        tolerance = tie_tolerance(
            first,
            second,
            np.maximum(slack[a], slack[b]),
            self.whole[a] & self.whole[b],
            np.maximum(allowed[a], allowed[b]),
        )
        lead = np.where(np.abs(second - first) <= tolerance, 0.0, second - first)
        # A method without a result loses even to the run that its stand-in is taken from, by the least
        # amount.
        decided = np.where(self.lost[b], 1.0, 0.0) - self.lost[a]
        least = np.maximum(decided * lead, np.finfo(float).tiny)
        return np.asarray(np.where(self.lost[a] | self.lost[b], decided * least, lead))

    @cached_property
    def _log_tolerances(self) -> tuple[Floats, Floats]:
        times = np.maximum(self.values, SHORTEST_TIME)
        return self.slack / times, self.allowed / times


def tie_tolerance(first: Any, second: Any, slack: Any, whole: Any, allowed: Any) -> Any:
    """How far apart two costs may be and still tie.

    Those of whole numbers differ by their rounding at most.
    """
    rounding = NOISE * np.maximum(np.abs(first), np.abs(second))
    return np.maximum(np.maximum(np.where(whole, 0.0, slack), allowed), rounding)


def scores_of(
    panel: Panel, judged: pd.DataFrame, aggregate: str = "mean", logarithmic: bool = False
) -> Scores:
    """The scores of `panel` from the `judged` runs, with each method's seeds joined by `aggregate`."""
    runs = judged.loc[panel.runs.index]
    values, costs = runs["value"], runs["cost"]
    if aggregate == "median":
        values, costs = (each.groupby(panel.cells).transform("median") for each in (values, costs))
    elif aggregate == "best" and len(runs):
        best = costs.groupby(panel.cells).transform("idxmin")
        values, costs = values[best], costs[best]
    return Scores(
        panel.methods,
        panel.mean(values),
        panel.mean(costs),
        panel.mean(runs["failed"]),
        panel.mean(runs["slack"].fillna(0.0)),
        panel.mean(runs["whole"]) > 1 - ROUNDING,
        panel.mean(runs["allowed"]),
        logarithmic,
        seed_moments(panel, runs["cost"]),
    )
