"""What papers print of a method's seeds on an instance: best, mean, standard deviation, hits and time."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from frpexp.analysis.reading import columns
from frpexp.analysis.reading.best_known import signs
from frpexp.analysis.statistics.evaluation import Evaluation
from frpexp.analysis.statistics.inference import Floats
from frpexp.analysis.statistics.metrics import Metric
from frpexp.analysis.statistics.panel import Panel
from frpexp.analysis.statistics.scores import tie_tolerance
from frpexp.core import statuses


@dataclass(frozen=True)
class SeedFigures:
    """Matrices with a row for each of `panel.units` and a column a method, NaN where it has not run.

    `figures` has `best`, `mean`, `median`, `std`, `hits`, `time`, `runs` and `failed`. The first four are of
    `basis`, with a stand-in for each run without a result. `sign` is +1 on the rows where larger is better.
    """

    panel: Panel
    basis: Metric
    figures: dict[str, Floats]
    sign: Floats
    time_to_best: bool
    """Whether `time` is the time to the best point, or else the whole runtime."""


def seed_figures(evaluation: Evaluation) -> SeedFigures:
    """The figures of the ranked and the quoted methods on every instance."""
    basis, runs = evaluation.metric, evaluation.runs
    # Papers print the objective itself, from which every measure of quality follows.
    if basis.is_quality and columns.DEVIATION in runs:
        basis = Metric("objective", "objective")
    methods = [m for m in evaluation.ordered if m not in evaluation.unranked or m in evaluation.quoted]
    runs = runs[runs["method"].isin(methods) & (runs["status"] != statuses.UNSUPPORTED)]
    panel, judged = Panel(runs, methods, "instance"), evaluation.judged(basis).loc[runs.index]
    sign = (
        signs(runs) if basis.kind == "objective" else pd.Series(1.0 if basis.maximize else -1.0, runs.index)
    )
    times, to_best = _times(evaluation, runs)
    hits = runs[columns.HIT] if basis.kind == "objective" else _hits(judged, panel, basis)
    values = judged["value"].groupby(panel.cells)
    figures = {
        "best": (sign * judged["value"]).groupby(panel.cells).max() * sign.groupby(panel.cells).first(),
        "mean": values.mean(),
        "median": values.median(),
        "std": values.std(),
        "hits": hits.groupby(panel.cells).sum().astype(float),
        "time": times.mask(judged["failed"]).groupby(panel.cells).mean(),
        "runs": values.size(),
        "failed": judged["failed"].groupby(panel.cells).sum(),
    }
    # A row that sums up several runs, as in a paper's table, brings figures of its own.
    stated = runs.reindex(columns=[columns.stated(name) for name in ("best", "mean", "std", "hits", "time")])
    stated = stated.astype(float).groupby(panel.cells).mean()
    if evaluation.metric.is_quality or not evaluation.quoted:
        summed = stated.iloc[:, :4].notna().any(axis=1) & (figures["runs"] == 1)
        for name in ("best", "mean", "std", "hits"):
            own = figures[name].mask(summed) if name in ("std", "hits") else figures[name]
            figures[name] = stated[columns.stated(name)].where(summed).fillna(own)
        figures["runs"] = figures["runs"].mask(summed & stated.iloc[:, :4].notna().sum(axis=1).gt(1))
    figures["time"] = figures["time"].fillna(stated[columns.stated("time")])
    cells = range(len(panel.units) * len(methods))
    matrices = {
        name: each.reindex(cells).to_numpy(float).reshape(-1, len(methods)) for name, each in figures.items()
    }
    return SeedFigures(panel, basis, matrices, sign.groupby(panel.rows).first().to_numpy(), to_best)


def _times(evaluation: Evaluation, runs: pd.DataFrame) -> tuple[pd.Series, bool]:
    """When each run found its best point. Where neither a column nor a trace says so, its runtime."""
    missing = pd.Series(np.nan, runs.index)
    times = runs.get(columns.TIME_TO_BEST, missing)
    if times.notna().any():
        return times, True
    if "runtime" in runs and columns.DEVIATION in runs and evaluation.progress.traced:
        reached = evaluation.progress.effort_to(evaluation.runs[columns.DEVIATION].to_numpy())
        return pd.Series(reached, evaluation.runs.index)[runs.index], True
    return (missing if evaluation.metric.is_time else runs.get("runtime", missing)), False


def _hits(judged: pd.DataFrame, panel: Panel, basis: Metric) -> pd.Series:
    """The runs at a gap of 0, or else at the best value that any run has on the instance."""
    costs = judged["cost"].mask(judged["failed"])
    best = (
        costs * 0 if basis.is_distance and not basis.maximize else costs.groupby(panel.rows).transform("min")
    )
    return costs - best <= tie_tolerance(costs, best, judged["slack"], judged["whole"], judged["allowed"])
