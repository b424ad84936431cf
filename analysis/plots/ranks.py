"""The critical-difference diagram and the pairwise matrix."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from frpexp.analysis.plots.canvas import LETTER, ROW, WIDTH, new_figure, row_figure, shortened
from frpexp.analysis.plots.palette import Palette
from frpexp.analysis.statistics.comparison import Comparison

MOST_NUMBERS = 10
"""Up to this many methods, the cells of the matrix have room for numbers."""


def critical_difference(comparison: Comparison, methods: Sequence[str], palette: Palette) -> Figure:
    """Mean ranks, with bars that join methods which the test did not tell apart.

    Demšar's layout has room for few, short names; beyond that each method gets a row.
    """
    groups = [[method for method in group if method in methods] for group in comparison.groups()]
    groups = [group for group in groups if len(group) > 1]
    if len(methods) <= 10 and max(map(len, methods)) <= 18 and comparison.control is None:
        return _on_a_line(comparison, groups, palette)
    return _in_rows(comparison, methods, groups, palette)


def _on_a_line(comparison: Comparison, groups: list[list[str]], palette: Palette) -> Figure:
    ranks, k = comparison.ranks, len(comparison.ranks)
    half = math.ceil(k / 2)
    top = 0.7 + 0.5 * (len(groups) + (comparison.critical_difference is not None))
    figure, axes = new_figure(0.55 + ROW * (top + half))
    margin = 0.04 * (k - 1)
    for place, (method, rank) in enumerate(ranks.items()):
        left = place < half
        end, depth = (1 - margin, top + place) if left else (k + margin, top + k - 1 - place)
        style = palette.line(method, linestyle="-", linewidth=1.0, markevery=[0], zorder=3)
        axes.plot([rank, rank, end], [0, depth, depth], clip_on=False, **style)
        axes.annotate(
            f"{shortened(method)} ({rank:.2f})",
            (end, depth),
            (-3 if left else 3, 0),
            textcoords="offset points",
            ha="right" if left else "left",
            va="center",
            annotation_clip=False,
        )
    for level, group in enumerate(groups):
        ends = [ranks[group[0]] - margin / 2, ranks[group[-1]] + margin / 2]
        axes.plot(ends, [0.6 + level / 2] * 2, "k", lw=2.6, solid_capstyle="butt", clip_on=False, zorder=4)
    axes.set(xlim=(1, k), ylim=(top + half - 0.4, 0), xticks=range(1, k + 1), yticks=[])
    axes.set_xlabel(_rank_label(comparison))
    axes.xaxis.set_label_position("top")
    axes.xaxis.tick_top()
    axes.spines[["left", "bottom"]].set_visible(False)
    axes.spines["top"].set_visible(True)
    axes.grid(False)
    _ruler(axes, comparison, top + half + 0.2)
    return figure


def _in_rows(
    comparison: Comparison, methods: Sequence[str], groups: list[list[str]], palette: Palette
) -> Figure:
    figure, axes = row_figure(methods)
    ranks = [comparison.ranks[method] for method in methods]
    k = len(comparison.ranks)
    last = k if k == len(methods) else min(k, math.ceil(max(ranks)) + 1)
    axes.grid(True, axis="y")
    axes.scatter(ranks, range(len(methods)), 26, [palette.colour(method) for method in methods], zorder=3)
    # The bars stand side by side to the right of the worst rank.
    step = (last - 1) * min(0.05, 0.6 / max(len(groups), 1))
    for level, group in enumerate(groups, 1):
        rows = [methods.index(method) for method in group]
        x = last + step * (level + 0.5)
        if comparison.control is None:
            axes.plot([x, x], [rows[0] - 0.25, rows[-1] + 0.25], "k", lw=2, solid_capstyle="butt")
        else:
            axes.plot([x] * len(rows), rows, "ks-", lw=0.8)
    ticks = MaxNLocator(6, steps=[1, 2, 5, 10], integer=True).tick_values(1, last)
    axes.set_xticks([1, *(tick for tick in ticks if 1 + last / 15 < tick <= last)])
    axes.set_xlim(1 - 0.04 * (last - 1), last + step * (len(groups) + 1))
    axes.spines["bottom"].set_bounds(1, last)
    axes.spines["left"].set_visible(False)
    axes.set_xlabel(_rank_label(comparison))
    _ruler(axes, comparison, len(methods) + 0.2)
    return figure


def _rank_label(comparison: Comparison) -> str:
    critical = comparison.critical_difference
    return "Mean rank (1 is the best)" + ("" if critical is None else f"; CD = {critical:.2f}")


def _ruler(axes: Axes, comparison: Comparison, depth: float) -> None:
    """Nemenyi's critical difference drawn to scale, where it fits on the axis."""
    critical = comparison.critical_difference
    if critical is not None and 1 + critical <= axes.get_xlim()[1]:
        axes.plot([1, 1 + critical], [depth, depth], "k|-", lw=0.9, ms=6, clip_on=False)
        axes.text(1 + critical / 2, depth, "CD", ha="center", va="center", backgroundcolor="white")
        axes.set_ylim(depth + 0.7, axes.get_ylim()[1])
        axes.figure.set_figheight(axes.figure.get_figheight() + 1.3 * ROW)  # type: ignore[union-attr]


