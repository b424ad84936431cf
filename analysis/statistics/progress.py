"""How each run approached the best known value: times to a target, primal integrals, convergence."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from frpexp.analysis.statistics.inference import Floats
from frpexp.core.tolerances import gap


@dataclass(frozen=True)
class Progress:
    """Every point that the runs found, ordered by run and then by time."""

    count: int
    """The number of runs, some of which may have found nothing."""
    run: np.ndarray
    time: Floats
    gap: Floats
    """To the best known value, and at most 1."""
    traced: bool
    """Whether there were traces. Without them a run's only point is its last, at the time that it stopped."""

    def time_to(self, target: float) -> Floats:
        """When each run first came within `target` of the best known value; NaN if it never did."""
        times = np.full(self.count, np.nan)
        reached = self.gap <= target * (1 + 1e-9)
        np.fmin.at(times, self.run[reached], self.time[reached])
        return times

    def primal_integral(self, horizon: Floats) -> Floats:
        """Berthold's integral of the gap from 0 to each run's `horizon`, the gap being 1 before any point."""
        best = pd.Series(self.gap).groupby(self.run).cummin().to_numpy()
        before = np.where(np.diff(self.run, prepend=-1) != 0, 1.0, np.roll(best, 1))
        saved = (before - best) * np.maximum(horizon[self.run] - self.time, 0)
        return np.asarray(np.maximum(horizon - np.bincount(self.run, saved, self.count), 0))

    def gaps_at(self, times: Floats) -> Floats:
        """The gap of each run's best point at each of the rising `times`, a row a run."""
        gaps = np.ones((self.count, len(times) + 1))
        np.minimum.at(gaps, (self.run, np.searchsorted(times, self.time)), self.gap)
        return np.minimum.accumulate(gaps, axis=1, out=gaps)[:, :-1]


def progress_of(runs: pd.DataFrame, traces: pd.DataFrame) -> Progress:
    """The points of `runs`, from their traces and their final results."""
    run = np.arange(len(runs))
    time, gaps = runs["runtime"].to_numpy(), runs["gap_to_best"].to_numpy()
    traced = len(traces) > 0 and {"key", "best_known"} <= set(runs.columns)
    if traced:
        codes, keys = pd.factorize(traces["key"])
        objective = traces["objective"].to_numpy(dtype=float, na_value=np.nan)
        # Joined by number, not by text, to save memory. Two folders may hold one run under two labels.
        owners = pd.DataFrame(
            {"code": keys.astype(object).get_indexer(runs["key"].astype(object)), "run": run}
        )
        points = pd.DataFrame({"code": codes, "point": np.arange(len(codes))})[~np.isnan(objective)]
        rows, kept = owners.merge(points, on="code")[["run", "point"]].to_numpy().T
        run = np.concatenate([rows, run])
        time = np.concatenate([traces["time"].to_numpy(dtype=float)[kept], time])
        gaps = np.concatenate([gap(objective[kept], runs["best_known"].to_numpy()[rows]), gaps])
    order = np.lexsort((time, run))
    order = order[(np.isfinite(gaps) & np.isfinite(time))[order]]
    return Progress(len(runs), run[order], time[order], np.minimum(gaps[order], 1.0), traced)
