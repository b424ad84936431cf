"""From a relaxation's point to a valid one, where integer variables are large.

A share count in the millions loses almost nothing by rounding, but plain rounding breaks a tight row, and any
equality. In a small window around the point every risk is linear to the last digit, so the best whole point
in that window is a small linear integer program.
"""

from dataclasses import replace

import numpy as np

from frpexp.backends.evidence import Evidence
from frpexp.backends.scaling import scaled
from frpexp.backends.solvers import highs
from frpexp.backends.subproblem import Settings
from frpexp.core.arrays import Array
from frpexp.core.tolerances import TOLERANCE

LARGE = 1e4
"""From this value on, a window of a few units is narrow beside the variable."""

NARROWEST, WIDEST = 3, 1000
"""The window reaches 1e-6 of the value to each side, but within these numbers of units."""

NODES = 200
"""Any good point in the window will do, so its search is short."""


def round_large_integers(evidence: Evidence, x: Array) -> None:
    """Add a whole point near `x`, if its small integer variables are whole already and it has large ones."""
    subproblem = evidence.subproblem
    x = np.clip(x, subproblem.lower, subproblem.upper)
    centre, large = subproblem.region.rounded(x), subproblem.integer & (np.abs(x) >= LARGE)
    if not large.any() or (np.abs(x - centre)[~large] > TOLERANCE).any():
        return
    reach = np.where(large, np.clip(np.floor(TOLERANCE * np.abs(x)), NARROWEST, WIDEST), 0.0)
    reach = np.where(subproblem.integer, reach, np.abs(x) / LARGE)
    reach[subproblem.decisions :] = np.inf
    window = replace(
        subproblem,
        lower=np.maximum(subproblem.lower, centre - reach),
        upper=np.minimum(subproblem.upper, centre + reach),
        cones=(),
        slack=None,
    ).with_cones([cone.tangent(x) for cone in subproblem.cones])
    problem = scaled(window)
    gap = evidence.settings.absolute_gap / 4 * problem.objective_factor
    settings = Settings(evidence.settings.remaining, gap, TOLERANCE / 10, options={"mip_max_nodes": NODES})
    if (y := highs.solve(problem.subproblem, settings).x) is not None:
        evidence.add_point(problem.point(y))
