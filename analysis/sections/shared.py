"""What several sections have in common."""

from collections.abc import Sequence

import matplotlib.figure
import numpy as np
import pandas as pd

from frpexp.analysis.cells import common_format
from frpexp.analysis.comparison import Comparison
from frpexp.analysis.evaluation import Evaluation
from frpexp.analysis.metrics import Metric
from frpexp.analysis.panel import Panel
from frpexp.analysis.pieces import Figure, Table
from frpexp.analysis.plots.curves import cumulative
from frpexp.analysis.plots.palette import Palette, palette_of
from frpexp.analysis.scores import SHORTEST_TIME
from frpexp.analysis.wording import percent

MOST_ROWS = 60
"""The number of methods that a figure shows; the tables have them all."""


def palette(evaluation: Evaluation) -> Palette:
    """The report's colours."""
    return palette_of(evaluation.results, evaluation.ordered)


def drawn(best_first: Sequence[str]) -> list[str]:
    """The methods that a figure has room for."""
    return list(best_first[:MOST_ROWS])


def drawn_note(methods: Sequence[str]) -> str:
    """The end of a caption, if some methods are not drawn."""
    return f" The best {MOST_ROWS} of {len(methods):,} methods are shown." * (len(methods) > MOST_ROWS)


def scale_note(drawing: matplotlib.figure.Figure) -> str:
    """The end of a caption, if an axis is not what a reader would take it for."""
    scales = {scale for axes in drawing.axes for scale in (axes.get_xscale(), axes.get_yscale())}
    return " The scale is logarithmic, but linear from zero to its first tick." * ("symlog" in scales)


def lines_of(evaluation: Evaluation, methods: Sequence[str]) -> list[str]:
    """Those of `methods` that get a line, in the order of the summary."""
    shown = {*drawn(evaluation.ordered), *palette(evaluation).featured} & set(methods)
    return [method for method in evaluation.ordered if method in shown]


def failure_note(evaluation: Evaluation) -> str:
    """How failed runs enter the report's metric, if there are any."""
    metric = evaluation.metric
    if not evaluation.scores(metric).failed.any():
        return ""
    stand_in = metric.stand_in(evaluation.runs)
    worth = "its time limit" if isinstance(stand_in, pd.Series) else metric.shown(stand_in)
    return f"A run without a result ranks below every run with one, and counts as {worth} in a mean."


def pairs_table(comparison: Comparison, metric: Metric, name: str, folded: bool) -> Table:
    """Each tested pair, with its counts, effect size and interval."""
    pairs = comparison.pairs
    ratio = "ratio" in pairs
    factor = 1.0 if ratio else metric.factor
    size = "A / B" if ratio else metric.heading("A − B")
    statistic = "T" if comparison.test == "wilcoxon" else "z"
    frame = pd.DataFrame(
        {
            "A": pairs["a"],
            "B": pairs["b"],
            **{title.capitalize(): pairs[title] for title in ("wins", "ties", "losses")},
            size: pairs["ratio" if ratio else "difference"] * factor,
            "Low": pairs["low"] * factor,
            "High": pairs["high"] * factor,
            "Effect": pairs["effect"],
            statistic: pairs["statistic"],
            "p": pairs["p"],
            "Adjusted p": pairs["p_adjusted"],
            "Significant": pairs["significant"],
        }
    )
    mean = "the geometric mean ratio of the times" if ratio else "the mean difference"
    caption = (
        f"Pairs compared on {metric.title}: the instances on which A wins, ties and loses; {mean}, with the "
        f"ends of its {percent(1 - comparison.alpha)} bootstrap interval; and the test."
    )
    common = common_format(frame[[size, "Low", "High"]].to_numpy().ravel())
    formats = {"Effect": ".2f", "p": "p", "Adjusted p": "p", statistic: ",.1f" if statistic == "T" else ".2f"}
    return Table(name, caption, frame, formats | dict.fromkeys((size, "Low", "High"), common), folded=folded)


def profile_figure(evaluation: Evaluation, metric: Metric, panel: Panel, name: str) -> Figure:
    """Dolan and Moré's performance profile, of a metric that is positive and the better the smaller."""
    costs = metric.values(panel.runs).fillna(np.inf)
    if metric.is_time:
        costs = costs.clip(lower=SHORTEST_TIME)
    cells = [panel.runs["instance"], panel.runs["method"]]
    # The lower median is a run's own value, so it is infinite only if most seeds failed.
    medians = costs.clip(upper=np.finfo(float).max).groupby(cells).quantile(0.5, interpolation="lower")
    medians = medians.unstack().replace(np.finfo(float).max, np.nan)
    ratios = medians.div(medians.min(axis=1), axis=0)
    units = panel.runs.groupby("instance")["base_instance"].first()[ratios.index]
    weights = 1 / units.map(units.value_counts()).to_numpy(dtype=float)
    samples = {method: (ratios[method].to_numpy(), weights) for method in lines_of(evaluation, panel.methods)}
    labels = f"Performance ratio τ ({metric.title})", "Instances within τ (%)"
    caption = (
        f"Dolan–Moré profile of {metric.title}: the share of instances on which a method, by the median of "
        "its seeds, is within a factor τ of the best. Higher is better. At τ = 1 a curve shows how often the "
        "method is the best, and at the right how often it succeeds at all."
    )
    return Figure(name, caption, cumulative(samples, labels, palette(evaluation), ratios=True))
