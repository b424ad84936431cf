"""Finding a file's format from its content. `layouts.py` does so for the files that have no keywords."""

import re
from collections.abc import Callable
from pathlib import Path

from frpexp.core.errors import InputError, shown, suggestion
from frpexp.formats import lp, mps, orlib, pisinger, problem_file, zitzler
from frpexp.formats.layouts import LAYOUTS, Builders, read_numbers
from frpexp.formats.stream import has_numbers, number_lines

Reader = Callable[[str, Path], Builders]
"""A function from a file's text and path to the builders of its problems."""

_WITH_KEYWORDS: dict[str, tuple[re.Pattern[str], Reader]] = {
    "problem": (problem_file.SIGNATURE, problem_file.read),
    "mps": (mps.SIGNATURE, mps.read),
    "zitzler-thiele": (zitzler.SIGNATURE, zitzler.read),
    "mknap2": (orlib.MKNAP2_SIGNATURE, orlib.read_mknap2),
    "pisinger-csv": (pisinger.CSV_SIGNATURE, pisinger.read_csv),
    "lp": (lp.SIGNATURE, lp.read),
}
"""Each format's name, the pattern that marks its files, and its reader. The first that matches is taken."""

_NUMBERS_ONLY = dict.fromkeys(layout.format for layout in LAYOUTS)
FORMATS = tuple(dict.fromkeys([*_WITH_KEYWORDS, *_NUMBERS_ONLY]))
"""The names that `--format` takes."""

_START = 1 << 16
"""The characters that are searched first. They nearly always decide, which spares a scan of a large file."""


def read_as(format: str | None, text: str, path: Path) -> Builders:
    """The builders of the problems in `text`, read in `format`, or by default in the one that it is in."""
    if format is None:
        return _detected_reader(text)(text, path)
    name = str(format).strip().lower().replace("_", "-").replace(" ", "-")
    if name not in FORMATS:
        raise InputError(f"there is no format {shown(format)}; {suggestion(name, FORMATS)}")
    if name in _WITH_KEYWORDS:
        signature, reader = _WITH_KEYWORDS[name]
        # mknap2 is both: the library's file has headings, and a problem that was cut out of it has none.
        if name not in _NUMBERS_ONLY or signature.search(text):
            return reader(text, path)
    return read_numbers(text, path, name)


def _detected_reader(text: str) -> Reader:
    marked = _marked_reader(text[:_START])
    # "Maximum profit" is as likely a title over numbers as the start of an LP file.
    lines = number_lines(text[:_START]) if marked in (None, lp.read) else []
    if lines and (marked is None or all(map(has_numbers, lines))):
        return read_numbers
    if marked := marked or _marked_reader(text):
        return marked
    if re.search(r"(?m)^ *[\w-]+ *:( |$)", text[:_START]):
        return problem_file.read  # YAML with none of our keys: its message names the nearest.
    start = shown(text.strip().partition("\n")[0])
    raise InputError(
        f"not a known format, or truncated; it starts with {start}. The formats are {', '.join(FORMATS)}"
    )


def _marked_reader(text: str) -> Reader | None:
    return next((reader for signature, reader in _WITH_KEYWORDS.values() if signature.search(text)), None)
