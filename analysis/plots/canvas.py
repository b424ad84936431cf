"""The style, sizes, axes and legends that all figures share. Nothing here touches pyplot."""

import io
import math
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator
from numpy.typing import ArrayLike
from PIL import Image

WIDTH = 5.5
"""Inches: the text width of a one-column journal, so that the type keeps its size in print."""

DPI = 200
ROW = 0.2
"""The height in inches of one method's row."""

LETTER = 0.064
"""About the width in inches of a letter in a label."""

_LONGEST_LABEL = 64
_STYLE: dict[Any, Any] = {
    # A Times that ships with Matplotlib. It suits journals, and a PDF embeds it much faster than DejaVu.
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "font.size": 10,
    "axes.titlesize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titley": 1.0,  # Placing a title automatically would measure every tick again.
    "axes.formatter.useoffset": False,
    "grid.color": "#e4e4e4",
    "grid.linewidth": 0.5,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "lines.linewidth": 1.4,
    "lines.markersize": 4.5,
    "legend.frameon": False,
    "legend.handlelength": 2.8,
    "legend.columnspacing": 1.4,
    "figure.dpi": DPI,
    "text.parse_math": False,  # A dollar sign in a user's label is a dollar sign.
    "pdf.fonttype": 42,  # Publishers refuse Type 3 fonts.
}


class _NotebookFigure(Figure):
    """A figure that a notebook shows even if pyplot was never imported."""

    def _repr_png_(self) -> bytes:
        png = io.BytesIO()
        with report_style():
            self.savefig(png, format="png", dpi=DPI * 0.6)
        return png.getvalue()


@contextmanager
def report_style() -> Iterator[None]:
    """Draw in the report's style, whatever the user's own Matplotlib settings are."""
    defaults: dict[Any, Any] = dict(matplotlib.rcParamsDefault)
    del defaults["backend"]
    with matplotlib.rc_context(defaults | _STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def new_panels(
    count: int, columns: int = 2, height: float = 2.2, width: float = WIDTH, **sharing: Any
) -> tuple[Figure, list[Axes]]:
    """A figure of `count` panels, each row of them `height` inches high."""
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    figure = _NotebookFigure((width, height * rows), layout="constrained")
    FigureCanvasAgg(figure)
    panels = list(figure.subplots(rows, columns, squeeze=False, **sharing).flat)
    for spare in panels[count:]:
        spare.remove()
    return figure, panels[:count]


def new_figure(height: float = 3.0, width: float = WIDTH) -> tuple[Figure, Axes]:
    """A figure of one panel."""
    figure, (axes,) = new_panels(1, height=height, width=width)
    return figure, axes


def row_figure(labels: Sequence[str], plot_width: float = 3.2) -> tuple[Figure, Axes]:
    """A figure with a row for each label, from the top, beside a plot of `plot_width` inches or more."""
    names = [shortened(label) for label in labels]
    pitch = ROW if len(names) > 12 else 1.5 * ROW
    figure, axes = new_figure(
        0.7 + pitch * len(names), max(WIDTH, plot_width + LETTER * max(map(len, names)))
    )
    axes.set_yticks(range(len(names)), names)
    axes.set_ylim(len(names) - 0.5, -0.5)
    axes.tick_params(axis="y", length=0)
    axes.grid(False, axis="y")
    return figure, axes


def shortened(label: str, most: int = _LONGEST_LABEL) -> str:
    """A label on one line. A long one loses its middle, since variants differ at the end."""
    text = " ".join("".join(letter if letter.isprintable() else " " for letter in label).split())
    return text if len(text) <= most else f"{text[: most // 3]}…{text[-(most - most // 3 - 1) :]}"


def log_axis(axis: Axis, base: int = 10) -> None:
    """Make `axis` logarithmic, with plain numbers at its ticks. Call it once the data are drawn."""
    axis.axes.set(**{f"{axis.axis_name}scale": "log"})  # type: ignore[attr-defined]
    low, high = sorted(axis.get_view_interval())
    steps = (1.0, 2.0, 5.0) if base == 10 and high / low < 300 else (1.0,)
    axis.set_major_locator(LogLocator(base, steps, numticks=9))
    axis.set_major_formatter(FuncFormatter(_plain_number))
    axis.set_minor_locator(NullLocator())


def value_axis(axis: Axis, values: ArrayLike) -> None:
    """Scale `axis` for values such as gaps: if they span decades, logarithmic but with a place for zero."""
    numbers = np.asarray(values, dtype=float)
    numbers = numbers[np.isfinite(numbers)]
    positive = numbers[numbers > 0]
    name: str = axis.axis_name  # type: ignore[attr-defined]
    axes: Any = axis.axes
    if not len(positive) and len(numbers) and not numbers.any():
        axes.set(**{f"{name}lim": (-0.04, 1)})
    elif len(positive) and numbers.min() >= 0 and positive.max() > 100 * np.quantile(positive, 0.05):
        if numbers.min() > 0:
            log_axis(axis)
            return
        top = math.ceil(math.log10(positive.max()) - 1e-9)
        bottom = max(math.floor(math.log10(np.quantile(positive, 0.02))), top - 6)
        getattr(axes, f"set_{name}scale")("symlog", linthresh=10.0**bottom, linscale=0.7)
        axis.set_ticks([0, *10.0 ** np.arange(bottom, top + 1)])
        axis.set_major_formatter(FuncFormatter(_plain_number))
        axis.set_minor_locator(NullLocator())
        axes.set(**{f"{name}lim": (-0.2 * 10.0**bottom, 1.4 * positive.max())})


def _plain_number(value: float, _position: object = None) -> str:
    """A tick's number without mathematical type."""
    if 1e4 <= abs(value) < 1e7:
        return f"{value:,.0f}"
    return f"{value:.6g}".replace("e-0", "e-").replace("e+0", "e").replace("e+", "e").replace("-", "−")


def add_legend(figure: Figure, handles: Sequence[Artist]) -> None:
    """A legend under the panels, where it covers no data; the figure grows to make room."""
    labels = [shortened(str(handle.get_label())) for handle in handles]
    if not labels:
        return
    width, height = figure.get_size_inches()
    fitting = max(1, int(width / (0.65 + LETTER * max(map(len, labels)))))
    rows = math.ceil(len(labels) / fitting)
    # A blank in front keeps Matplotlib from hiding a label that starts with an underscore.
    labels = [f" {label}" if label.startswith("_") else label for label in labels]
    figure.legend(handles, labels, loc="outside lower center", ncols=math.ceil(len(labels) / rows))
    figure.set_size_inches(width, height + 0.1 + 0.19 * rows)


def rendered(figure: Figure) -> tuple[bytes, bytes]:
    """The figure as PNG and as PDF. It is laid out once, which is the dearest step."""
    canvas = figure.canvas if isinstance(figure.canvas, FigureCanvasAgg) else FigureCanvasAgg(figure)
    canvas.draw()  # type: ignore[no-untyped-call]
    png, pdf = io.BytesIO(), io.BytesIO()
    pixels = Image.fromarray(np.asarray(canvas.buffer_rgba()))  # type: ignore[no-untyped-call]
    pixels.convert("RGB").save(png, "png", compress_level=3, dpi=(figure.dpi, figure.dpi))
    figure.set_layout_engine(None)
    figure.savefig(pdf, format="pdf", metadata={"CreationDate": None})
    return png.getvalue(), pdf.getvalue()
