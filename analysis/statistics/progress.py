"""How each run approached the best known value, over time or over evaluations."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from frpexp.analysis.reading import columns
from frpexp.analysis.reading.late_points import deadlines
from frpexp.analysis.reading.statuses import WITHOUT_POINT
from frpexp.analysis.statistics.inference import Floats
from frpexp.analysis.statistics.metrics import GAP
from frpexp.core.tolerances import ROUNDING, equal, gap


@dataclass(frozen=True)
class Progress:
    """Every point that the runs found in time, ordered by run and then by `effort`."""

    count: int
    """The number of runs, some of which may have found nothing."""
    run: np.ndarray
    effort: Floats
    """The seconds, or the evaluations, that the run had spent."""
    deviation: Floats
    gap: Floats
    """Berthold's primal gap, which is at most 1."""
    traced: bool
    """Whether there were traces. Without them a run's only point is its last."""

    def effort_to(self, target: float | Floats) -> Floats:
        """When each run first came within the deviation `target`, one for all or one a run; NaN if never."""
        efforts = np.full(self.count, np.nan)
        reached = self.deviation <= np.broadcast_to(target, self.count)[self.run] * (1 + ROUNDING)
        np.fmin.at(efforts, self.run[reached], self.effort[reached])
        return efforts

    def primal_integral(self, horizon: Floats) -> Floats:
        """The integral of the gap from 0 to each run's `horizon`, the gap being 1 before any point.

        Berthold, "Measuring the impact of primal heuristics", Operations Research Letters 41 (2013).
        """
        best = pd.Series(self.gap).groupby(self.run).cummin().to_numpy()
        before = np.where(np.diff(self.run, prepend=-1) != 0, 1.0, np.roll(best, 1))
        saved = (before - best) * np.maximum(horizon[self.run] - self.effort, 0)
        return np.asarray(np.maximum(horizon - np.bincount(self.run, saved, self.count), 0))

    def deviations_at(self, efforts: Floats) -> Floats:
        """Each run's least deviation at each of the rising `efforts`; infinite before its first point."""
        best = np.full((self.count, len(efforts) + 1), np.inf)
        np.minimum.at(best, (self.run, np.searchsorted(efforts, self.effort)), self.deviation)
        return np.minimum.accumulate(best, axis=1, out=best)[:, :-1]


def progress_of(runs: pd.DataFrame, traces: pd.DataFrame, by_evaluations: bool = False) -> Progress:
    """The points of `runs`, from their traces and their final results."""
    if by_evaluations:
        axis, final = columns.EVALUATIONS, runs.get(columns.EVALUATIONS, pd.Series(np.nan, runs.index))
    else:
        axis, final = "time", runs.get(columns.TIME_TO_BEST, runs["runtime"]).fillna(runs["runtime"])
    run, effort = np.arange(len(runs)), final.to_numpy(dtype=float)
    deviation = runs.get(columns.DEVIATION, runs[GAP.name]).to_numpy(dtype=float)
    gaps = runs[GAP.name].to_numpy(dtype=float)
    traced = len(traces) > 0 and axis in traces and {"key", "best_known"} <= set(runs.columns)
    if traced:
        rows, kept = _owners(runs, traces)
        objective, best = traces["objective"].to_numpy(dtype=float)[kept], runs["best_known"].to_numpy()[rows]
        plain = runs[columns.PLAIN].to_numpy()[rows] if columns.PLAIN in runs else best == 0
        distance = np.where(equal(objective, best), 0.0, np.abs(objective - best))
        run = np.concatenate([rows, run])
        effort = np.concatenate([traces[axis].to_numpy(dtype=float, na_value=np.nan)[kept], effort])
        deviation = np.concatenate([distance / np.where(plain, 1.0, np.abs(best)), deviation])
        gaps = np.concatenate([gap(objective, best), gaps])
    if columns.PLAIN in runs:
        # Against a best value of 0, every other value has a gap of 1, so the plain difference stands in.
        gaps = np.where(runs[columns.PLAIN].to_numpy()[run], deviation, gaps)
    usable = (
        np.isfinite(deviation) & np.isfinite(effort) & ~runs["status"].isin(WITHOUT_POINT).to_numpy()[run]
    )
    order = np.lexsort((effort, run))
    order = order[usable[order]]
    return Progress(
        len(runs), run[order], effort[order], deviation[order], np.minimum(gaps[order], 1.0), traced
    )


def _owners(runs: pd.DataFrame, traces: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """The positions of a run and of a row of `traces`, for each point that the run found by its deadline."""
    codes, keys = pd.factorize(traces["key"])
    # Joined by number, not by text, to save memory. Two folders may hold one run under two labels.
    known = keys.astype(object).get_indexer(runs["key"].astype(object))
    owners = pd.DataFrame({"code": known, "run": np.arange(len(runs))})
    points = pd.DataFrame({"code": codes, "point": np.arange(len(codes))})[
        traces["objective"].notna().to_numpy()
    ]
    rows, kept = owners.merge(points, on="code")[["run", "point"]].to_numpy().T
    in_time = traces["time"].to_numpy(dtype=float)[kept] <= deadlines(runs).to_numpy()[rows]
    return rows[in_time], kept[in_time]
