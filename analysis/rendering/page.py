"""report.html: one file, with its pictures, style and script inside it."""

import base64
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import accumulate, islice

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from frpexp import __version__
from frpexp.analysis.rendering.cells import Cells
from frpexp.analysis.rendering.elements import Table

PAGE_ROWS = 50
"""The rows of a table that are visible at a time."""

_TABLE_BYTES = {"instances": 4_000_000}
_OTHER_TABLE_BYTES = 500_000
"""A table's share of the page. Its files have all its rows."""


@dataclass(frozen=True)
class Picture:
    """A figure, ready for the page."""

    name: str
    caption: str
    png: bytes
    inches: tuple[float, float]

    @property
    def source(self) -> str:
        """The image as an address that needs no network."""
        return "data:image/png;base64," + base64.b64encode(self.png).decode()


@dataclass(frozen=True)
class Listing:
    """A table, ready for the page."""

    table: Table
    cells: Cells

    @property
    def rows(self) -> list[tuple[Sequence[str], Sequence[bool], str]]:
        """The texts, bold marks and details of the rows that fit in the page."""
        details = self.table.details or [""] * len(self.cells.rows)
        rows = zip(self.cells.rows, self.cells.bold, details, strict=True)
        sizes = accumulate(
            20 + 8 * len(row) + len("".join(row)) + len(more)
            for row, more in zip(self.cells.rows, details, strict=True)
        )
        budget = _TABLE_BYTES.get(self.table.name, _OTHER_TABLE_BYTES)
        body = len(self.cells.rows) - self.table.closing_rows
        return [row for row, size in islice(zip(rows, sizes, strict=True), body) if size <= budget]

    @property
    def closing(self) -> list[tuple[Sequence[str], Sequence[bool]]]:
        """The texts and bold marks of the rows that sum up the others.

        They stay in place when those are sorted.
        """
        body = len(self.cells.rows) - self.table.closing_rows
        return list(zip(self.cells.rows[body:], self.cells.bold[body:], strict=True))


Block = str | Picture | Listing


def page(
    name: str,
    findings: list[str],
    cautions: list[str],
    reading: list[str],
    sections: list[tuple[str, list[Block]]],
) -> str:
    """The page's HTML. Every text that goes in is escaped."""
    return template().render(
        name=name,
        findings=findings,
        cautions=cautions,
        reading=reading,
        sections=sections,
        version=__version__,
        page_rows=PAGE_ROWS,
    )


@cache
def template() -> Template:
    """The compiled template of the page."""
    environment = Environment(
        loader=PackageLoader("frpexp.analysis.rendering"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template("report.html")
