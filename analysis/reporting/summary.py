"""The table by method."""

from typing import Any

import numpy as np
import pandas as pd

from frpexp.analysis.reading import columns
from frpexp.analysis.reading.sources import Sources
from frpexp.analysis.rendering.elements import Best, Table
from frpexp.analysis.statistics.evaluation import Evaluation, evaluate
from frpexp.analysis.statistics.metrics import GAP, Metric
from frpexp.analysis.statistics.panel import Panel
from frpexp.core.statuses import FAILED, PROVED, UNSUPPORTED
from frpexp.core.tolerances import equal_unitless

_COUNTS = {
    "method": "Method",
    "runs": "Runs",
    "proved": "Proved",
    "with_point": "With a point",
    "failed": "Failed",
}


def summary(sources: Sources, **options: Any) -> pd.DataFrame:
    """The report's table by method. Nothing is written.

    Args:
        sources: A result folder, a CSV or .xlsx file, a DataFrame (long or wide), or a list of these.
        **options: The flags of `frpexp report`, such as `metric` or `maximize`.

    Returns:
        A row a method, the best first: counts of its runs (`runs`, `proved`, `with_point`, `failed`), its
        mean `rank`, and the mean of the metric under the metric's name. Where the runs allow, also the means
        of `gap_to_best` and `runtime`, and the share of runs `at_best`. Shares are fractions.

    Raises:
        InputError: If a source cannot be read, or an option is unknown or out of range.

    Example:
        >>> costs = pd.DataFrame({"BKS": [100, 200], "tabu": [100, 210], "greedy": [150, 300]})
        >>> summary(costs).set_index("method")["deviation"].to_dict()
        {'tabu': 0.025, 'greedy': 0.5}
    """
    return summary_of(evaluate(sources, options))


def summary_of(evaluation: Evaluation) -> pd.DataFrame:
    """The counts are over all runs; the means are over the common instances, if there are any."""
    runs, metric = evaluation.runs, evaluation.metric
    status = runs["status"]
    point = (evaluation.distance if "objective" in runs and evaluation.distance else metric).values(runs)
    counts = {"proved": status.isin(PROVED), "with_point": point.notna(), "failed": status.isin(FAILED)}
    table = pd.DataFrame({"runs": 1, **counts}).groupby(runs["method"]).sum().reindex(evaluation.ordered)
    panel, scores = evaluation.panel(metric), evaluation.scores(metric)
    table["rank"] = _by_method(scores.ranks, panel) if scores.values.size else np.nan
    if evaluation.common.runs.empty:
        own = runs["method"].isin(panel.methods) & (status != UNSUPPORTED)
        panel = Panel(runs[own & ~runs["instance"].isin(evaluation.without_optimum(metric))], panel.methods)
    # A user's metric may be called as one of the columns here is.
    name = f"mean_{metric.name}" if metric.name in (*_COUNTS, "rank", "at_best") else metric.name
    table[name] = _mean(evaluation, panel, metric)
    if GAP.name in runs:
        if metric.kind in ("deviation", "difference"):
            table[GAP.name] = _mean(evaluation, panel, GAP)
        hits = panel.runs[columns.HIT] if columns.HIT in runs else equal_unitless(GAP.values(panel.runs), 0.0)
        table["at_best"] = _by_method(panel.mean(hits), panel)
    if "runtime" in runs and metric.name != "runtime":
        everyone = Panel(runs[(status != UNSUPPORTED) & runs["runtime"].notna()], evaluation.methods)
        if not evaluation.common.runs.empty:
            everyone = everyone.restricted(~everyone.runs["instance"].isin(evaluation.left_out))
        table["runtime"] = _by_method(everyone.mean(everyone.runs["runtime"]), everyone)
    table = table.rename_axis("method").reset_index()
    table.attrs |= {"maximize": metric.maximize, "metric": metric.name, "kind": metric.kind}
    return table


def _mean(evaluation: Evaluation, panel: Panel, metric: Metric) -> pd.Series:
    panel = evaluation.averaged(panel, metric)
    values = evaluation.scores_on(panel, metric).values
    return _by_method(values if metric.values(panel.runs).notna().any() else values * np.nan, panel)


def _by_method(matrix: np.ndarray, panel: Panel) -> pd.Series:
    return pd.DataFrame(matrix, columns=panel.methods).mean()


def summary_table(summary: pd.DataFrame, caption: str = "") -> Table:
    """What `summary` returned, with headings and units for readers."""
    metric = Metric(*(summary.attrs[key] for key in ("metric", "kind", "maximize")))
    means = summary.iloc[:, len(_COUNTS) + 1] * metric.factor
    shown = {"Method": summary["method"], "Mean rank": summary["rank"], metric.mean_heading: means}
    best: dict[str, Best] = {"Mean rank": "min", metric.mean_heading: "max" if metric.maximize else "min"}
    if "at_best" in summary:
        shown["At best (%)"], best["At best (%)"] = 100 * summary["at_best"], "max"
    # The shortest runtime is no merit, and never bold: a method may only have given up first.
    if "runtime" in summary and metric.title not in ("runtime", "time"):
        shown["Mean runtime (s)"] = summary["runtime"]
    # The counts come last, where a narrow screen hides the least.
    telling = {
        "proved": summary["proved"].any(),
        "with_point": (summary["with_point"] < summary["runs"]).any(),
    }
    shown |= {heading: summary[name] for name, heading in _COUNTS.items() if telling.get(name, True)}
    compared = summary["rank"].notna().any()  # Else the means are over different instances.
    formats = {"Mean rank": ".2f", "At best (%)": ".1f"}
    if metric.is_time:
        formats[metric.mean_heading] = ",.2f" if means.min() >= 1 else ",.3f"
    return Table("summary", caption, pd.DataFrame(shown), formats, best if compared else {})
