"""A table as CSV and as Markdown."""

import pandas as pd

from frpexp.analysis.rendering.cells import Cells
from frpexp.text.cells import protect

_MARKDOWN = {ord(mark): f"\\{mark}" for mark in "\\`*_[]|~$!"} | str.maketrans(
    {"<": "&lt;", ">": "&gt;", "&": "&amp;", "\r": " ", "\n": " "}
)


def as_csv(frame: pd.DataFrame) -> str:
    """The numbers in full, and text that no spreadsheet runs as a formula."""
    safe = frame.copy()
    for name in frame.select_dtypes(exclude=["number", "bool"]):
        safe[name] = frame[name].map(lambda cell: protect(cell) if isinstance(cell, str) else cell)
    header = [protect(str(name)) for name in frame.columns]
    return str(safe.to_csv(index=False, header=header, lineterminator="\n"))


def as_markdown(cells: Cells, caption: str) -> str:
    """The caption, and a table as GitHub and Pandoc read it."""
    lines = [
        [
            _escaped(f"{group} {title}".strip())
            for group, title in zip(cells.groups, cells.header, strict=True)
        ],
        ["---:" if numeric else ":---" for numeric in cells.numeric],
        *(
            [f"**{_escaped(text)}**" if bold else _escaped(text) for text, bold in zip(*row, strict=True)]
            for row in zip(cells.rows, cells.bold, strict=True)
        ),
    ]
    body = "".join(f"| {' | '.join(line)} |\n" for line in lines)
    return f"{_escaped(caption)}\n\n{body}" + f"\n{_escaped(cells.legend)}\n" * bool(cells.legend)


def _escaped(text: str) -> str:
    return text.translate(_MARKDOWN)
