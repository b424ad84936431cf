"""Each run beside the optimum of its instance, and the table and figure that several studies share."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Drawing

from frpexp.analysis.plots.canvas import add_legend, log_axis, new_panels, shortened
from frpexp.analysis.plots.palette import palette_of
from frpexp.analysis.reading.results import Results
from frpexp.analysis.rendering.elements import Figure, Table
from frpexp.analysis.wording import counted, number, percent
from frpexp.core.statuses import PROVED, RELAXED

BY_SIZE = {"family": "Instances", "variables": "n"}
FAILURES = (
    "A run without a point counts as a miss with a gap of 100%, and one that was stopped with its time."
)

_MOST_PANELS = 6
_SHORTEST = 1e-4
"""Seconds. Shorter times count as this, so that a geometric mean is never 0."""
_AT_LIMIT = 0.98
"""Methods stop a little before their limit, so a run that used this share of it has met it."""


def outcomes(results: Results) -> pd.DataFrame:
    """The runs on instances that have a point, with what the studies count.

    `shortfall` is the gap to the best value, `hit` whether that is 0, `proved` whether the run proved it,
    `settled` whether any run did, and `stopped` whether the run used up its time.
    """
    runs = results.results
    instances, proved = runs["instance"], runs["status"].isin(PROVED)
    runs = runs.assign(
        shortfall=runs["gap_to_best"].fillna(1.0),
        hit=runs["gap_to_best"] == 0,
        proved=proved,
        settled=proved.groupby(instances).transform("any"),
        stopped=~proved & (runs["runtime"] >= _AT_LIMIT * runs["time_limit"]),
        seconds=runs["runtime"].fillna(runs["time_limit"]).clip(lower=_SHORTEST),
        # A run that crashed may not know the size of its instance.
        variables=runs["variables"].groupby(instances).transform("max"),
    )
    return runs[runs["best_known"].notna() & (runs["status"] != RELAXED)]


def geometric_mean(values: pd.Series) -> float:
    return float(np.exp(np.log(values.astype(float)).mean()))


def reference_note(runs: pd.DataFrame) -> str:
    """What the gaps are measured against."""
    settled = runs.groupby("instance")["settled"].first()
    if settled.all():
        return f"Gaps are to proved optima, on all {counted(len(settled), 'instance')}. {FAILURES}"
    return (
        f"The optimum is proved on {settled.sum():,} of {counted(len(settled), 'instance')}. On the others a "
        f"gap is to the best point of any run, and may be too small. {FAILURES}"
    )


def verdict(runs: pd.DataFrame, entry: str) -> str:
    """One sentence on a method entry, or nothing if it has no runs."""
    own = runs[runs["method_entry"] == entry]
    if own.empty:
        return ""
    proofs = f", proves it in {own['proved'].sum():,}" if own["proved"].any() else ""
    stops = f", and is stopped by the time limit in {own['stopped'].sum():,}" if own["stopped"].any() else ""
    return (
        f"{entry} reaches the best value in {own['hit'].sum():,} of {counted(len(own), 'run')}"
        f"{proofs}{stops}; its mean gap is {percent(own['shortfall'].mean())}, its worst "
        f"{percent(own['shortfall'].max())}, and its geometric mean time "
        f"{number(geometric_mean(own['seconds']))} s. "
    )


def outcome_table(runs: pd.DataFrame, name: str, by: Mapping[str, str], folded: bool = False) -> Table:
    """A row for each group of runs. `by` has the columns that make a group, with their headings."""
    groups = runs.groupby(list(by), sort=False, dropna=False)
    frame = pd.DataFrame(
        {
            "Runs": groups.size(),
            "At best": groups["hit"].sum(),
            "Proved": groups["proved"].sum(),
            "Stopped": groups["stopped"].sum(),
            "Mean gap (%)": 100 * groups["shortfall"].mean(),
            "Worst gap (%)": 100 * groups["shortfall"].max(),
            "Time (s)": groups["seconds"].agg(geometric_mean),
        }
    )
    caption = (
        "The runs that reach the best value, that prove it and that the time limit stops; their gap to the "
        "best value; and their geometric mean time."
    )
    formats = {"Mean gap (%)": ".3f", "Worst gap (%)": ".3f", "Time (s)": ".3f"}
    return Table(name, caption, frame.reset_index().rename(columns=dict(by)), formats, folded=folded)


def family_panels(runs: pd.DataFrame) -> tuple[Drawing, list[tuple[Axes, pd.DataFrame]]]:
    """A figure with a titled panel for each family of instances, and each panel's runs."""
    families = list(runs.groupby("family", sort=False))[:_MOST_PANELS]
    drawing, panels = new_panels(
        len(families), columns=3 if len(families) % 3 == 0 else 2, height=2.6, sharey=True
    )
    for axes, (family, _) in zip(panels, families, strict=True):
        axes.set_title(shortened(str(family), 30))
    return drawing, [(axes, own) for axes, (_, own) in zip(panels, families, strict=True)]


def common_legend(drawing: Drawing, panels: Sequence[Axes]) -> None:
    lines = {str(line.get_label()): line for axes in panels for line in axes.lines}
    add_legend(drawing, [line for label, line in lines.items() if not label.startswith("_child")][:8])


def time_figure(results: Results, runs: pd.DataFrame, name: str) -> Figure:
    """Time against the number of variables, a panel for each family."""
    drawing, panels = family_panels(runs)
    for axes, own in panels:
        for method, its in own.groupby("method", sort=False):
            times = its.groupby("variables")["seconds"].agg(geometric_mean)
            axes.plot(times.index.astype(float), times, **palette_of(results).line(str(method)))
        axes.axhline(own["time_limit"].max(), color="black", linewidth=0.6, linestyle=":", label="time limit")
        axes.set_xlabel("Variables")
    for axes, _ in panels:
        axes.set_yscale("log")
    for axes, own in panels:
        log_axis(axes.xaxis)
        log_axis(axes.yaxis)
        axes.set_xticks(sorted(set(own["variables"].dropna())))
    panels[0][0].set_ylabel("Time (s)")
    common_legend(drawing, [axes for axes, _ in panels])
    caption = "The geometric mean time as the problems grow. Near the time limit, a line understates it."
    return Figure(name, caption, drawing)
