"""Best known values, the deviations from them, and the claims that they refute, over a table of runs."""

import sys
from typing import Any

import numpy as np
import pandas as pd

from frpexp.analysis.reading import columns
from frpexp.analysis.reading.statuses import WITHOUT_POINT
from frpexp.core import statuses
from frpexp.core.tolerances import ROUNDING, TOLERANCE, equal, gap, is_whole

_DOUBTFUL = sys.float_info.max / 2
"""A recorded tolerance beyond this says that the point refutes nothing.

It does not tie it with all others.
"""


def with_best_known(runs: pd.DataFrame, tolerance: float = 0.0) -> pd.DataFrame:
    """`runs` with best known values and distances from all of them, and refuted claims marked `invalid`.

    It needs `instance`, `sense`, `status` and `objective`, and uses `bound`, `best_known` (the published
    value) and `message`. It sets `best_known`, `gap_to_best`, and DEVIATION, PLAIN and HIT of `columns`.
    Values within the share `tolerance` of each other count as equal.
    """
    absent = {name: np.nan for name in ("bound", "best_known") if name not in runs}
    message = runs["message"].astype("str").where(runs["message"].notna(), "") if "message" in runs else ""
    runs = runs.assign(**absent, message=message)
    instances, sign = runs["instance"], signs(runs)
    stated = runs["objective"].astype(float).replace([np.inf, -np.inf], np.nan)
    objective = stated.mask(runs["status"].isin(WITHOUT_POINT))
    best = sign * np.fmax(sign * objective, sign * runs["best_known"].astype(float)).groupby(
        instances
    ).transform("max")
    plain, noise = plain_and_noise(objective, best, instances)
    slack = np.fmax(noise, rounding_of(runs))
    hit = tied(objective, best, slack, tolerance, plain)
    distance = (objective - best).abs().mask(tied(objective, best, slack, 0.0, plain), 0.0)
    # Only a point that was found refutes: a published value may be rounded, or wrong.
    witnesses = stated.mask(runs[columns.QUOTED]) if columns.QUOTED in runs else stated
    runs = _refuted(runs, sign * witnesses, sign, noise, tolerance)
    return runs.assign(
        best_known=best,
        gap_to_best=np.where(distance == 0, 0.0, gap(objective.to_numpy(), best.to_numpy())),
        **{columns.DEVIATION: distance / best.abs().mask(plain, 1.0), columns.PLAIN: plain, columns.HIT: hit},
    )


def signs(runs: pd.DataFrame) -> pd.Series:
    """+1 for the runs on an instance that is maximised, else −1. A failed run may not know its sense."""
    return (runs["sense"] == "max").fillna(False).groupby(runs["instance"]).transform("any") * 2.0 - 1.0


def plain_and_noise(values: pd.Series, best: pd.Series, instances: pd.Series) -> tuple[pd.Series, pd.Series]:
    """Whether each run's instance has a best value of 0 or of noise, and the size of the noise if so.

    A table does not hold the terms that cancelled in such a value, so the instance's largest value stands in
    for them. The caps keep one huge penalty from turning an ordinary value into noise.
    """
    largest = values.abs().groupby(instances).transform("max")
    plain = (best == 0) | ((best.abs() <= TOLERANCE * largest) & (best.abs() < 1))
    return plain, np.minimum(ROUNDING * largest, TOLERANCE).where(plain, 0.0).fillna(0.0)


def rounding_of(runs: pd.DataFrame) -> pd.Series:
    """How much of each run's objective its recheck puts down to rounding; 0 where it does not say."""
    if columns.OBJECTIVE_TOLERANCE not in runs:
        return pd.Series(0.0, runs.index)
    recorded = runs[columns.OBJECTIVE_TOLERANCE]
    return recorded.where(recorded < _DOUBTFUL, 0.0)


def tied(a: Any, b: Any, slack: Any, tolerance: float, plain: Any = False) -> Any:
    """Whether values are equal, within an absolute `slack` unless both are whole, or within `tolerance`.

    `tolerance` is the user's: a share of the larger value, or a plain difference where `plain` is true.
    """
    a, b = np.asarray(a, dtype=float), np.asarray(b, dtype=float)
    with np.errstate(invalid="ignore"):
        distance = np.abs(a - b)
    allowed = tolerance * np.where(plain, 1.0, np.fmax(np.abs(a), np.abs(b)))
    close = (distance <= np.asarray(slack)) & ~(is_whole(a) & is_whole(b))
    return equal(a, b) | close | (np.isfinite(distance) & (distance <= allowed))


def _refuted(
    runs: pd.DataFrame, scores: pd.Series, sign: pd.Series, noise: pd.Series, tolerance: float
) -> pd.DataFrame:
    """`runs`, with `invalid` for each claim that one of the `scores` (larger is better) beats."""
    instances, status = runs["instance"], runs["status"]
    found = scores.groupby(instances).transform("max")
    # What a point gains only through rounding, or through the slack of the rows, refutes nothing.
    allowance = runs.get(columns.OBJECTIVE_TOLERANCE, pd.Series(0.0, runs.index)).fillna(0.0)
    certain = (scores - allowance).groupby(instances).transform("max")
    bound = sign * runs["bound"].astype(float)
    beaten = (certain > bound) & ~tied(found, bound, noise, tolerance)
    refuted = (beaten | ((status == statuses.INFEASIBLE) & (certain > -_DOUBTFUL))) & (
        status != statuses.INVALID
    )
    if refuted.any():
        claims = runs["bound"][refuted].map("the bound {:.10g}".format).where(beaten, "'infeasible'")
        points = (sign * found)[refuted].map("{:.10g}".format)
        runs.loc[refuted, "message"] = "a valid point of value " + points + " refutes " + claims
        runs.loc[refuted, "status"] = statuses.INVALID
    return runs
