"""Best known values, and the claims that they refute, over a whole table of runs."""

import numpy as np
import pandas as pd

from frpexp.core.tolerances import equal, gap


def with_best_known(runs: pd.DataFrame) -> pd.DataFrame:
    """`runs` with `best_known` and `gap_to_best` from all of them, and refuted claims marked `invalid`.

    It needs `instance`, `sense`, `status` and `objective`, and uses `bound`, `best_known` and `message`.
    """
    absent = {name: np.nan for name in ("bound", "best_known") if name not in runs}
    runs = runs.assign(**absent, message=runs["message"].fillna("") if "message" in runs else "")
    instances = runs["instance"]
    sign = signs(runs)
    objective = runs["objective"].astype(float).replace([np.inf, -np.inf], np.nan)
    found = (sign * objective).groupby(instances).transform("max")
    best = sign * np.fmax(
        found, (sign * runs["best_known"].astype(float)).groupby(instances).transform("max")
    )
    # Only a rechecked point refutes: a published value may be rounded, or wrong.
    bound = sign * runs["bound"].astype(float)
    beaten = (found > bound) & ~equal(found.to_numpy(), bound.to_numpy())
    refuted = (beaten | ((runs["status"] == "infeasible") & found.notna())) & (runs["status"] != "invalid")
    if refuted.any():
        claims = runs["bound"][refuted].map("the bound {:.10g}".format).where(beaten, "'infeasible'")
        points = (sign * found)[refuted].map("{:.10g}".format)
        runs.loc[refuted, "message"] = "a valid point of value " + points + " refutes " + claims
        runs.loc[refuted, "status"] = "invalid"
    gaps = np.where(objective.notna(), gap(objective.to_numpy(), best.to_numpy()), np.nan)
    return runs.assign(best_known=best, gap_to_best=gaps)


def signs(runs: pd.DataFrame) -> pd.Series:
    """+1 for the runs on an instance that is maximised, else −1. A failed run may not know its sense."""
    return (runs["sense"] == "max").fillna(False).groupby(runs["instance"]).transform("any") * 2.0 - 1.0
