"""A small table as plain text."""

from collections.abc import Sequence
from dataclasses import dataclass

Cell = str | float | None


@dataclass(frozen=True, repr=False)
class Table:
    """Rows under a header; the first column holds labels. A float is shown with six digits."""

    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]

    def __repr__(self) -> str:
        cells = [[cell_text(cell) for cell in row] for row in (self.header, *self.rows)]
        first, *widths = (max(map(len, column)) for column in zip(*cells, strict=True))
        lines = (
            "  ".join([label.ljust(first), *map(str.rjust, others, widths)]).rstrip()
            for label, *others in cells
        )
        return "\n".join(lines)


def cell_text(cell: Cell) -> str:
    """A number in short, or text without the control characters that a terminal would obey."""
    if cell is None:
        return ""
    if isinstance(cell, str):
        return "".join(letter if letter.isprintable() else " " for letter in cell)
    # Large values keep all their digits: points of a front may differ in the last one.
    return f"{cell:.0f}" if 1e5 <= abs(cell) < 1e15 else f"{cell + 0.0:.6g}"
