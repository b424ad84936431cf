"""The genetic algorithm against proved optima, in the two-level models."""

from typing import Any

import numpy as np
import pandas as pd

from frpexp.analysis.plots.canvas import value_axis
from frpexp.analysis.plots.palette import Palette
from frpexp.analysis.reading.results import Results
from frpexp.analysis.rendering.elements import Figure, Section
from frpexp.analysis.studies.outcomes import (
    common_legend,
    family_panels,
    outcome_table,
    outcomes,
    reference_note,
    verdict,
)

_TITLE = "The genetic algorithm on two-level problems"
_CLAIM = (
    "Both two-level papers solve every round with the double-string genetic algorithm, as they hold the "
    "problems too hard to solve strictly, and neither compares its answers with an optimum."
)
_FLOOR = "set.decision.min_satisfaction"


def section(results: Results) -> Section:
    runs = outcomes(results)
    if runs.empty:
        return Section(_TITLE, ["No run has a point."])
    floors = runs[_FLOOR] if _FLOOR in runs else pd.Series(np.nan, runs.index)
    runs = runs.assign(round=["maximin" if pd.isna(floor) else f"δ = {floor}" for floor in floors])
    findings = "".join(verdict(runs, entry) for entry in runs["method_entry"].unique()) + reference_note(runs)
    table = outcome_table(
        runs, "two_level_methods", {"family": "Instances", "round": "Round", "method": "Method"}
    )
    ga = runs[runs["method_entry"] == "ga"]
    return Section(_TITLE, [_CLAIM, findings, table, *([] if ga.empty else [_gap_figure(ga)])])


def _gap_figure(ga: pd.DataFrame) -> Figure:
    drawing, panels = family_panels(ga)
    palette = Palette(list(ga["round"].unique())[:8])
    widest = 100 * ga["shortfall"].max()
    for axes, own in panels:
        for label, its in own.groupby("round", sort=False):
            gaps = [0, *np.sort(100 * its["shortfall"].to_numpy()), widest]
            shares = 100 * np.minimum(np.arange(len(gaps)) / len(its), 1)
            line: dict[str, Any] = palette.line(str(label)) | {"marker": ""}
            axes.step(gaps, shares, where="post", **line)
        axes.set(xlabel="Gap to the best value (%)", ylim=(0, 102))
        value_axis(axes.xaxis, 100 * ga["shortfall"])
    panels[0][0].set_ylabel("Runs within it (%)")
    common_legend(drawing, [axes for axes, _ in panels])
    return Figure(
        "two_level_gaps", "The share of the genetic algorithm's runs that end within a gap.", drawing
    )
