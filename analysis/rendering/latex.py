"""A table as LaTeX that pdfLaTeX compiles with booktabs alone."""

import unicodedata
from functools import lru_cache

from frpexp.analysis.rendering.cells import Cells

_ROWS = 45
"""A tabular cannot break across pages, so a longer table becomes several."""

_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi o pi rho varsigma sigma tau"
)
_MATH = {
    **dict(zip("αβγδεζηθικλμνξοπρςστυφχψω", f"{_GREEK} upsilon phi chi psi omega".split(), strict=True)),
    **dict(
        zip(
            "ΓΔΘΛΞΠΣΦΨΩ",
            ["Gamma", "Delta", "Theta", "Lambda", "Xi", "Pi", "Sigma", "Phi", "Psi", "Omega"],
            strict=True,
        )
    ),
    **dict(
        zip(
            "≤≥≠≈±×·∞→√µ",
            ["le", "ge", "ne", "approx", "pm", "times", "cdot", "infty", "to", "surd", "mu"],
            strict=True,
        )
    ),
}
_COMMANDS = {
    **{letter: f"\\{letter}" for letter in "&%$#_{}"},
    **{letter: f"${letter}$" for letter in "<>|"},
    **{letter: "o" if name == "o" else f"$\\{name}$" for letter, name in _MATH.items()},
    **{letter: f"$^{digit}$" for digit, letter in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
    **{letter: f"$_{digit}$" for digit, letter in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    **{
        letter: f"{{\\{name}}}"
        for letter, name in zip(
            "ßæÆœŒøØłŁı…", ["ss", "ae", "AE", "oe", "OE", "o", "O", "l", "L", "i", "dots"], strict=True
        )
    },
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    '"': r"\texttt{\char34}",
    "`": "{`}",
    # After a line break these would be read as its arguments, and two hyphens as a dash.
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    "-": "-{}",
    "−": "$-$",
    "–": "--",
    "—": "---",
    "’": "'",
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)


def as_latex(cells: Cells, caption: str) -> str:
    """One or more `tabular`s to `\\input` into a `table`, under the caption as a comment."""
    alignment = "".join("r" if numeric else "l" for numeric in cells.numeric)
    header = " & ".join(map(_heading, cells.header, alignment))
    rows = [
        " & ".join(
            f"\\textbf{{\\boldmath {_escaped(t)}}}" if b else _escaped(t) for t, b in zip(*row, strict=True)
        )
        for row in zip(cells.rows, cells.bold, strict=True)
    ]
    parts = [
        f"\\begin{{tabular}}{{{alignment}}}\n\\toprule\n{header} \\\\\n\\midrule\n"
        + "".join(f"{row} \\\\\n" for row in rows[start : start + _ROWS])
        + "\\bottomrule\n\\end{tabular}\n"
        for start in range(0, max(len(rows), 1), _ROWS)
    ]
    return f"% Needs \\usepackage{{booktabs}}.\n% {_escaped(caption)}\n" + "\n".join(parts)


def _heading(title: str, side: str) -> str:
    """A long heading over numbers takes two lines, so that a table fits the width of a page."""
    breaks = [place + 1 for place, letter in enumerate(title[:-1]) if letter in " ,"]
    if side == "l" or len(title) < 8 or not breaks:
        return _escaped(title)
    middle = min(breaks, key=lambda place: abs(2 * place - 1 - len(title)))
    lines = f"{_escaped(title[:middle].strip())}\\\\{_escaped(title[middle:])}"
    return f"\\begin{{tabular}}[b]{{@{{}}r@{{}}}}{lines}\\end{{tabular}}"


@lru_cache(maxsize=4096)
def _escaped(text: str) -> str:
    """`text` in ASCII, such that LaTeX prints it and runs nothing in it."""
    plain = "".join(map(_letter, unicodedata.normalize("NFC", text)))
    return f"{{}}{plain}" if plain.startswith("(") else plain


@lru_cache(maxsize=4096)
def _letter(letter: str) -> str:
    if letter in _COMMANDS:
        return _COMMANDS[letter]
    if letter.isspace() or not letter.isprintable():
        return " "
    if letter.isascii():
        return letter
    base, *marks = list(unicodedata.normalize("NFD", letter))
    if base.isascii() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    return f"{{[U+{ord(letter):04X}]}}"  # pdfLaTeX has no glyph for it.
