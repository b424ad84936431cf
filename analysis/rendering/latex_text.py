"""Users' text in LaTeX: printed as it is by pdfLaTeX without any package, and how wide that will be."""

import re
import unicodedata
from functools import lru_cache

_PLAIN = re.compile(r"[A-Za-z0-9.,/ ]*")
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
    "“": "``",
    "”": "''",
    "†": r"$\dagger$",
    "⁺": "$^+$",
    "⁻": "$^-$",
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)


@lru_cache(maxsize=4096)
def escaped(text: str) -> str:
    """`text` in ASCII, such that LaTeX prints it and runs nothing in it."""
    if _PLAIN.fullmatch(text):
        return text
    plain = "".join(map(_letter, unicodedata.normalize("NFC", text)))
    plain = re.sub(r"-\{\}(?!-)", "-", plain)  # Only two hyphens in a row make a dash.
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


# Upper bounds on the widths of Computer Modern's letters in ems. Times and its like are narrower.
_WIDTHS = {
    letter: width
    for width, letters in {
        0.28: "il.,:;'!|[]’",
        0.34: " -fj",
        0.4: "Irst()",
        0.5: "0123456789acegoz/*$?–\\_^~{}",
        0.56: "bdhknpquvxyJS",
        0.73: "wBCEFLPTZ",
        0.84: "m#%&+<=>@−ADGHKNOQRUVXY",
    }.items()
    for letter in letters
}
_WIDEST, _CODE_POINT, _BOLD = 1.03, 5.6, 1.2


@lru_cache(maxsize=65536)
def width_of(text: str, bold: bool = False) -> float:
    """At least the width of `text` in ems."""
    plain = sum(_WIDTHS.get(letter) or _rare_width(letter) for letter in unicodedata.normalize("NFC", text))
    return plain * (_BOLD if bold else 1.0)


def _rare_width(letter: str) -> float:
    return _CODE_POINT if "U+" in _letter(letter) else 1.2 if letter == "…" else _WIDEST


def wrapped(text: str, width: float, bold: bool = False) -> list[str]:
    """`text` in lines of at most `width` ems. It breaks at blanks, then at punctuation, then anywhere."""
    if width_of(text, bold) <= width:
        return [text]
    lines = [""]
    for piece in _pieces(text, width, bold):
        if lines[-1] and width_of((lines[-1] + piece).rstrip(), bold) > width:
            lines.append("")
        lines[-1] += piece
    return [line.strip() for line in lines]


def _pieces(text: str, width: float, bold: bool = False) -> list[str]:
    pieces = [text]
    for boundary in (r"(?<=\s)", r"(?<=[,/_=])|(?<=\D\.)|(?=[\[#])", ""):
        pieces = [
            part
            for piece in pieces
            for part in (re.split(boundary, piece) if width_of(piece.rstrip(), bold) > width else [piece])
            if part
        ]
    return pieces


_LONGEST_WORD = 16.0
"""In ems: less than one column of two, even in 12-point type."""


def paragraph(text: str) -> str:
    """`text` as running text in which no word is too long for a line."""
    split = (wrapped(word, _LONGEST_WORD) for word in text.split())
    words = (r"\allowbreak{}".join(escaped(piece).removeprefix("{}") for piece in pieces) for pieces in split)
    lines = [""]
    for word in words:
        if len(lines[-1]) > 80:  # For the sake of whoever edits the file.
            lines.append("")
        lines[-1] += f"{word} "
    return "\n".join(line.rstrip() for line in lines)
