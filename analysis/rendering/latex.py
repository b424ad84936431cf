"""A table as LaTeX that pdfLaTeX compiles with booktabs alone, and that fits the line it is put on.

The width of that line is known only when the paper is compiled. So a wide table is laid out for several
widths, each time split by columns as far as it must be, and the file lets TeX take the widest that fits.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from frpexp.analysis.rendering.cells import Cells, key_of
from frpexp.analysis.rendering.elements import MARKS, Table
from frpexp.analysis.rendering.latex_text import escaped, paragraph, width_of, wrapped

_LINE_WIDTHS = (465.0, 340.0, 220.0)
"""In points: both columns of a page, the text of a one-column article, and one column of two."""

_EM, _LARGEST_EM = 8.5, 12.0
"""The em in points of the 8-point type of a wide table, and of the largest type that a paper is set in."""

_GAP, _USUAL_GAP = 6.0 / _EM, 1.0
"""The space between two columns in ems: as narrowed for a wide table, and LaTeX's own."""

_KEY_SHARE = 0.5
"""The names of the rows are wrapped so that they take no more than this share of the line."""

_LINES = 45
"""A tabular cannot break across pages, so a longer table becomes several."""

_SMALL_TYPE = r"\fontsize{8}{9.5}\selectfont\setlength{\tabcolsep}{3pt}"


@dataclass(frozen=True)
class _Column:
    """`width` is what the cells need in ems, and `code` has them in LaTeX, unwrapped."""

    group: str
    title: str
    numeric: bool
    texts: Sequence[str]
    code: list[str]
    width: float


@dataclass(frozen=True)
class _Block:
    """The columns of one tabular, by position, with the width in ems that each may take."""

    widths: tuple[tuple[int, float], ...]

    @property
    def width(self) -> float:
        return sum(width + _GAP for _, width in self.widths)


def as_latex(table: Table, cells: Cells) -> str:
    """One or more `tabular`s to `\\input`, under the caption as a comment."""
    columns = [_column(table, cells, at) for at in range(len(cells.header))]
    named = [text for at, numeric in enumerate(cells.numeric) if not numeric for text in _texts(cells, at)]
    legend = f"{cells.legend} {key_of(table.short_names, [*cells.header, *named])}".strip()
    opening = f"% Needs \\usepackage{{booktabs}}.\n% {escaped(table.caption)}\n"
    closing = f"\\par{{\\footnotesize\\raggedright\\noindent {paragraph(legend)}\\par}}\n" if legend else ""
    whole = _blocks(columns, table.key_columns, float("inf"))
    # One that fits anywhere keeps the paper's own type.
    if (whole[0].width + (_USUAL_GAP - _GAP) * len(columns)) * _LARGEST_EM <= _LINE_WIDTHS[-1]:
        return opening + _tabulars(columns, whole, table.closing_rows) + closing
    layouts: list[list[_Block]] = []
    for points in _LINE_WIDTHS:
        if not layouts or _points(layouts[-1]) > points:
            layouts.append(_blocks(columns, table.key_columns, points / _EM))
    body = ""
    for blocks in layouts[:-1]:
        body += f"\\ifdim\\linewidth>{_points(blocks):.1f}pt\n"
        body += _tabulars(columns, blocks, table.closing_rows) + "\\else\n"
    body += _tabulars(columns, layouts[-1], table.closing_rows) + "\\fi" * (len(layouts) - 1)
    if len(layouts) > 1:
        opening += "% TeX takes the first of these layouts that fits. A float cannot hold more than a page.\n"
    return f"{opening}{{{_SMALL_TYPE}%\n{body}}}%\n{closing}"


def _points(blocks: list[_Block]) -> float:
    return max(block.width for block in blocks) * _EM


def _texts(cells: Cells, at: int) -> list[str]:
    return [row[at] for row in cells.rows]


def _column(table: Table, cells: Cells, at: int) -> _Column:
    numeric, bold = cells.numeric[at], [row[at] for row in cells.bold]
    texts = (
        _texts(cells, at) if numeric else [table.short_names.get(text, text) for text in _texts(cells, at)]
    )
    pairs = list(zip(texts, bold, strict=True))
    codes = {pair: _cell(*pair, numeric) for pair in set(pairs)}
    width = max(
        (width_of(text.rstrip(MARKS) if numeric else text, heavy) for text, heavy in codes), default=0.0
    )
    title = table.short_names.get(cells.header[at], cells.header[at])
    return _Column(cells.groups[at], title, numeric, texts, [codes[pair] for pair in pairs], width)


