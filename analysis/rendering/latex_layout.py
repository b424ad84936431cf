"""Splitting a table by columns, so that each part fits a line. All widths are in ems."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from frpexp.analysis.rendering.latex_text import width_of

MARK_WIDTH = 0.5
"""The extra space after a column in which marks hang to the right of the digits."""

_KEY_SHARE = 0.5
"""The names of the rows are wrapped so that they take no more than this share of the line."""


@dataclass(frozen=True)
class Column:
    """`width` is what the cells need, and `code` has them in LaTeX, unwrapped."""

    group: str
    title: str
    numeric: bool
    marked: bool
    texts: Sequence[str]
    code: list[str]
    width: float


@dataclass(frozen=True)
class Layout:
    """The columns of each tabular with the width that each may take, and the widest tabular's width.

    `breaks` counts the methods whose columns had to be parted.
    """

    blocks: list[list[tuple[Column, float]]]
    width: float
    breaks: int


def layout_of(columns: Sequence[Column], keys: int, line: float, gap: float) -> Layout:
    """The columns, packed into tabulars of at most `line` that each start with the first `keys`."""
    widths = [_natural_width(column) for column in columns]

    def span(members: Sequence[int]) -> float:
        return sum(widths[at] + gap + MARK_WIDTH * columns[at].marked for at in members)

    if span(range(len(columns))) - gap > line:
        widths[:keys] = [min(width, _KEY_SHARE * line / keys - gap) for width in widths[:keys]]
    free = line + gap - span(range(keys))
    packed: list[list[int]] = [[]]
    breaks = 0
    for group, run in groupby(range(keys, len(columns)), lambda at: columns[at].group):
        members = list(run)
        name = max(map(width_of, group.split()), default=0.0)
        together = bool(group) and max(span(members), name + gap) <= free
        if group and not together:
            breaks += 1
            packed += [[]] * bool(packed[-1])
        for unit in [members] if together else [[at] for at in members]:
            # No word of a method's name is broken if there is room for it over its columns.
            if together or not packed[-1] or span(packed[-1] + unit) > free:
                widths[unit[-1]] += max(name + gap - span(unit), 0.0)
            widths[unit[-1]] -= max(span(unit) - free, 0.0)
            if packed[-1] and span(packed[-1] + unit) > free:
                packed.append([])
            packed[-1] += unit
    blocks = [[*range(keys), *block] for block in packed]
    return Layout(
        [[(columns[at], widths[at]) for at in block] for block in blocks],
        max(map(span, blocks)) - gap,
        breaks,
    )


def _natural_width(column: Column) -> float:
    """A heading takes two lines, or as many as it has words, before it widens its column."""
    longest = max(map(width_of, column.title.split()), default=0.0)
    return max(column.width, longest, width_of(column.title) / 2)
