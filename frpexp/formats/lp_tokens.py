"""The tokens of an LP file. `lp.py` gives them their meaning."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from frpexp.core.errors import InputError, shown

_COMMENT = re.compile(r"\\\*(?:[^*\\]|\*(?!\\))*\*\\|\\.*")
"""From a backslash to the end of the line, or between `\\*` and `*\\` as GLPK and PuLP write it."""
_TYPED = str.maketrans({"≤": "<=", "≥": ">=", "−": "-"})
_LETTER = r"[^\s:<>=+\-*^\[\]]"
_TOKEN = re.compile(
    rf"""[^\S\n]*(?:
      (?P<newline>\n)
    | (?P<sign>\+|-(?!>))
    | (?P<phrase>(?i:(?:subject[ \t]+to|such[ \t]+that)(?:[ \t]*:)?|semi-continuous
        |(?:lazy|general)[ \t]+constraints|user[ \t]+cuts)(?!\S))
    | (?P<label>(?<!\S)[^\s:<>=]++[ \t]*+:)
    | (?P<sense><=|=<|>=|=>|==|[<>=])
    | (?P<arrow>->)
    | (?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
    | (?P<name>(?![.,]){_LETTER}(?:{_LETTER}++|\[[^\s\[\]]*\])*)
    | (?P<other>\S)
    | (?P<end>\Z)
    )""",
    re.VERBOSE,
)
"""A name may hold indices in square brackets, as Gurobi's do. Elsewhere a bracket opens a quadratic term."""
_SENSES = {"<": "<=", "=<": "<=", ">": ">=", "=>": ">=", "==": "="}


class Token(NamedTuple):
    """A piece of text, the name of the group of `_TOKEN` that matched it, and the number of its line."""

    kind: str
    text: str
    line: int


def without_comments(text: str) -> str:
    """`text` with its comments blanked and its typographic signs made plain. Line numbers stay the same."""
    return _COMMENT.sub(lambda comment: " " + "\n" * comment[0].count("\n"), text).translate(_TYPED)


def tokenize(text: str, line: int) -> Iterator[Token]:
    """The tokens of `text`, whose first line has the number `line`. The last is of the kind `end`."""
    if "," in text and (comma := re.search(r"(?<![^\s<>=+:-])\d+,\d+", text)):
        line += text.count("\n", 0, comma.start())
        raise InputError(
            f"line {line}: {shown(comma[0])} has a comma; LP files have decimal points and no grouping"
        )
    for match in _TOKEN.finditer(text):
        kind = match.lastgroup or "end"
        if kind == "newline":
            line += 1
        elif kind == "sense":
            yield Token(kind, _SENSES.get(match[kind], match[kind]), line)
        else:
            yield Token(kind, match[kind], line)
