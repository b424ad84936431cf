"""A table as LaTeX that pdfLaTeX compiles with booktabs alone, and that fits the page it is put on.

The width of the line is known only when the paper is compiled. So a wide table is laid out for several
widths, each time split by columns as far as it must be, and the file lets TeX take the widest that fits.
"""

from itertools import groupby
from typing import NamedTuple

from frpexp.analysis.rendering.cells import Cells, key_of
from frpexp.analysis.rendering.elements import MARKS, Table
from frpexp.analysis.rendering.latex_layout import MARK_WIDTH, Column, Layout, layout_of
from frpexp.analysis.rendering.latex_text import escaped, paragraph, width_of, wrapped


class _Type(NamedTuple):
    """The commands that set a type, its em in points, and the space between two columns in ems."""

    commands: str
    em: float
    gap: float


_OWN_TYPE = _Type("", 12.0, 1.2)
"""The paper's own, which is taken to be no larger than 12 points."""

_SMALL_TYPES = (
    _Type(r"\fontsize{8}{9.5}\selectfont\setlength{\tabcolsep}{3pt}", 8.5, 6 / 8.5),
    _Type(r"\fontsize{7}{8.5}\selectfont\setlength{\tabcolsep}{2pt}", 8.0, 4 / 8.0),
)

_LINE_WIDTHS = (465.0, 340.0, 226.0)
"""In points: both columns of a page, the text of a one-column article, and one column of two."""

_PAGE_LINES, _RULE_LINES = 50, 2
"""The lines of small type that fit on a page under a caption, and those that a tabular's rules take."""

_MOST_FLOATS = 16
"""LaTeX stops if too many floats are waiting, so a table of more pages is never continued in floats."""

_NEXT_PAGE = r"""% A float holds one page. Directly inside a table or table*, this goes on in another one.
\gdef\frpexpnextpage{\par\medskip\edef\frpexpfloat{\csname @currenvir\endcsname}%
\def\frpexpone{table}\def\frpexptwo{table*}\def\frpexpturn{}%
\ifx\frpexpfloat\frpexptwo\let\frpexpone\frpexptwo\fi
\ifx\frpexpfloat\frpexpone\ifnum\currentgrouptype=4
\edef\frpexpturn{\noexpand\end{\frpexpfloat}\noexpand\begin{\frpexpfloat}\noexpand\centering
{\noexpand\footnotesize(continued)\noexpand\par}\noexpand\smallskip}\fi\fi\frpexpturn}%
"""
_BREAK_BEFORE = "\\ifvmode\\hrule height0pt\\penalty0 \\vskip3pt\\fi\n"
"""Lets a tall tabular move to the next column when floats have taken the top of this one."""


def as_latex(table: Table, cells: Cells) -> str:
    """One or more `tabular`s to `\\input`, under the caption as a comment."""
    columns = [_column(table, cells, at) for at in range(len(cells.header))]
    layouts = _layouts(columns, table.key_columns)
    body = ""
    for layout, kind in layouts[:-1]:
        body += f"\\ifdim\\linewidth>{layout.width * kind.em:.1f}pt\n"
        body += _tabulars(layout, kind, table.closing_rows) + "\\else\n"
    body += _tabulars(*layouts[-1], table.closing_rows) + "\\fi\n" * (len(layouts) - 1)
    named = [row[at] for at, numeric in enumerate(cells.numeric) if not numeric for row in cells.rows]
    legend = f"{cells.legend} {key_of(table.short_names, [*cells.header, *named])}".strip()
    return (
        f"% Needs \\usepackage{{booktabs}}.\n% {escaped(table.caption)}\n"
        + "% TeX takes the first of these layouts that fits the line.\n" * (len(layouts) > 1)
        + _NEXT_PAGE * ("\\frpexpnextpage" in body)
        + body
        + f"\\par{{\\footnotesize\\raggedright\\noindent {paragraph(legend)}\\par}}\n" * bool(legend)
    )


def _layouts(columns: list[Column], keys: int) -> list[tuple[Layout, _Type]]:
    """A layout for each width that needs one of its own, the widest first."""
    whole = layout_of(columns, keys, float("inf"), _OWN_TYPE.gap)
    if whole.width * _OWN_TYPE.em <= _LINE_WIDTHS[-1]:
        return [(whole, _OWN_TYPE)]
    layouts: list[tuple[Layout, _Type]] = []
    for points in _LINE_WIDTHS:
        if not layouts or layouts[-1][0].width * layouts[-1][1].em > points:
            # The smaller type is taken only if it keeps more together.
            choices = [(layout_of(columns, keys, points / kind.em, kind.gap), kind) for kind in _SMALL_TYPES]
            layouts.append(min(choices, key=lambda choice: (choice[0].breaks, len(choice[0].blocks))))
    return layouts


