"""The findings and the table by method, in a terminal."""

import sys
from pathlib import Path

import pandas as pd
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from frpexp.analysis.rendering.cells import cells_of
from frpexp.analysis.reporting.sections.cautions import cautions, reading_notes
from frpexp.analysis.reporting.sections.findings import findings
from frpexp.analysis.reporting.summary import summary_of, summary_table
from frpexp.analysis.statistics.evaluation import Evaluation


def print_findings(evaluation: Evaluation, page: Path) -> None:
    """Print what the top of the page says, and where the page is."""
    console = Console()
    reading = [
        f"Input: {sentence}"
        for sentence in reading_notes(evaluation)
        if sentence not in evaluation.notes.warned
    ]
    for paragraph in [*reading, *findings(evaluation), *(f"Note: {note}" for note in cautions(evaluation))]:
        console.print(Text(_printable(paragraph)), end="\n\n", soft_wrap=not console.is_terminal)
    print_summary(summary_of(evaluation))
    console.print(Text("\nReport: " + _printable(str(page))), soft_wrap=True)


def print_summary(summary: pd.DataFrame) -> None:
    """Print what `summary` returned to standard output."""
    cells = cells_of(summary_table(summary))
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for place, title in enumerate(cells.header):
        # Headers break at their blanks, and a long label folds: no digit is ever cut off.
        width = max(map(len, [*title.split(), *(row[place] for row in cells.rows)]))
        if cells.numeric[place]:
            table.add_column(Text(_printable(title)), justify="right", width=max(width, min(len(title), 7)))
        else:
            table.add_column(Text(_printable(title)), overflow="fold")
    for row, bold in zip(cells.rows, cells.bold, strict=True):
        table.add_row(*(Text(_printable(t), "bold" if b else "") for t, b in zip(row, bold, strict=True)))
    console = Console()
    console.width = console.width if console.is_terminal else 1000
    console.print(table)


def _printable(text: str) -> str:
    """`text` without the control characters that a terminal would obey, and in an encoding that it has."""
    encoding = (sys.stdout.encoding or "utf-8").lower()
    plain = "".join(letter if letter.isprintable() else " " for letter in text)
    if not encoding.startswith("utf"):
        plain = plain.replace("−", "-").replace("–", "-")
    return plain.encode(encoding, "replace").decode(encoding)
