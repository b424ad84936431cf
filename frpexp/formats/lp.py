"""LP files in CPLEX's dialect, which HiGHS reads."""

import re
from collections.abc import Callable
from pathlib import Path

from frpexp.core.errors import InputError
from frpexp.formats.highs_reader import read_with_highs
from frpexp.formats.knapsack import base_name
from frpexp.problem import Problem

SIGN = re.compile(r"(?im)^[ \t]*(max|min)(imi[sz]e|imum)?(?=[\s:]|$)")
_TYPED = str.maketrans({"≤": "<=", "≥": ">=", "−": "-"})


def read(text: str, path: Path) -> list[Callable[[], Problem]]:
    text = re.sub(r"\\\*(?:[^*\\]|\*(?!\\))*\*\\|\\.*", lambda comment: "\n" * comment[0].count("\n"), text)
    start = SIGN.search(text)
    if start is None or text[start.end() :].lstrip().startswith(":"):
        raise InputError(
            "only CPLEX's LP format is read, not lp_solve's; it starts with Maximize or Minimize"
        )
    if not re.search(r"(?i)\send$", text.rstrip()[-4:]):
        raise InputError(f"line {len(text.rstrip().splitlines())}: truncated: an LP file ends with End")
    if comma := re.search(r"(?<![^\s<>=+-])\d+,\d+", text[start.start() :]):
        line = text.count("\n", 0, start.start() + comma.start()) + 1
        raise InputError(
            f"line {line}: '{comma[0]}' has a comma; LP files have decimal points and no grouping"
        )
    model = text[start.start() :].translate(_TYPED) + "\n"
    return [lambda: read_with_highs(model, ".lp", base_name(path), start[1].lower())]
