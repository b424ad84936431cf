"""A Pareto front as a table and a plot on disk."""

from __future__ import annotations

from itertools import combinations
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from frpexp.analysis.plots.canvas import new_figure, new_panels, rendered, report_style, shortened
from frpexp.analysis.plots.palette import COLOURS
from frpexp.analysis.rendering.exports import as_csv
from frpexp.core.errors import InputError

if TYPE_CHECKING:
    from frpexp.pareto import Front


def write_front(front: Front, folder: str | Path) -> list[Path]:
    """Write front.csv, with the criteria and every variable, and the plot as front.png and front.pdf."""
    names = [*(objective.name for objective in front.problem.objectives), *front.problem.variables.names]
    numbers = np.reshape([[*point.criteria, *point.x] for point in front.points], (-1, len(names)))
    table = pd.DataFrame(numbers).convert_dtypes().set_axis(names, axis=1)
    contents = [as_csv(table).encode(errors="replace"), *_plot(front, numbers[:, : len(front.labels)])]
    paths = [Path(folder) / f"front.{ending}" for ending in ("csv", "png", "pdf")]
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
        for path, content in zip(paths, contents, strict=True):
            path.write_bytes(content)
    except OSError as error:
        raise InputError(f"{error.filename or folder}: cannot write the front: {error.strerror}") from None
    return paths


def _plot(front: Front, criteria: np.ndarray) -> tuple[bytes, bytes]:
    draw = {2: _staircase, 3: _three_views}.get(criteria.shape[1], _parallel_coordinates)
    with report_style():
        figure = draw(front, criteria)
        count = f"{len(criteria):,} point{'' if len(criteria) == 1 else 's'}"
        figure.suptitle(f"Pareto front: {count}, {front.status}", fontsize=10)
        return rendered(figure)


def _staircase(front: Front, criteria: np.ndarray) -> Figure:
    figure, axes = new_figure(height=3.8)
    # Only a complete front has steps: they bound all that its points dominate.
    if front.status == "exact":
        axes.step(*criteria.T, where="post", color=COLOURS[0], linewidth=0.5)
    axes.plot(*criteria.T, "o", color=COLOURS[0], markersize=4 if len(criteria) < 60 else 2.5)
    axes.set(xlabel=shortened(front.labels[0], 50), ylabel=shortened(front.labels[1], 50))
    return figure


def _three_views(front: Front, criteria: np.ndarray) -> Figure:
    """Each pair of criteria, coloured by the third, and all three in perspective."""
    figure, panels = new_panels(4, height=3.0, width=7.0)
    labels, size = [shortened(label, 34) for label in front.labels], 16 if len(criteria) < 200 else 5
    for axes, (across, up) in zip(panels, combinations(range(3), 2), strict=False):
        third = 3 - across - up
        shades = "viridis" if front.senses[third] == "max" else "viridis_r"
        dots = axes.scatter(criteria[:, across], criteria[:, up], size, criteria[:, third], cmap=shades, lw=0)
        axes.set(xlabel=labels[across], ylabel=labels[up])
        axes.locator_params(nbins=4)
        figure.colorbar(dots, ax=axes, label=labels[third])
    space: Any = figure.add_subplot(panels[3].get_subplotspec(), projection="3d")
    panels[3].remove()
    space.scatter(*criteria.T, s=size, color=COLOURS[0], lw=0)
    for name, label, sense in zip("xyz", labels, front.senses, strict=True):
        axis = getattr(space, f"{name}axis")
        axis.set_label_text(shortened(label, 22), fontsize=8)
        axis.labelpad = -3
        # The better end of each axis faces the viewer.
        axis.set_inverted(sense == "min")
    space.locator_params(nbins=3)
    space.tick_params(labelsize=7, pad=-2)
    space.view_init(25, 45)
    space.set_box_aspect(None, zoom=0.88)
    return figure


def _parallel_coordinates(front: Front, criteria: np.ndarray) -> Figure:
    """An axis for each criterion, with its best value at the top, and a line for each point."""
    count = criteria.shape[1]
    figure, axes = new_figure(height=4.0, width=max(5.5, 0.75 * count))
    is_max = np.array(front.senses) == "max"
    low, high = criteria.min(axis=0), criteria.max(axis=0)
    worst, best = np.where(is_max, low, high), np.where(is_max, high, low)
    heights = np.divide(criteria - worst, best - worst, out=np.ones_like(criteria), where=high > low)
    lines = [np.column_stack([np.arange(count), row]) for row in heights]
    opacity = min(max(8 / len(criteria) ** 0.6, 0.08), 1.0)
    axes.add_collection(LineCollection(lines, array=heights[:, 0], linewidth=0.8, alpha=opacity))
    for at in range(count):
        axes.plot([at, at], [0, 1], color="black", linewidth=0.6)
        axes.text(at, 1.02, f"{best[at]:.5g}", ha="center", va="bottom")
        axes.text(at, -0.02, f"{worst[at]:.5g}", ha="center", va="top")
    axes.set_xticks(range(count), [shortened(label, 34) for label in front.labels], rotation=25, ha="right")
    axes.set_yticks([0, 1], ["worst", "best"])
    axes.set(xlim=(-0.4, count - 0.6), ylim=(-0.1, 1.1), frame_on=False)
    axes.grid(False)
    return figure
