"""The error and time of Nematian's piecewise linear approximation."""

import pandas as pd

from frpexp.analysis.plots.canvas import log_axis, new_panels, value_axis
from frpexp.analysis.plots.palette import Palette
from frpexp.analysis.reading.results import Results
from frpexp.analysis.rendering.elements import Figure, Section
from frpexp.analysis.studies.outcomes import (
    common_legend,
    geometric_mean,
    outcome_table,
    outcomes,
    reference_note,
    verdict,
)
from frpexp.analysis.wording import number, percent

_TITLE = "Nematian's piecewise linear approximation"
_CLAIM = (
    "Nematian approximates each square by two to five segments, and finds the answer very near the global "
    "optimum on one problem of two products. Here the error is the gap of the true objective at the "
    "approximation's point, which is refined until it meets the true constraints."
)


def section(results: Results) -> Section:
    runs = outcomes(results)
    if runs.empty:
        return Section(_TITLE, ["No run has a point."])
    table = outcome_table(runs, "pla_methods", {"family": "Instances", "method": "Method"})
    approximated = runs[runs["segments"].notna()] if "segments" in runs else runs[:0]
    if approximated.empty:
        return Section(_TITLE, [_CLAIM, verdict(runs, "pla") + reference_note(runs), table])
    findings = _findings(approximated) + verdict(runs, "exact") + reference_note(runs)
    return Section(
        _TITLE, [_CLAIM, findings, _figure(approximated, runs[runs["method_entry"] == "exact"]), table]
    )


def _findings(approximated: pd.DataFrame) -> str:
    groups = approximated.groupby("segments")
    errors, times = groups["shortfall"].mean(), groups["seconds"].agg(geometric_mean)
    ends = dict.fromkeys([errors.index[0], errors.index[-1]])
    parts = [f"{percent(errors[count])} in {number(times[count])} s with {count} segments" for count in ends]
    return f"The mean error is {', and '.join(parts)}. "


def _figure(approximated: pd.DataFrame, exact: pd.DataFrame) -> Figure:
    drawing, (left, right) = new_panels(2, height=2.6)
    palette, errors = Palette(list(approximated["family"].unique())[:8]), []
    for family, own in approximated.groupby("family", sort=False):
        groups, line = own.groupby(own["segments"].astype(float)), palette.line(str(family))
        errors += list(100 * groups["shortfall"].mean())
        left.plot(100 * groups["shortfall"].mean(), **line)
        right.plot(groups["seconds"].agg(geometric_mean), **line)
        if len(proofs := exact["seconds"][exact["family"] == family]):
            right.axhline(geometric_mean(proofs), color=line["color"], linewidth=0.8, linestyle=":")
    for axes, label in ((left, "Mean error (%)"), (right, "Time (s)")):
        axes.set(xlabel="Segments", ylabel=label)
        log_axis(axes.xaxis, base=2)
    value_axis(left.yaxis, errors)
    log_axis(right.yaxis)
    common_legend(drawing, [left])
    caption = "The mean error and geometric mean time by segments. Dotted lines are the time of exact."
    return Figure("pla_segments", caption, drawing)
