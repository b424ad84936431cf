"""Numbers as people write them: with decimal commas, grouped thousands and typographic signs.

A cell such as `1,234` can be read in two ways. The other cells of its column decide, then the rest of the
file. If nothing shows which mark is the decimal one, the cell is refused and not guessed.
"""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from frpexp.core.arrays import Array
from frpexp.core.errors import InputError, shown

_MISSING = {"", "-", "--", "—", "na", "n/a", "nan", "null", "none"}
_AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
"""A number such as 1,234, whose mark may group thousands or start the decimals."""


def _spelling(decimal: str, groups: str) -> re.Pattern[str]:
    """The pattern of a number with the `decimal` mark, and any of `groups` between thousands."""
    whole = rf"(\d+|[1-9]\d{{0,2}}([{groups}]\d{{3}})+)"
    return re.compile(rf"[-+]?({whole}([{decimal}]\d*)?|[{decimal}]\d+)([eE][-+]?\d+)?")


_SPELLINGS = {".": _spelling(".", ", '’"), ",": _spelling(",", ". '’")}


def is_number(cell: str) -> bool:
    """Whether `cell` is a finite number in some spelling."""
    return bool(_possible_marks(_plain(cell)))


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks that `cells` prove to be in use."""
    readings = (_possible_marks(_plain(cell)) for cell in set(cells) if "," in cell or "." in cell)
    return {marks[0] for marks in readings if len(marks) == 1}


def parse_numbers(
    cells: Sequence[str], place: Callable[[int], str], context: Callable[[], set[str]] = set
) -> Array:
    """The numbers in `cells`, NaN where one is missing.

    `place(i)` names cell i in a message. `context()` gives the decimal marks used around these cells,
    which decide about `1,234` when the cells themselves do not.
    """
    # Nearly every file has plain numbers, which `float` reads far faster than the patterns below.
    try:
        numbers = np.array([float(cell or "nan") for cell in cells], dtype=np.float64)
    except ValueError:
        pass
    else:
        # `float` also takes 1_000, and would read a German 1.234 as a decimal.
        if "_" not in "".join(cells) and not (any(map(_AMBIGUOUS.fullmatch, cells)) and "," in context()):
            return numbers
    own = decimal_marks(cells)
    marks = own or context()
    values: dict[str, float] = {}
    for index, cell in enumerate(cells):
        if cell not in values:
            try:
                values[cell] = _number(cell, marks, proved=bool(own))
            except InputError as error:
                raise InputError(f"{place(index)}: {error}") from None
    return np.array([values[cell] for cell in cells], dtype=np.float64)


def _plain(cell: str) -> str:
    """`cell` with ASCII digits and signs, and without a percent sign."""
    text = cell if cell.isascii() else cell.translate({0x2212: "-", 0x2013: "-", 0x221E: "inf"})
    if not text.isascii() and not any(unicodedata.category(letter) == "No" for letter in text):
        text = unicodedata.normalize("NFKC", text)  # Full-width digits; but 10² must not become 102.
    return text.removesuffix("%").strip()


def _possible_marks(text: str) -> list[str]:
    """The decimal marks with which `text` is a well-formed number: none, one or both."""
    return [mark for mark, spelling in _SPELLINGS.items() if spelling.fullmatch(text)]


def _number(cell: str, marks: set[str], proved: bool) -> float:
    """One cell's value. `marks` are the decimal marks in use; `proved` means its own column shows them."""
    text = _plain(cell)
    if text.lower() in _MISSING:
        return math.nan
    if re.fullmatch(r"[-+]?inf(inity)?", text.lower()):
        return float(text)
    readings = _possible_marks(text)
    if not readings:
        raise InputError(f"expected a number, got {shown(cell)}")
    mark = readings[0]
    if len(readings) == 2 and ("," in text or "." in text):
        # A point is taken to group thousands only on the word of its own column.
        if len(marks) == 1 and (proved or "," in text or "." in marks):
            (mark,) = marks
        elif "," in text or marks:
            whole, decimal = re.sub("[.,]", "", text), text.replace(",", ".")
            raise InputError(f"{shown(cell)} is ambiguous: write {whole} or {decimal}0")
    value = float(re.sub(rf"[^-+\deE{mark}]", "", text).replace(",", "."))
    return value / 100 if cell.endswith("%") else value
