"""Performance profiles, after Dolan and Moré, Mathematical Programming 91 (2002)."""

import numpy as np
import pandas as pd

from frpexp.analysis.plots.curves import cumulative
from frpexp.analysis.rendering.elements import Figure
from frpexp.analysis.reporting.sections import shared
from frpexp.analysis.statistics.evaluation import Evaluation
from frpexp.analysis.statistics.inference import Floats
from frpexp.analysis.statistics.judging import SHORTEST_TIME
from frpexp.analysis.statistics.metrics import Metric
from frpexp.analysis.statistics.panel import Panel


def profile_figure(evaluation: Evaluation, metric: Metric, name: str) -> Figure:
    """The profile of a metric that is positive, and the better the smaller."""
    panel = evaluation.panel(metric)
    costs = metric.values(panel.runs).to_numpy()
    ratios, weights = _ratios(panel, np.maximum(costs, SHORTEST_TIME) if metric.is_time else costs)
    samples = {
        method: (ratios[:, panel.methods.index(method)], weights)
        for method in shared.lines_of(evaluation, panel.methods)
    }
    labels = f"Performance ratio τ ({metric.title})", "Instances within τ (%)"
    caption = (
        f"Dolan–Moré profile of {metric.title}: the share of instances on which a method is within a factor "
        "τ of the best, averaged over any seeds. Higher is better. At τ = 1 a curve shows how often the "
        "method is the best, and at the right how often it succeeds at all."
    )
    return Figure(name, caption, cumulative(samples, labels, shared.palette(evaluation), ratios=True))


def _ratios(panel: Panel, costs: Floats) -> tuple[Floats, Floats]:
    """Each method's cost over the best, a row for each race, and the races' weights.

    An instance is raced once a seed, and a method with fewer runs enters them in turn. Taking the best or
    the median of its seeds instead would hide a randomised method's failures.
    """
    instance, _ = pd.factorize(panel.runs["instance"])
    k = len(panel.methods)
    cell = instance * k + panel.columns
    counts = np.bincount(cell).reshape(-1, k)
    starts = np.cumsum(counts).reshape(-1, k) - counts
    races = counts.max(axis=1)
    rows = np.repeat(np.arange(len(races)), races)
    turn = np.arange(len(rows)) - (np.cumsum(races) - races)[rows]
    entered = costs[np.argsort(cell, kind="stable")][starts[rows] + turn[:, None] % counts[rows]]
    unit = panel.rows[np.unique(instance, return_index=True)[1]]
    weights = 1 / (races * np.bincount(unit)[unit])
    return entered / np.fmin.reduce(entered, axis=1, keepdims=True), weights[rows]
