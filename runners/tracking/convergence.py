"""Convergence curves as MLflow's metrics with steps.

A step is a millisecond of the run's own clock, so that MLflow's charts, whose default axis is the step, lay
runs over each other by time. The names have a slash, which no note's has, and the UI groups charts by it.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from frpexp.core import statuses

PREFIX = "convergence/"
MOST_POINTS = 50
"""Of one curve. Each is a row in MLflow's database, and a chart shows no more."""

Curve = list[tuple[int, float]]


def of_run(trace: Sequence[Sequence[float | None]], runtime: float) -> dict[str, Curve]:
    """The best objective and the bound over time, from a trace's rows of time, objective and bound."""
    if not trace:
        return {}
    times, *columns = np.array([point[:3] for point in trace], dtype=float).T
    curves = {
        name: thinned(times, values, runtime)
        for name, values in zip(("objective", "bound"), columns, strict=True)
    }
    return {PREFIX + name: curve for name, curve in curves.items() if curve}


def of_methods(results: pd.DataFrame, traces: pd.DataFrame) -> dict[str, dict[str, Curve]]:
    """For each method, the mean primal gap of its runs over time.

    A run's primal gap (Berthold, "Measuring the impact of primal heuristics", 2013) is 1 until it has a
    point, and then |objective − best known| over the larger magnitude, at most 1. So failures count.
    """
    runs = results[results["best_known"].notna() & (results["status"] != statuses.UNSUPPORTED)]
    points = traces[["key", "time", "objective"]].dropna().merge(runs[["key", "method", "best_known"]])
    size = np.maximum(points["objective"].abs(), points["best_known"].abs())
    gap = ((points["objective"] - points["best_known"]).abs() / size).where(size > 0, 0).clip(upper=1)
    points = points.assign(change=gap - gap.groupby(points["key"]).shift(fill_value=1))
    curves = {}
    for method, own in points.sort_values("time", kind="stable").groupby("method"):
        runtimes = runs.loc[runs["method"] == method, "runtime"]
        mean = (1 + own["change"].cumsum() / len(runtimes)).clip(lower=0)
        curves[method] = {f"{PREFIX}mean_primal_gap": thinned(own["time"], mean, runtimes.max())}
    return curves


def thinned(times: ArrayLike, values: ArrayLike, end: float) -> Curve:
    """At most `MOST_POINTS` of a step function's points, from its first to its value at the time `end`."""
    seconds, heights = np.asarray(times, dtype=float), np.asarray(values, dtype=float)
    is_known = np.isfinite(heights)
    if not is_known.any():
        return []
    # Of the points in one millisecond, the last stands.
    by_step = dict(
        zip(np.rint(1000 * seconds[is_known]).astype(int).tolist(), heights[is_known].tolist(), strict=True)
    )
    by_step[max(*by_step, round(1000 * end) if end > 0 else 0)] = float(heights[is_known][-1])
    curve, steps = list(by_step.items()), np.array(list(by_step))
    if len(curve) <= MOST_POINTS:
        return curve
    # Half are spread evenly over the improvements, and half over the logarithm of time, where the few late
    # improvements lie.
    by_count = np.linspace(0, len(curve) - 2, MOST_POINTS // 2).round().astype(int)
    marks = np.geomspace(steps[0] + 1, steps[-1] + 1, MOST_POINTS // 2)
    by_time = np.searchsorted(steps, marks[:-1], side="right") - 1
    return [curve[at] for at in sorted({*by_count, *by_time, len(curve) - 1})]