def pairwise_matrix(pairs: pd.DataFrame, methods: Sequence[str]) -> Figure:
    """The effect size of each row's method against each column's, with the significant ones marked."""
    k, places = len(methods), pd.Index(methods)
    pairs = pairs[pairs["a"].isin(methods) & pairs["b"].isin(methods)]
    a, b = places.get_indexer(pairs["a"]), places.get_indexer(pairs["b"])
    effects, marked = np.full((k, k), np.nan), np.zeros((k, k), dtype=bool)
    effects[a, b], effects[b, a] = pairs["effect"], -pairs["effect"]
    marked[a, b] = marked[b, a] = pairs["significant"]
    named = k <= MOST_NUMBERS and max(map(len, methods)) * k <= 44
    names = [
        shortened(method) if named else f"{shortened(method)}  {n}" for n, method in enumerate(methods, 1)
    ]
    beside = LETTER * max(map(len, names))
    small = k <= MOST_NUMBERS
    width = max(WIDTH, beside + (0.2 + 0.48 * k if small else min(0.11 * k + 1, 5)))
    figure, axes = new_figure(0.5 + 0.33 * k if small else 1.1 + 0.16 * k, width)
    edges = np.arange(k + 1) - 0.5
    mesh = axes.pcolormesh(
        edges, edges, effects, cmap="PuOr", vmin=-1.25, vmax=1.25, edgecolor="white", lw=0.4
    )
    columns = range(k) if k <= 20 else [0, *range(4, k, 5)]
    axes.set_xticks(columns, names if named else [str(column + 1) for column in columns])
    axes.set_yticks(range(k), names)
    axes.set(ylim=(k - 0.5, -0.5), facecolor="#d9d9d9")
    axes.tick_params(length=0, labeltop=True, labelbottom=False)
    axes.spines[:].set_visible(False)
    axes.grid(False)
    inks = np.where(np.abs(effects) > 0.75, "white", "black")
    if small:
        for row, column in np.argwhere(~np.isnan(effects)):
            text = f"{effects[row, column] + 0:+.2f}".replace("-", "−").replace("+0.00", "0")
            star = "*" if marked[row, column] else ""
            axes.text(column, row, text + star, ha="center", va="center", color=inks[row, column], size=9.5)
        axes.set_xlabel("Effect size: positive where the row beats the column")
    else:
        dot_rows, dot_columns = np.nonzero(marked)
        axes.scatter(dot_columns, dot_rows, 5, list(inks[marked]), linewidths=0)
        bar = figure.colorbar(mesh, location="bottom", aspect=40, pad=0.01, ticks=[-1, -0.5, 0, 0.5, 1])
        bar.ax.set(xlim=(-1, 1), xlabel="Effect size: positive where the row beats the column")
    return figure
