"""Figures with a row for each method."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from frpexp.analysis.plots.canvas import add_legend, row_figure, value_axis
from frpexp.analysis.plots.palette import Palette
from frpexp.analysis.statistics.inference import Floats
from frpexp.core import statuses

MOST_POINTS = 60
"""Up to this many instances, each is a point beside its box."""

# Greys, and one red for all that failed, told apart by hatches: the colours belong to the methods.
_RED = "#f5b5b0"
_FILLS = {
    statuses.OPTIMAL: ("#2f2f2f", ""),
    statuses.SOLVED: ("#2f2f2f", ".."),
    statuses.INFEASIBLE: ("#6b6b6b", "||||"),
    statuses.UNBOUNDED: ("#6b6b6b", "++++"),
    statuses.FEASIBLE: ("#b9b9b9", ""),
    statuses.RELAXED: ("#e6e6e6", ""),
    statuses.UNSUPPORTED: ("white", ""),
    statuses.NO_SOLUTION: (_RED, "...."),
    statuses.TIMEOUT: (_RED, "/////"),
    statuses.OUT_OF_MEMORY: (_RED, "\\\\\\\\\\"),
    statuses.INVALID: (_RED, "ooo"),
    statuses.ERROR: (_RED, "xxxxx"),
}


def status_bars(counts: pd.DataFrame) -> Figure:
    """Each method's runs, divided by status; `counts` has a row a method and a column a status."""
    figure, axes = row_figure(list(counts.index))
    shares = 100 * counts.div(counts.sum(axis=1), axis=0)
    lefts = shares.cumsum(axis=1) - shares
    handles = []
    for status in shares:
        colour, hatch = _FILLS.get(status, ("#e6e6e6", "----"))
        style = {"facecolor": colour, "hatch": hatch, "edgecolor": "#2f2f2f", "linewidth": 0.5}
        rows = np.flatnonzero(shares[status])
        axes.barh(rows, shares[status].iloc[rows], 0.66, lefts[status].iloc[rows], **style)  # type: ignore[arg-type]
        handles.append(Patch(label=status, **style))  # type: ignore[arg-type]
    axes.set(xlim=(0, 100.3), xlabel="Share of the method's runs (%)")
    add_legend(figure, handles)
    return figure


def boxes(methods: Sequence[str], values: Floats, failed: Floats, label: str, palette: Palette) -> Figure:
    """Quartiles and range of each column of `values`, with a cross for each instance where a run failed."""
    figure, axes = row_figure(methods)
    rows = np.arange(len(methods))
    colours = np.array([palette.colour(method) for method in methods])
    low, first, median, third, high = np.quantile(values, [0, 0.25, 0.5, 0.75, 1], axis=0)
    axes.hlines(np.tile(rows, 2), np.r_[low, third], np.r_[first, high], list(colours), linewidth=0.9)
    axes.use_sticky_edges = False
    axes.barh(rows, third - first, 0.62, first, color=[f"{c}55" for c in colours], edgecolor=colours, lw=0.8)
    axes.vlines(median, rows - 0.36, rows + 0.36, "black", linewidth=1.6, zorder=4)
    heights = rows + np.random.default_rng(0).uniform(-0.2, 0.2, (len(values), 1))
    lost = failed > 0
    if len(values) <= MOST_POINTS:
        shades = np.broadcast_to(colours, values.shape)[~lost]
        axes.scatter(values[~lost], heights[~lost], 6, list(shades), linewidths=0, zorder=3)
    handles: list[Artist] = []
    if lost.any():
        where = np.unique(np.c_[values[lost], np.nonzero(lost)[1]], axis=0)
        where = where[:: 1 + len(where) // 2000]
        handles += axes.plot(
            *where.T, "x", color="black", mew=0.8, zorder=5, label="an instance with a failed run"
        )
    axes.set_xlabel(label)
    value_axis(axes.xaxis, values)
    add_legend(figure, handles)
    return figure
