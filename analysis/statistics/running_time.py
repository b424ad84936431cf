"""The cost of reaching targets, in evaluations, as COCO and IOHprofiler measure it.

Hansen et al., "COCO: Performance assessment", arXiv:1605.03560 (2016). The expected running time (ERT) is
that of a method which is restarted until it succeeds: the evaluations of all its runs, each counted until it
reaches the target or ends, over the number of runs that reach it.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from frpexp.analysis.reading import columns
from frpexp.analysis.reading.results import trace_points
from frpexp.analysis.statistics.evaluation import Evaluation
from frpexp.analysis.statistics.inference import Floats
from frpexp.analysis.statistics.panel import Panel
from frpexp.analysis.statistics.progress import Progress, progress_of
from frpexp.core.statuses import FAILED

PLAIN_TARGETS = np.logspace(2, -8, 51)
"""COCO's 51 differences from the optimum, for instances whose best known value is 0."""

SHARE_TARGETS = np.logspace(0, -5, 51)
"""As many deviations, from 100% to 0.001%, for the other instances."""


@dataclass(frozen=True)
class RunningTimes:
    """The methods that had a budget of evaluations, and what their runs found when."""

    panel: Panel
    progress: Progress
    plain: np.ndarray
    """For each of all the runs, whether its deviations are plain differences."""

    def expected(self, target: float) -> tuple[Floats, Floats, Floats]:
        """The evaluations spent, the successes and the runs, with a row an instance and a column a method."""
        runs = self.panel.runs
        reached = pd.Series(self.progress.effort_to(target)[runs.index], runs.index)
        # A run that crashed early must not make its restarts look cheap.
        budget = runs.get(columns.EVALUATION_LIMIT, runs[columns.EVALUATIONS])
        whole = (
            runs[columns.EVALUATIONS].mask(runs["status"].isin(FAILED) & budget.notna(), budget).fillna(0.0)
        )
        shape = -1, len(self.panel.methods)
        spent, successes, count = (
            np.bincount(self.panel.cells, weights).reshape(shape).astype(float)
            for weights in (reached.fillna(whole), reached.notna(), None)
        )
        return spent, successes, count

    def to_targets(self) -> Floats:
        """The evaluations that each run took to each of the 51 targets; NaN where it never got there."""
        targets = zip(PLAIN_TARGETS, SHARE_TARGETS, strict=True)
        rows = self.panel.runs.index
        return np.column_stack(
            [self.progress.effort_to(np.where(self.plain, *pair))[rows] for pair in targets]
        )


def running_times(evaluation: Evaluation) -> RunningTimes | None:
    """None unless some method had a budget of evaluations. Under a time limit alone, counts mean little."""
    runs = evaluation.runs
    if columns.EVALUATIONS not in runs or columns.DEVIATION not in runs or evaluation.distance is None:
        return None
    budgeted = runs.get(columns.EVALUATION_LIMIT, runs[columns.EVALUATIONS].where(~runs[columns.CHECKED]))
    panel = evaluation.panel(evaluation.distance)
    panel = panel.without(set(panel.methods) - set(runs["method"][budgeted.notna()].unique()))
    if panel.runs.empty:
        return None
    progress = progress_of(runs, trace_points(evaluation.results), by_evaluations=True)
    return RunningTimes(panel, progress, runs[columns.PLAIN].to_numpy())
