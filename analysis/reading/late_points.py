"""Points that were found after the time limit, which must not count for a method's quality."""

import numpy as np
import pandas as pd

from frpexp.analysis.reading import columns
from frpexp.analysis.reading.best_known import signs
from frpexp.analysis.reading.notes import Notes
from frpexp.analysis.reading.results import Results, trace_points
from frpexp.analysis.wording import counted, listed
from frpexp.core import statuses

GRACE_SHARE, GRACE_SECONDS = 0.1, 0.1
"""A method looks at the clock only now and then, so it may overrun its limit by the larger of these."""


def deadlines(runs: pd.DataFrame) -> pd.Series:
    """The last moment at which a point of each run counts; infinite where the run has no time limit."""
    limit = runs.get("time_limit", pd.Series(np.nan, runs.index)).fillna(np.inf)
    return limit + np.maximum(GRACE_SHARE * limit, GRACE_SECONDS)


def cut_at_deadlines(runs: pd.DataFrame, results: Results, notes: Notes) -> pd.DataFrame | None:
    """`runs`, each with the best objective that its trace had by its deadline.

    None if no run gained later.
    """
    if not {"key", "runtime", "objective", "sense"} <= set(runs.columns):
        return None
    deadline, sign = deadlines(runs), signs(runs)
    overran = runs[(runs["runtime"] > deadline) & runs["objective"].notna() & runs["key"].notna()]
    if overran.empty:
        return None
    traces = trace_points(results)[["key", "time", "objective"]].dropna()
    traces = traces[traces["key"].isin(overran["key"])].astype(
        {"key": str, "time": float, "objective": float}
    )
    points = overran[["key"]].astype(str).reset_index(names="row").merge(traces, on="key").set_index("row")
    if points.empty:
        return None
    scores = (points["objective"] * sign[points.index]).where(points["time"] <= deadline[points.index])
    best = scores.groupby(level=0).max()
    late = best.index[~(best >= (sign * runs["objective"])[best.index])]
    if late.empty:
        return None
    runs = runs.copy()
    runs.loc[late, "objective"] = (sign * best)[late]
    runs.loc[late, columns.TIME_TO_BEST] = (
        points["time"].where(scores == best[points.index]).groupby(level=0).min()
    )
    # A run that had no point in time, or not yet its optimum, has met the limit.
    stopped = late[
        (best[late].isna() & ~runs["status"][late].isin(statuses.FAILED))
        | runs["status"][late].isin(statuses.PROVED)
    ]
    runs.loc[stopped, "status"] = statuses.TIMEOUT
    counts = runs["method"][late].value_counts()
    notes.cautions.append(
        f"Late points: {counted(len(late), 'run')} improved after the time limit and its grace of "
        f"{GRACE_SHARE:.0%} or {GRACE_SECONDS:g} s "
        f"({listed(f'{n:,} of {name}' for name, n in counts.items())}). Each is judged by the best point "
        "that it had by then; the later points stay in the result folder."
    )
    return runs
