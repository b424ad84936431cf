"""What a report is made of. All text in them is plain: each writer escapes it for its own format."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

import pandas as pd

if TYPE_CHECKING:
    import matplotlib.figure

BETTER, WORSE, FAILED_RUNS = "⁺", "⁻", "†"
MARKS = BETTER + WORSE + FAILED_RUNS
"""These may follow a number in a cell."""

Best = Literal["min", "max"]


@dataclass(frozen=True)
class Figure:
    """A drawing, shown in the page and saved as figures/`name`.pdf and .png."""

    name: str
    caption: str
    drawing: matplotlib.figure.Figure


@dataclass(frozen=True)
class Table:
    """A frame, shown in the page and saved as tables/`name`.csv, .md and .tex. Its index is not shown."""

    name: str
    caption: str
    frame: pd.DataFrame
    formats: Mapping[str, str] = field(default_factory=dict)
    """A format specification by column, or "p" for p-values. Without one, about three digits are shown."""
    best: Mapping[str, Best] = field(default_factory=dict)
    """The columns whose best value is bold."""
    across: bool = False
    """Whether the columns of `best` compete within each row, not each down its own column."""
    details: Sequence[str] = ()
    """For each row, text that unfolds from its first cell in the page."""
    folded: bool = False
    """Whether the page shows only the caption until it is clicked."""
    groups: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    """For a column under two rows of headings, the upper one (a method) and the lower."""
    texts: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """By column, the cells as they are printed. The frame keeps the numbers."""
    bold: Mapping[str, Sequence[bool]] = field(default_factory=dict)
    """By column, the bold cells, where `best` cannot tell."""
    hidden: Collection[str] = ()
    """Columns that are in the frame and the CSV file, and would say nothing in print."""
    closing_rows: int = 0
    """The number of last rows that sum up the others."""
    key_columns: int = 1
    """The number of first columns that name a row, and are repeated where a table is split."""
    legend: str = ""
    """What the marks mean. It is printed under the table."""
    short_names: Mapping[str, str] = field(default_factory=dict)
    """A short label for each method whose name is too long for a heading."""


@dataclass(frozen=True)
class Section:
    """A heading with its paragraphs, figures and tables, in order. An empty one is left out."""

    title: str
    elements: Sequence[str | Figure | Table]
