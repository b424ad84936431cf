"""Telling the formats apart."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

from frpexp.core.errors import InputError, shown
from frpexp.formats import chance, lp, mps, orlib, pisinger, problem_file, zitzler
from frpexp.formats.stream import Stream, has_numbers, number_lines
from frpexp.problem import Problem

Reader = Callable[[str, Path], Sequence[Callable[[], Problem]]]
"""From a file's text and path to a function for each problem in it, which builds that problem."""

_START = 1 << 16
_BY_KEYWORD: tuple[tuple[re.Pattern[str], Reader], ...] = (
    (problem_file.SIGN, problem_file.read),
    (mps.SIGN, mps.read),
    (zitzler.SIGN, zitzler.read),
    (orlib.MKNAP2_SIGN, orlib.read_mknap2),
    (pisinger.CSV_SIGN, pisinger.read_csv),
    (lp.SIGN, lp.read),
)


def reader_for(text: str) -> Reader:
    """The reader of the format that `text` is in."""
    signed = next((reader for sign, reader in _BY_KEYWORD if sign.search(text, 0, _START)), None)
    # "Maximum profit" is as likely a title over numbers as the start of an LP file.
    lines = number_lines(text[:_START]) if signed in (None, lp.read) else []
    if lines and (signed is None or all(map(has_numbers, lines))):
        return _read_numbers
    if signed := signed or next((reader for sign, reader in _BY_KEYWORD if sign.search(text)), None):
        return signed
    if re.search(r"(?m)^ *[\w-]+ *:( |$)", text[:_START]):
        return problem_file.read  # YAML with none of our keys: its message names the nearest.
    start = shown(text.strip().partition("\n")[0])
    raise InputError(
        f"not a known format, or truncated; it starts with {start}. Known are the problem file, "
        "MPS, LP, and the OR-Library, Pisinger, chance-constrained and Zitzler–Thiele knapsacks"
    )


def _read_numbers(text: str, path: Path) -> Sequence[Callable[[], Problem]]:
    """The formats that are numbers alone differ in how many stand on a line, and in how many there are."""
    lines = number_lines(text)
    width = len(lines[0].words)
    regular = 2 * sum(len(line.words) == width for line in lines[1:]) >= len(lines) - 1
    stream = Stream(lines)
    if orlib.is_collection(stream):
        return orlib.read_mknap(stream, 1, path)
    if width == 2 and regular:
        return [pisinger.read_plain(lines, path)]
    if width == 3 and regular and not orlib.is_single(stream, width):
        return [chance.read(lines, path)]
    return orlib.read_mknap(stream, width, path)
