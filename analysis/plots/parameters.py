"""Figures of what the parameters of a grid do."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from frpexp.analysis.plots.canvas import LETTER, new_panels, shortened, value_axis
from frpexp.analysis.plots.curves import method_legend
from frpexp.analysis.plots.palette import Palette
from frpexp.analysis.wording import common_format


def effects(levels: Mapping[str, pd.DataFrame], label: str) -> Figure:
    """A panel a parameter, from frames with a row a value and the columns `effect`, `low` and `high`."""
    columns = 2 if len(levels) in (2, 4) else 3
    figure, panels = new_panels(len(levels), columns, 2.3, sharey=True)
    for axes, (parameter, frame) in zip(panels, levels.items(), strict=True):
        places = np.arange(len(frame))
        axes.vlines(places, frame["low"], frame["high"], "#2f2f2f", linewidth=1)
        axes.axhline(0, color="#8a8a8a", linewidth=0.6)
        axes.plot(places, frame["effect"], "o:", color="#2f2f2f", linewidth=0.8)
        _name_levels(axes, parameter, list(frame.index), min(columns, len(levels)))
    for axes in panels[::columns]:
        axes.set_ylabel(label)
    return figure


def by_instance_parameter(levels: Mapping[str, pd.DataFrame], label: str, palette: Palette) -> Figure:
    """A panel a parameter of the instances, from frames with a row a value and a column a method."""
    figure, panels = new_panels(len(levels), 2, 2.6)
    for axes, (parameter, frame) in zip(panels, levels.items(), strict=True):
        lines = [axes.plot(frame[method].to_numpy(), **palette.line(method))[0] for method in frame]
        _name_levels(axes, parameter, list(frame.index), min(2, len(levels)))
        value_axis(axes.yaxis, frame.to_numpy())
    for axes in panels[::2]:
        axes.set_ylabel(label)
    method_legend(figure, lines, palette)
    return figure


def heat_maps(tables: Sequence[pd.DataFrame], label: str, maximize: bool) -> Figure:
    """A panel for each table of means over two parameters, on one scale, with its best cell outlined."""
    rows = max(len(table) for table in tables)
    columns = 1 if max(table.shape[1] for table in tables) > 5 or len(tables) == 1 else 2
    figure, panels = new_panels(len(tables), columns, 0.9 + 0.26 * min(rows, 14))
    cells = np.concatenate([table.to_numpy().ravel() for table in tables])
    digits = common_format(cells)
    low, high = np.nanmin(cells), np.nanmax(cells)
    low, high = (low, high) if high > low else (low, low + 1)
    for axes, table in zip(panels, tables, strict=True):
        values = table.to_numpy()
        edges = [np.arange(size + 1) - 0.5 for size in values.shape[::-1]]
        colours = "viridis" if maximize else "viridis_r"
        mesh = axes.pcolormesh(*edges, values, cmap=colours, vmin=low, vmax=high, edgecolor="white", lw=0.4)
        goodness = (values - low if maximize else high - values) / (high - low)
        if values.shape[0] <= 14 and values.shape[1] <= 10:
            for row, column in np.argwhere(~np.isnan(values)):
                ink = "black" if goodness[row, column] > 0.55 else "white"
                axes.text(
                    column,
                    row,
                    format(values[row, column], digits).replace("-", "−"),
                    ha="center",
                    va="center",
                    color=ink,
                    size=9,
                )
        for row, column in np.argwhere(goodness >= np.nanmax(goodness) - 1e-12):
            axes.add_patch(Rectangle((column - 0.5, row - 0.5), 1, 1, fill=False, lw=1.4, clip_on=False))
        _name_levels(axes, str(table.columns.name), list(table.columns), columns)
        step = 1 + len(table) // 20
        axes.set_yticks(range(0, len(table), step), [shortened(name, 14) for name in table.index[::step]])
        axes.set_ylabel(shortened(str(table.index.name), 24))
        axes.spines[:].set_visible(False)
        axes.tick_params(length=0)
        axes.grid(False)
    figure.set_figheight(figure.get_figheight() + 0.6)
    figure.colorbar(mesh, ax=panels, location="bottom", aspect=45, pad=0.03, label=label)
    return figure


def _name_levels(axes: Axes, parameter: str, levels: list[str], columns: int) -> None:
    step = 1 + len(levels) * columns // 30
    names = [shortened(level, 18) for level in levels[::step]]
    crowded = LETTER * (max(map(len, names)) + 1.5) * len(names) > 4.6 / columns
    slant = {"rotation": 35, "ha": "right", "rotation_mode": "anchor"} if crowded else {}
    axes.set_xticks(range(0, len(levels), step), names, **slant)  # type: ignore[arg-type]
    axes.set(xlim=(-0.5, len(levels) - 0.5), xlabel=shortened(parameter, 72 // columns))
    axes.grid(False, axis="x")