def _column(table: Table, cells: Cells, at: int) -> Column:
    numeric, texts = cells.numeric[at], [row[at] for row in cells.rows]
    texts = texts if numeric else [table.short_names.get(text, text) for text in texts]
    pairs = list(zip(texts, (row[at] for row in cells.bold), strict=True))
    codes = {pair: _cell(*pair, numeric) for pair in set(pairs)}
    width = max(
        (width_of(text.rstrip(MARKS) if numeric else text, bold) for text, bold in codes), default=0.0
    )
    marked = numeric and any(text.endswith(tuple(MARKS)) for text, _ in codes)
    title = table.short_names.get(cells.header[at], cells.header[at])
    return Column(cells.groups[at], title, numeric, marked, texts, [codes[pair] for pair in pairs], width)


def _cell(text: str, bold: bool, numeric: bool) -> str:
    number = text.rstrip(MARKS) if numeric else text
    code = f"\\textbf{{\\boldmath {escaped(number)}}}" if bold else escaped(number)
    # The marks hang in the space between the columns, so that the digits stay aligned.
    marks = text[len(number) :].translate({0x207A: "+", 0x207B: "-", 0x2020: r"\dagger"})
    return f"{code}\\rlap{{$^{{{marks}}}$}}" if marks else code


def _tabulars(layout: Layout, kind: _Type, closing_rows: int) -> str:
    """Every block of columns, in tabulars of at most a page each: a tabular cannot break across pages."""
    pages, used = [list[str]()], 0
    for block in layout.blocks:
        header = _header(block, kind.gap)
        top = f"{{{kind.commands}\\noindent\\begin{{tabular}}{{{_alignment(block)}}}\n"
        top += f"\\toprule\n{header}\\midrule\n"
        rows = [" & ".join(row) + " \\\\\n" for row in zip(*(_fitted(*each) for each in block), strict=True)]
        if closing_rows:
            rows[-closing_rows] = "\\midrule\n" + rows[-closing_rows]
        fixed = _RULE_LINES + sum(
            _height(line) for line in header.splitlines(keepends=True) if line.endswith("\\\\\n")
        )
        # The paper's own type is up to half as tall again.
        for part, lines in _parts(rows, (_PAGE_LINES if kind.commands else 2 * _PAGE_LINES // 3) - fixed):
            if pages[-1] and used + fixed + lines > _PAGE_LINES:
                pages, used = [*pages, []], 0
            used += fixed + lines
            tabular = f"{top}{''.join(part)}\\bottomrule\n\\end{{tabular}}}}%\n"
            pages[-1].append(_BREAK_BEFORE * (lines > _PAGE_LINES // 5) + tabular)
    between = "\\par\\medskip\n"
    return ("\\frpexpnextpage\n" if len(pages) <= _MOST_FLOATS else between).join(map(between.join, pages))


def _parts(rows: list[str], most: int) -> list[tuple[list[str], int]]:
    """The rows in parts of at most `most` lines, each with its number of lines."""
    parts, heights = [list[str]()], [0]
    for row in rows:
        height = _height(row)
        if parts[-1] and heights[-1] + height > most:
            parts.append([])
            heights.append(0)
        parts[-1].append(row)
        heights[-1] += height
    return list(zip(parts, heights, strict=True))


def _height(row: str) -> int:
    """The lines of a row's tallest cell."""
    return 1 + max(cell.count("\\\\") for cell in row[:-4].split(" & ")) if "tabular" in row else 1


def _alignment(block: list[tuple[Column, float]]) -> str:
    """The column specification, without space at the edges and with more of it where marks hang."""
    *inner, last = (column for column, _ in block)
    wider = f"@{{\\kern{MARK_WIDTH}em\\kern2\\tabcolsep}}"
    edge = f"@{{\\kern{MARK_WIDTH}em}}" if last.marked else "@{}"
    return (
        "@{}"
        + "".join("lr"[column.numeric] + wider * column.marked for column in inner)
        + "lr"[last.numeric]
        + edge
    )


def _header(block: list[tuple[Column, float]], gap: float) -> str:
    titles = [_stacked(wrapped(column.title, width), "b", "lr"[column.numeric]) for column, width in block]
    upper, rules, start = [], "", 1
    for group, run in groupby(block, lambda each: each[0].group):
        widths = [width for _, width in run]
        end = start + len(widths) - 1
        name = _stacked(wrapped(group, sum(widths) + gap * (len(widths) - 1) + 1e-9), "b", "c")
        spec = "c" + "@{}" * (end == len(block))
        upper.append(
            f"\\multicolumn{{{len(widths)}}}{{{spec}}}{{{name}}}" if group else " & " * (len(widths) - 1)
        )
        rules += f"\\cmidrule({'l' if end == len(block) else 'lr'}){{{start}-{end}}}" * bool(group)
        start = end + 1
    return f"{' & '.join(upper)} \\\\\n{rules}\n" * bool(rules) + f"{' & '.join(titles)} \\\\\n"


def _fitted(column: Column, width: float) -> list[str]:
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
