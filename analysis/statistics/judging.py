"""Each run's result in one metric: its value, what a failure counts as, and when two results tie."""

import numpy as np
import pandas as pd

from frpexp.analysis.reading import columns
from frpexp.analysis.reading.best_known import plain_and_noise, rounding_of, signs
from frpexp.analysis.statistics.metrics import DEVIATION, GAP, Metric
from frpexp.core.tolerances import is_whole, value_tolerance

SHORTEST_TIME = 1e-3
"""Seconds. Below this a measured time is mostly noise, and ratios of times would blow it up."""


def judged(runs: pd.DataFrame, metric: Metric, tolerance: float) -> pd.DataFrame:
    """A row for each of `runs`, which must be all the runs on their instances.

    - `failed`: the run has no result.
    - `value`: what is shown and averaged, with a stand-in where the run failed.
    - `cost`: the same on a scale where smaller is better, whatever the sense.
    - `slack`: how far another cost may be from this one and still tie, unless both are `whole`.
    - `allowed`: how far it may be in any case, by the user's `tolerance`.
    """
    values = metric.values(runs)
    if metric.is_time and columns.LIMIT in runs:
        value = values.fillna(runs[columns.LIMIT])
        cost = -value if metric.maximize else value
        return _frame(values.isna(), value, cost, value_tolerance(value), False, tolerance * value)
    if metric.kind == "gap":
        return _gaps(runs, metric, values, tolerance)
    instances = runs["instance"]
    if metric.is_quality:
        sign, best, raw = signs(runs), runs["best_known"], runs["objective"].where(values.notna())
    else:
        sign = pd.Series(1.0 if metric.maximize else -1.0, runs.index)
        best, raw = sign * (sign * values).groupby(instances).transform("max"), values
    plain, noise = plain_and_noise(raw, best, instances)
    # The best known value may be from a run that `--where` left out, so the reader's verdict stands.
    plain = runs[columns.PLAIN] if metric.is_quality else plain
    scale = best.abs().mask(plain, 1.0).fillna(1.0)
    distance = (sign * (best - raw)).clip(lower=0)
    # A run without a point is the worst valid run on its instance, and at least 100% from the best.
    distance = distance.fillna(np.fmax(distance.groupby(instances).transform("max"), scale))
    filled = raw.fillna(best - sign * distance)
    if not metric.is_quality:
        # Where no run on an instance has a value, nothing but the whole table tells what a bad one is.
        filled = filled.fillna(float(np.nan_to_num(values.min() if metric.maximize else values.max())))
    slack = np.fmax(
        value_tolerance(filled), np.fmax(noise, rounding_of(runs)) if metric.is_quality else noise
    )
    allowed = tolerance * filled.abs().mask(plain, 1.0).fillna(0.0)
    whole = is_whole(raw) | (raw.isna() & is_whole(filled))
    cost = distance
    if metric.is_quality and columns.STOPPED_AT in runs:
        # A run that has met `stop_at` is ended, so how far it happened to pass that target is chance.
        at_target = (sign * (best - runs[columns.STOPPED_AT])).clip(lower=0)
        cost = distance.mask(raw.notna() & (distance <= at_target), at_target)
    if metric.is_distance:
        return _frame(
            raw.isna(),
            values.fillna(distance / scale),
            cost / scale,
            slack / scale,
            whole,
            allowed / scale,
        )
    return _frame(raw.isna(), filled, cost, slack, whole, allowed)


def _gaps(runs: pd.DataFrame, metric: Metric, gaps: pd.Series, tolerance: float) -> pd.DataFrame:
    """A gap is a share of the larger value, so its own tolerance is that of a value of 1."""
    instances = runs["instance"]
    by_instance = gaps.groupby(instances)
    worst = (
        by_instance.transform("min").fillna(0.0)
        if metric.maximize
        else np.fmax(by_instance.transform("max"), 1.0)
    )
    value = gaps.fillna(worst)
    own = _frame(
        gaps.isna(), value, -value if metric.maximize else value, value_tolerance(1.0), False, tolerance
    )
    if columns.DEVIATION not in runs or (not runs[columns.CHECKED].any() and not _is_computed(runs)):
        return own
    deviations = judged(runs, DEVIATION, tolerance)
    # The gap stops growing where a value is 0 or changes sign. There the objectives themselves give the
    # order.
    saturated = (gaps >= 1).groupby(instances).transform("any")
    own["whole"] = deviations["whole"]
    own.loc[saturated, ["cost", "slack", "allowed"]] = deviations.loc[saturated, ["cost", "slack", "allowed"]]
    return own


def _is_computed(runs: pd.DataFrame) -> bool:
    """Whether the gaps follow from the objectives, and are not a table's own."""
    return bool(((runs[GAP.name] == 0) == (runs[columns.DEVIATION] == 0)).all())


def _frame(
    failed: pd.Series, value: pd.Series, cost: pd.Series, slack: object, whole: object, allowed: object
) -> pd.DataFrame:
    parts = {
        "failed": failed,
        "value": value,
        "cost": cost,
        "slack": slack,
        "whole": whole,
        "allowed": allowed,
    }
    return pd.DataFrame(parts, failed.index)
