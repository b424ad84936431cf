"""A second test for pairs of randomised methods that have unequal numbers of runs.

Wilcoxon's test assumes that the differences of identical methods are symmetric about 0. The mean of three
runs and the mean of thirty are not alike in that way: where most runs hit the optimum, the three usually all
do and the thirty do not, so the method with fewer runs "wins" on most instances.

Among identical methods, the runs on an instance are exchangeable. So the difference of the two means has
mean 0 and a known variance under all permutations of those runs (Pitman, JRSS Supplement 4, 1937), whatever
their distribution. The standardised differences are summed over the instances, and the sum is nearly normal.
A pair gets the larger of this p and that of its own test.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from frpexp.analysis.statistics.inference import Floats
from frpexp.analysis.statistics.panel import Panel


@dataclass(frozen=True)
class SeedMoments:
    """The runs' count, mean cost and sum of squares about it: a row an instance, a column a method."""

    counts: np.ndarray
    means: Floats
    squares: Floats
    units: np.ndarray
    """Each instance's row in the scores, which it shares with its variants."""
    randomised: np.ndarray

    def p(self, a: int, b: int, lead: float, units: np.ndarray | None = None) -> float:
        """The p that a `lead` of `a` over `b` must also pass, on some `units` or all; 0 if none is due."""
        rows = np.s_[:] if units is None else np.isin(self.units, units)
        m, n = self.counts[rows, a], self.counts[rows, b]
        if not (self.randomised[a] and self.randomised[b]) or (m == n).all():
            return 0.0
        differences = self.means[rows, b] - self.means[rows, a]
        pooled = (self.squares[rows, a] + self.squares[rows, b] + differences**2 * m * n / (m + n)) / (
            m + n - 1
        )
        varies = pooled > 0
        z = differences[varies] / np.sqrt((pooled * (1 / m + 1 / n))[varies])
        return min(2 * float(special.ndtr(-np.sign(lead) * z.sum() / np.sqrt(max(len(z), 1)))), 1.0)


def seed_moments(panel: Panel, costs: pd.Series) -> SeedMoments | None:
    """None where no two randomised methods differ in their numbers of runs, or some have not run at all."""
    counts = panel.run_counts
    randomised = ~panel.deterministic
    if not counts.size or not counts.all() or (counts[:, randomised] == counts[:, randomised][:, :1]).all():
        return None
    values = costs.to_numpy()
    means = np.bincount(panel.cells, values) / counts.ravel()
    squares = np.bincount(panel.cells, (values - means[panel.cells]) ** 2).astype(float)
    units = np.empty(len(counts), dtype=int)
    units[panel.cells // len(panel.methods)] = panel.rows
    return SeedMoments(counts, means.reshape(counts.shape), squares.reshape(counts.shape), units, randomised)
