"""Kato and Sakawa's Table I and Fig. 3: integer optima x* beside the relaxation's x̂."""

import numpy as np
import pandas as pd

from frpexp.analysis.plots.canvas import new_figure
from frpexp.analysis.plots.palette import COLOURS
from frpexp.analysis.reading.results import Results
from frpexp.analysis.rendering.elements import Figure, Section, Table
from frpexp.analysis.statistics.inference import Floats
from frpexp.analysis.wording import counted, percent
from frpexp.core.statuses import OPTIMAL, RELAXED
from frpexp.core.tolerances import TOLERANCE, equal_unitless

_TITLE = "Integer optima beside their relaxation"
_PAPER = {(True, True): 606, (True, False): 4, (False, True): 279, (False, False): 111}
"""Table I, of 20 instances with 50 variables, by whether x* is 0 and whether it equals the relaxation."""

_WIDEST = 10


def section(results: Results) -> Section:
    pairs = _pairs(results)
    left_out = results.results["instance"].nunique() - len(pairs)
    if pairs.empty:
        return Section(_TITLE, ["No instance has both a proved optimum and a solution of its relaxation."])
    optimum, relaxed = (np.concatenate(list(pairs[side])).astype(float) for side in ("optimum", "relaxed"))
    is_zero, is_same = optimum == 0, equal_unitless(optimum, relaxed)
    note = (
        f" Left out for want of a proof or a relaxation: {counted(left_out, 'instance')}." if left_out else ""
    )
    findings = (
        f"On {counted(len(pairs), 'instance')}, {_share(is_zero)} of the {len(optimum):,} variables are zero "
        f"at the optimum, and {_share(is_same[is_zero])} of those are zero in the relaxation too. In Kato "
        "and Sakawa's Table I, these shares are 61.0% and 99.3%. Of the variables that are zero in the "
        f"relaxation, {_share(is_zero[equal_unitless(relaxed, 0)])} stay zero. Of all variables, "
        f"{_share(np.abs(optimum - relaxed) < 1 - TOLERANCE)} end less than 1 from their relaxed value.{note}"
    )
    return Section(_TITLE, [findings, _table(is_zero, is_same), _histogram(optimum - relaxed)])


def _pairs(results: Results) -> pd.DataFrame:
    """For each instance, a proved optimum and the relaxation's point."""
    runs = results.results[["key", "instance", "status"]].merge(results.solutions[["key", "x"]], on="key")
    sides = {
        side: runs[runs["status"] == status].drop_duplicates("instance").set_index("instance")["x"]
        for side, status in (("optimum", OPTIMAL), ("relaxed", RELAXED))
    }
    return pd.concat(sides, axis=1, join="inner")


def _share(flags: np.ndarray) -> str:
    return percent(flags.mean()) if len(flags) else "none"


def _table(is_zero: np.ndarray, is_same: np.ndarray) -> Table:
    rows = []
    for (zero, same), printed in _PAPER.items():
        count = int(((is_zero == zero) & (is_same == same)).sum())
        rows.append(
            {
                "At the optimum": "zero" if zero else "not zero",
                "In the relaxation": "the same" if same else "different",
                "Kato and Sakawa": printed,
                "Ours, per 1,000": 1000 * count / len(is_zero),
                "Ours, in all": count,
            }
        )
    caption = (
        "Variables by their optimal value and their value in the relaxation: Table I of the paper, and ours."
    )
    return Table("relaxation_table", caption, pd.DataFrame(rows), {"Ours, per 1,000": ".1f"})


def _histogram(differences: Floats) -> Figure:
    steps, counts = np.unique(
        np.clip(np.round(differences), -_WIDEST, _WIDEST).astype(int), return_counts=True
    )
    drawing, axes = new_figure()
    axes.bar_label(axes.bar(steps, counts, color=COLOURS[0]), [f"{count:,}" for count in counts], fontsize=8)
    reach = max(int(np.abs(steps).max()), 2)
    axes.set_xticks(range(-reach, reach + 1))
    axes.set(xlabel="Optimal value less relaxed value", ylabel="Variables", xlim=(-reach - 0.6, reach + 0.6))
    axes.grid(False, axis="x")
    ends = f" The outer bars hold all from {_WIDEST} on." if reach == _WIDEST else ""
    caption = f"Fig. 3 of the paper, from our runs: the differences, rounded to whole numbers.{ends}"
    return Figure("relaxation_histogram", caption, drawing)
