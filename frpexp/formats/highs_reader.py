"""Reading MPS and LP text through HiGHS."""

import re
import tempfile
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from frpexp.core.errors import InputError, InputWarning
from frpexp.formats.linear import Column, linear_problem
from frpexp.problem import Problem

_SMALLEST = 1e-12
"""The least that HiGHS lets a coefficient be."""


def read_with_highs(text: str, suffix: str, name: str, sense: str) -> Problem:
    """The problem in `text`. What HiGHS would leave out with a warning is refused."""
    from scipy.sparse import csc_array

    model = _model(text, suffix, name)
    lp = model.lp_
    if not lp.num_col_:
        raise InputError("the file has no variables")
    if any(model.hessian_.value_):
        raise InputError("a quadratic objective is not supported")
    kinds = [kind.name for kind in lp.integrality_] or ["kContinuous"] * lp.num_col_
    columns = []
    for title, kind, lower, upper in zip(lp.col_names_, kinds, lp.col_lower_, lp.col_upper_, strict=True):
        if kind.startswith("kSemi"):
            raise InputError(
                f"variable {title} is semi-{kind.removeprefix('kSemi').lower()}, which is not supported"
            )
        columns.append(Column(title, kind == "kInteger", lower, upper))
    entries = lp.a_matrix_
    matrix = csc_array((entries.value_, entries.index_, entries.start_), shape=(lp.num_row_, lp.num_col_))
    objective = {"sense": sense, "coefficients": np.array(lp.col_cost_), "constant": lp.offset_}
    return linear_problem(name, columns, objective, matrix, lp.row_names_, lp.row_lower_, lp.row_upper_)


def _model(text: str, suffix: str, name: str) -> Any:
    import highspy

    highs = highspy.Highs()
    # HiGHS knows a format by the file's name, and says what is wrong only in its log.
    with tempfile.TemporaryDirectory(prefix="frpexp-") as folder:
        file, log = Path(folder, f"model{suffix}"), Path(folder, "log")
        file.write_text(text, encoding="utf-8")
        highs.setOptionValue("log_to_console", False)
        highs.setOptionValue("log_file", str(log))
        highs.setOptionValue("small_matrix_value", _SMALLEST)
        highs.setOptionValue("large_matrix_value", np.inf)
        status = highs.readModel(str(file))
        highs.setOptionValue("log_file", "")
        remarks = log.read_text(encoding="utf-8", errors="replace").replace(str(file), "the file")
    if status == highspy.HighsStatus.kError:
        cause = re.search(r"ERROR: +((?:.*\n?)+?)(?=^ERROR|\Z)", remarks, re.MULTILINE)
        raise InputError(
            f"not valid {suffix[1:].upper()}: {cause[1].strip()[:400] if cause else 'no cause is given'}"
        )
    for remark in re.findall(r"WARNING: +(.*)", remarks):
        if "|value" in remark:
            warnings.warn(
                f"{name}: coefficients of {_SMALLEST:g} or less are read as 0", InputWarning, stacklevel=2
            )
        elif "ignored" in remark or "same name" in remark or "fixed format" in remark:
            raise InputError(
                re.sub(r"(:| is) ignored$", "", remark).replace("a constant", "there is a constant")
            )
    return highs.getModel()
