"""Small HTML tables, as which results show in a notebook."""

from collections.abc import Sequence
from html import escape

MOST_ROWS = 20
_LONGEST_CELL = 120


def html_table(caption: str, header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    """A table of at most `MOST_ROWS` rows. Every text in it is escaped, and a long one is cut."""
    head = "".join(f"<th>{escape(title)}</th>" for title in header)
    body = "".join(
        f"<tr>{''.join(f'<td>{_cell(cell)}</td>' for cell in row)}</tr>" for row in rows[:MOST_ROWS]
    )
    if len(rows) > MOST_ROWS:
        body += f'<tr><td colspan="{len(rows[0])}">and {len(rows) - MOST_ROWS:,} more</td></tr>'
    top = f"<caption>{escape(caption)}</caption><thead><tr>{head}</tr></thead>"
    return f"<table>{top}<tbody>{body}</tbody></table>"


def _cell(value: object) -> str:
    text = f"{value:.8g}" if isinstance(value, float) else " ".join(str(value).split())
    return escape(text if len(text) <= _LONGEST_CELL else text[: _LONGEST_CELL - 1] + "…")
