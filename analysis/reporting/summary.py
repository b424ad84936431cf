"""The table by method."""

from typing import Any

import numpy as np
import pandas as pd

from frpexp.analysis.options import checked_options
from frpexp.analysis.reading.sources import Sources
from frpexp.analysis.reading.statuses import FAILED, PROVED
from frpexp.analysis.rendering.elements import Best, Table
from frpexp.analysis.statistics.evaluation import Evaluation
from frpexp.analysis.statistics.metrics import GAP, Metric
from frpexp.analysis.statistics.panel import Panel
from frpexp.core.tolerances import TOLERANCE

_COUNTS = {
    "method": "Method",
    "runs": "Runs",
    "proved": "Proved",
    "with_point": "With a point",
    "failed": "Failed",
}
_MEANS = {"rank": "Mean rank", "at_best": "At best (%)"}


def summary(sources: Sources, **options: Any) -> pd.DataFrame:
    """A row a method, the best first: counts of its runs, its mean rank, mean metric and mean runtime."""
    return summary_of(Evaluation(sources, checked_options(options)))


def summary_of(evaluation: Evaluation) -> pd.DataFrame:
    """The counts are over all runs; the means are over the common instances, if there are any."""
    runs, metric = evaluation.runs, evaluation.metric
    status = runs["status"]
    point = runs["objective"] if "objective" in runs else metric.values(runs)
    counts = {"proved": status.isin(PROVED), "with_point": np.isfinite(point), "failed": status.isin(FAILED)}
    table = pd.DataFrame({"runs": 1, **counts}).groupby(runs["method"]).sum().reindex(evaluation.ordered)
    panel = evaluation.panel(metric)
    scores = evaluation.scores(metric)
    table["rank"] = _by_method(scores.ranks, panel) if scores.values.size else np.nan
    if evaluation.common.runs.empty:
        own = runs["method"].isin(panel.methods) & (status != "unsupported")
        panel = Panel(runs[own & ~runs["instance"].isin(evaluation.without_optimum(metric))], panel.methods)
        scores = evaluation.scores_on(panel, metric)
    measured = scores.values if metric.values(panel.runs).notna().any() else scores.values * np.nan
    # A user's metric may be called as one of the columns here is.
    table[f"mean_{metric.name}" if metric.name in (*_COUNTS, "rank", "at_best") else metric.name] = (
        _by_method(measured, panel)
    )
    if GAP in runs:
        table["at_best"] = _by_method(panel.mean(Metric(GAP).values(panel.runs) <= TOLERANCE), panel)
    if "runtime" in runs and metric.name != "runtime":
        everyone = Panel(runs[(status != "unsupported") & runs["runtime"].notna()], evaluation.methods)
        if not evaluation.common.runs.empty:
            everyone = everyone.restricted(~everyone.runs["instance"].isin(evaluation.left_out))
        table["runtime"] = _by_method(everyone.mean(everyone.runs["runtime"]), everyone)
    table = table.rename_axis("method").reset_index()
    table.attrs["maximize"] = metric.maximize
    return table


def _by_method(matrix: np.ndarray, panel: Panel) -> pd.Series:
    return pd.DataFrame(matrix, columns=panel.methods).mean()


def summary_table(summary: pd.DataFrame, caption: str = "") -> Table:
    """What `summary` returned, with headings and units for readers."""
    shown = {"Method": summary["method"]}
    maximize = summary.attrs.get("maximize", False)
    best: dict[str, Best] = {}
    for name in summary.columns[len(_COUNTS) :]:
        metric = Metric(name)
        heading = _MEANS.get(name) or metric.mean_heading
        shown[heading] = summary[name] * (100 if name == "at_best" else metric.factor)
        # The shortest runtime is no merit: it may only have given up first.
        if name in ("rank", "at_best") or name == summary.columns[len(_COUNTS) + 1]:
            best[heading] = "max" if name == "at_best" or (maximize and name != "rank") else "min"
    # The counts come last, where a narrow screen hides the least.
    telling = {
        "proved": summary["proved"].any(),
        "with_point": (summary["with_point"] < summary["runs"]).any(),
    }
    shown |= {heading: summary[name] for name, heading in _COUNTS.items() if telling.get(name, True)}
    compared = summary["rank"].notna().any()  # Else the means are over different instances.
    formats = {_MEANS["rank"]: ".2f", _MEANS["at_best"]: ".1f"}
    return Table("summary", caption, pd.DataFrame(shown), formats, best if compared else {})