def _cell(text: str, bold: bool, numeric: bool) -> str:
    number = text.rstrip(MARKS) if numeric else text
    code = f"\\textbf{{\\boldmath {escaped(number)}}}" if bold else escaped(number)
    # The marks hang in the space between the columns, so that the digits stay aligned.
    marks = text[len(number) :].translate({0x207A: "+", 0x207B: "-", 0x2020: r"\dagger"})
    return f"{code}\\rlap{{$^{{{marks}}}$}}" if marks else code


def _blocks(columns: list[_Column], keys: int, line: float) -> list[_Block]:
    """The columns, packed from the left into tabulars of at most `line` ems that each start with the keys."""
    widths = [_natural_width(column) for column in columns]
    if sum(widths) + _GAP * len(widths) > line:
        widths[:keys] = [min(width, _KEY_SHARE * line / keys - _GAP) for width in widths[:keys]]
    free = line - sum(widths[:keys]) - _GAP * keys
    widths[keys:] = [min(width, free - _GAP) for width in widths[keys:]]
    packed: list[list[int]] = [[]]
    for group, run in groupby(range(keys, len(columns)), lambda at: columns[at].group):
        members = list(run)
        # A method's columns stay together if they can.
        together = group and sum(widths[at] + _GAP for at in members) <= free
        for unit in [members] if together else [[at] for at in members]:
            if packed[-1] and sum(widths[at] + _GAP for at in packed[-1] + unit) > free:
                packed.append([])
            packed[-1] += unit
    return [_Block(tuple((at, widths[at]) for at in [*range(keys), *block])) for block in packed]


def _natural_width(column: _Column) -> float:
    """A heading takes two lines, or as many as it has words, before it widens its column."""
    words = [*column.title.split(), *column.group.split()[: 1 if column.title in ("", "Value") else 0]]
    longest = max(map(width_of, words), default=0.0)
    return max(column.width, longest, width_of(column.title) / 2)


def _tabulars(columns: list[_Column], blocks: list[_Block], closing_rows: int) -> str:
    parts = []
    for block in blocks:
        own = [(columns[at], width) for at, width in block.widths]
        alignment = "".join("r" if column.numeric else "l" for column, _ in own)
        top = f"\\noindent\\begin{{tabular}}{{{alignment}}}\n\\toprule\n{_header(own)}\\midrule\n"
        rows = [" & ".join(row) + " \\\\\n" for row in zip(*(_fitted(*each) for each in own), strict=True)]
        if closing_rows:
            rows[-closing_rows] = "\\midrule\n" + rows[-closing_rows]
        pages, lines = [list[str]()], 0
        for row in rows:
            height = max(cell.count("\\\\") for cell in row[:-4].split(" & ")) + 1 if "tabular" in row else 1
            if pages[-1] and lines + height > _LINES:
                pages, lines = [*pages, []], 0
            pages[-1].append(row)
            lines += height
        parts += [f"{top}{''.join(page)}\\bottomrule\n\\end{{tabular}}%\n" for page in pages]
    return "\\par\\medskip\n".join(parts)


def _header(own: list[tuple[_Column, float]]) -> str:
    titles = [_stacked(wrapped(column.title, width), "b", "lr"[column.numeric]) for column, width in own]
    upper, rules, start = [], "", 1
    for group, run in groupby(own, lambda each: each[0].group):
        widths = [width for _, width in run]
        name = _stacked(wrapped(group, sum(widths) + _GAP * (len(widths) - 1)), "b", "c")
        upper.append(f"\\multicolumn{{{len(widths)}}}{{c}}{{{name}}}")
        rules += f"\\cmidrule(lr){{{start}-{start + len(widths) - 1}}}" * bool(group)
        start += len(widths)
    return f"{' & '.join(upper)} \\\\\n{rules}\n" * bool(rules) + f"{' & '.join(titles)} \\\\\n"


def _fitted(column: _Column, width: float) -> list[str]:
    """The cells of a column, those that are too wide on several lines."""
    if column.width <= width:
        return column.code
    return [
        code if width_of(text, True) <= width else _stacked(wrapped(text, width), "t", "lr"[column.numeric])
        for text, code in zip(column.texts, column.code, strict=True)
    ]


def _stacked(lines: list[str], baseline: str, side: str) -> str:
    if len(lines) == 1:
        return escaped(lines[0])
    body = "\\\\".join(map(escaped, lines))
    return f"\\begin{{tabular}}[{baseline}]{{@{{}}{side}@{{}}}}{body}\\end{{tabular}}"
