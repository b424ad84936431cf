"""How the gap falls with time, and how the runtime grows with size."""

import numpy as np
import pandas as pd

from frpexp.analysis.plots.curves import MOST_BANDS, convergence, scaling
from frpexp.analysis.plots.rows import boxes
from frpexp.analysis.reading.statuses import FAILED
from frpexp.analysis.rendering.elements import Figure, Section, Table
from frpexp.analysis.reporting.sections import shared
from frpexp.analysis.statistics.evaluation import Evaluation
from frpexp.analysis.statistics.metrics import GAP, INTEGRAL, Metric

_SIZES = {"variables": "Variables", "n": "Size n", "size": "Size"}
_MOST_SIZES = 12
_EARLIEST = 1e-5


def convergence_section(evaluation: Evaluation) -> Section:
    """Convergence curves and primal integrals, where there are traces."""
    if INTEGRAL not in evaluation.runs or not evaluation.progress.traced:
        return Section("Convergence", [])
    panel, progress = evaluation.panel(Metric(INTEGRAL)), evaluation.progress
    # A point with a gap of 100%, such as all zeros, moves no curve and must not stretch the axis.
    found = progress.time[np.isin(progress.run, panel.runs.index) & (progress.gap < 1)]
    if not len(found):
        return Section("Convergence", [])
    start = max(float(np.quantile(found, 0.005)) / 1.5, _EARLIEST)
    times = np.geomspace(start, max(1.3 * found.max(), 10 * start), 80)
    gaps = progress.gaps_at(times)
    curves = np.array([panel.mean(gaps[panel.runs.index, step]) for step in range(len(times))])
    colours = shared.palette(evaluation)
    quartiles = {
        method: 100 * np.quantile(curves[:, :, panel.methods.index(method)], [0.25, 0.5, 0.75], axis=1)
        for method in shared.lines_of(evaluation, panel.methods)
        if method in colours.featured
    }
    caption = (
        "The gap of the best point so far: the median over the instances, in a band between the quartiles. "
        "Before its first point a run counts as 100%, and after it stops it keeps its last."
        + f" {len(quartiles)} of the {len(panel.methods)} methods are shown."
        * (len(quartiles) < len(panel.methods))
    )
    if len(quartiles) > MOST_BANDS:
        caption += f" The {MOST_BANDS} best ranked have bands."
    integrals = panel.mean(panel.runs[INTEGRAL])
    columns = {"Mean (s)": integrals.mean(axis=0), "Median (s)": np.median(integrals, axis=0)}
    frame = pd.DataFrame({"Method": panel.methods, **columns}).sort_values("Mean (s)", kind="stable")
    text = (
        "The primal integral is the area under a run's gap, as a fraction, from the start to the time limit. "
        "It rewards good points found early: 1 s is as bad as having no point for a second."
    )
    caption_of_table = "Primal integrals over the instances; smaller is better."
    table = Table(
        INTEGRAL, caption_of_table, frame, best=dict.fromkeys(columns, "min"), folded=len(frame) > 12
    )
    drawing = convergence(times, quartiles, Metric(GAP).heading(), colours)
    figure = Figure("convergence", caption + shared.scale_note(drawing), drawing)
    return Section("Convergence", [figure, text, table])


def runtime_section(evaluation: Evaluation) -> Section:
    """Runtime against size where the instances differ in size, else its distribution."""
    runs = evaluation.runs
    if "runtime" not in runs:
        return Section("Runtime", [])
    runs = runs[(runs["status"] != "unsupported") & np.isfinite(runs["runtime"])]
    text = "The runtime is the time until a method stopped, whether or not it had solved the instance."
    for column, label in _SIZES.items():
        sizes = pd.to_numeric(runs.get(column, pd.Series(np.nan, runs.index)), errors="coerce")
        # A run that failed may not have learnt the size of its instance.
        sizes = sizes.where(sizes > 0).groupby(runs["instance"]).transform("max")
        if sizes.nunique() > 1:
            return Section("Runtime", [text, *_against_size(evaluation, runs.assign(size=sizes), label)])
    panel = evaluation.common
    if evaluation.metric.name == "runtime" or panel.runs["runtime"].isna().all():
        return Section("Runtime", [])
    methods = shared.drawn([method for method in evaluation.ordered if method in panel.methods])
    order = [panel.methods.index(method) for method in methods]
    times = panel.mean(panel.runs["runtime"].replace(np.inf, np.nan).fillna(panel.runs["limit"]))
    failed = panel.mean(panel.runs["status"].isin(FAILED))
    drawing = boxes(methods, times[:, order], failed[:, order], "Runtime (s)", shared.palette(evaluation))
    caption = "Runtime over the instances, seeds averaged: quartiles, median and extremes."
    caption += shared.drawn_note(panel.methods) + shared.scale_note(drawing)
    return Section("Runtime", [text, Figure("runtime", caption, drawing)])


def _against_size(evaluation: Evaluation, runs: pd.DataFrame, label: str) -> list[Figure | Table]:
    runs = runs.dropna(subset="size")
    family = shared.families(runs, runs["size"])
    sizes = runs["size"].groupby(family).transform(_pooled)
    points = _quartiles(runs.assign(family=family, size=sizes))
    methods = [method for method in evaluation.ordered if method in points.index]
    shown = points.loc[shared.lines_of(evaluation, methods)].reset_index()
    caption = (
        "Runtime against size, on logarithmic axes: the median over the instances that a method ran, with "
        "bars between the quartiles. A marker is hollow where at least half of the runs failed or met the "
        "time limit." + " Instances of similar size are pooled." * (not sizes.equals(runs["size"]))
    )
    frame = points["median"].unstack(["family", "size"]).sort_index(axis=1).loc[methods]
    frame.columns = [f"{family} {size:,.10g}".strip() for family, size in frame.columns]
    table = Table(
        "runtime_by_size",
        f"Median runtime in seconds, by size ({label.lower()}).",
        frame.rename_axis("Method").reset_index(),
        folded=True,
    )
    return [Figure("runtime_by_size", caption, scaling(shown, label, shared.palette(evaluation))), table]


def _pooled(sizes: pd.Series) -> pd.Series:
    if sizes.nunique() <= _MOST_SIZES:
        return sizes
    return sizes.groupby(pd.cut(np.log(sizes), _MOST_SIZES - 2, labels=False)).transform("median")


def _quartiles(runs: pd.DataFrame) -> pd.DataFrame:
    """The quartiles of the runtime by method, family and size, and whether most of the runs were stopped."""
    stopped = runs["status"].isin(FAILED)
    if "time_limit" in runs:
        stopped |= runs["runtime"] >= 0.98 * runs["time_limit"]  # Methods stop a little before it.
    runs = runs.assign(stopped=stopped, runtime=runs["runtime"].clip(lower=_EARLIEST))
    point = ["method", "family", "size"]
    groups = runs.groupby([*point, "base_instance"])[["runtime", "stopped"]].mean().groupby(point)
    points = groups["runtime"].quantile(np.array([0.25, 0.5, 0.75])).unstack()
    points.columns = ["low", "median", "high"]
    return points.assign(stopped=groups["stopped"].mean() >= 0.5)
