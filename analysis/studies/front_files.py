"""A Pareto front as a table and a plot on disk."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from frpexp.analysis.plots.canvas import new_figure, rendered, report_style, shortened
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
    contents = [as_csv(table).encode(errors="replace"), *_plot(front, numbers[:, 0], numbers[:, 1])]
    paths = [Path(folder) / f"front.{ending}" for ending in ("csv", "png", "pdf")]
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
        for path, content in zip(paths, contents, strict=True):
            path.write_bytes(content)
    except OSError as error:
        raise InputError(f"{error.filename or folder}: cannot write the front: {error.strerror}") from None
    return paths


def _plot(front: Front, first: np.ndarray, second: np.ndarray) -> tuple[bytes, bytes]:
    with report_style():
        figure, axes = new_figure(height=3.8)
        # Only a complete front has steps: they bound all that its points dominate.
        if front.status == "exact":
            axes.step(first, second, where="post", color=COLOURS[0], linewidth=0.5)
        axes.plot(first, second, "o", color=COLOURS[0], markersize=4 if len(first) < 60 else 2.5)
        across, up = (shortened(label, 50) for label in front.labels)
        count = f"{len(first)} point{'' if len(first) == 1 else 's'}"
        axes.set(xlabel=across, ylabel=up, title=f"Pareto front: {count}, {front.status}")
        return rendered(figure)
