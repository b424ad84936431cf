"""Figures with a line for each method."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from frpexp.analysis.plots.canvas import add_legend, log_axis, new_figure, new_panels, shortened, value_axis
from frpexp.analysis.plots.palette import GREY, Palette
from frpexp.analysis.statistics.inference import Floats

MOST_BANDS = 4
"""More bands than this blend into one."""

_MOST_STEPS = 400


def cumulative(
    samples: Mapping[str, tuple[Floats, Floats]], labels: tuple[str, str], palette: Palette, ratios: bool
) -> Figure:
    """For each method's values and weights, the share at or below each x. What is NaN is never reached."""
    figure, axes = new_figure(2.7)
    reached = np.concatenate([values[np.isfinite(values)] for values, _ in samples.values()])
    start = 1.0 if ratios or not len(reached) else reached.min() / 1.5
    end = max(reached.max(initial=start), 2 * start)
    end *= (end / start) ** 0.06
    lines = []
    for place, (method, (values, weights)) in enumerate(samples.items()):
        order = np.argsort(values)[: np.isfinite(values).sum()]
        x, y = np.r_[start, values[order]], np.r_[0, 100 * np.cumsum(weights[order]) / weights.sum()]
        kept = np.flatnonzero(np.r_[np.diff(x) > 0, True])
        kept = kept[np.unique(np.linspace(0, len(kept) - 1, _MOST_STEPS).round().astype(int))]
        x, y = np.r_[x[kept], end], np.r_[y[kept], y[-1]]
        axes.plot(x, y, drawstyle="steps-post", **palette.line(method, marker=""))
        # Markers at staggered places show lines that lie on top of each other.
        marks = start * (end / start) ** ((np.arange(4) + (place % 8 + 0.5) / 8) / 4)
        axes.plot(marks, y[np.searchsorted(x, marks, "right") - 1], **palette.line(method, linestyle=""))
        lines.append(Line2D([], [], **palette.line(method)))
    axes.set(xlim=(start, end), ylim=(-3, 103), xlabel=labels[0], ylabel=labels[1])
    log_axis(axes.xaxis, 2 if ratios and end < 300 else 10)
    if ratios and end < 6:
        axes.set_xticks([tick for tick in (1, 1.2, 1.5, 2, 3, 4, 5) if tick <= end])
    method_legend(figure, lines, palette)
    return figure


def convergence(
    times: Floats, quartiles: Mapping[str, Floats], labels: tuple[str, str], palette: Palette
) -> Figure:
    """Each method's median over time or evaluations, in a band between its first and third quartile."""
    figure, axes = new_figure(3.0)
    lines = []
    for place, (method, (low, median, high)) in enumerate(quartiles.items()):
        markers = (1 + 2 * (place % 8), 16)
        lines += axes.plot(times, median, drawstyle="steps-post", markevery=markers, **palette.line(method))
        if place < MOST_BANDS:
            axes.fill_between(times, low, high, step="post", color=palette.colour(method), alpha=0.16, lw=0)
    axes.set(xlim=(times[0], times[-1]), xlabel=labels[0], ylabel=labels[1])
    log_axis(axes.xaxis)
    value_axis(axes.yaxis, list(quartiles.values()))
    method_legend(figure, lines, palette)
    return figure


def scaling(points: pd.DataFrame, label: str, palette: Palette) -> Figure:
    """Runtime against size, a panel a `family`, from `method`, `size`, `low`, `median`, `high`, `stopped`."""
    families = points.groupby("family", sort=False)
    figure, panels = new_panels(len(families), 2, 2.9 if len(families) <= 2 else 2.3, sharey=True)
    lines = {}
    for axes, (family, rows) in zip(panels, families, strict=True):
        for method, own in rows.groupby("method", sort=False):
            (lines[method],) = axes.plot(own["size"], own["median"], **palette.line(method))
            if method in palette.featured:
                axes.vlines(own["size"], own["low"], own["high"], palette.colour(method), linewidth=0.9)
                hollow = palette.line(method, linestyle="", mfc="white", ms=6)
                axes.plot(own["size"][own["stopped"]], own["median"][own["stopped"]], **hollow)
        axes.set(xlabel=label, title=shortened(family, 36))
        _size_axis(axes, np.unique(rows["size"]), most_ticks=9 if len(panels) == 1 else 5)
    log_axis(panels[0].yaxis)
    for axes in panels[::2]:
        axes.set_ylabel("Runtime (s)")
    method_legend(figure, list(lines.values()), palette)
    return figure


def _size_axis(axes: Axes, sizes: Floats, most_ticks: int) -> None:
    """Logarithmic, with a tick at each of the sizes that there is room for."""
    log_axis(axes.xaxis)
    ticks = [sizes[0]]
    for size in sizes[1:]:
        if np.log(size / ticks[-1]) >= np.log(sizes[-1] / sizes[0]) / most_ticks:
            ticks.append(size)
    axes.set_xticks(ticks)


def method_legend(figure: Figure, lines: Sequence[Line2D], palette: Palette) -> None:
    """A legend of the featured methods, and one entry for all the grey ones."""
    handles = [line for line in lines if line.get_label() in palette.featured]
    if others := len(lines) - len(handles):
        label = f"{others} other method{'s' * (others > 1)}"
        handles.append(Line2D([], [], color=GREY, linewidth=0.5, label=label))
    add_legend(figure, handles)
