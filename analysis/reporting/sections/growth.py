"""How the deviation falls with time, and how the runtime grows with size."""

import numpy as np
import pandas as pd

from frpexp.analysis.plots.curves import MOST_BANDS, convergence, scaling
from frpexp.analysis.plots.rows import boxes
from frpexp.analysis.reading.columns import EVALUATIONS, LIMIT
from frpexp.analysis.rendering.elements import Figure, Section, Table
from frpexp.analysis.reporting.sections import shared
from frpexp.analysis.statistics.evaluation import Evaluation
from frpexp.analysis.statistics.metrics import INTEGRAL
from frpexp.analysis.statistics.panel import Panel
from frpexp.analysis.statistics.progress import Progress
from frpexp.core.statuses import FAILED, UNSUPPORTED

_SIZE_LABELS = {"variables": "Variables", "n": "Size n"}
_MOST_SIZES = 12
_EARLIEST = 1e-5
"""Seconds: where a logarithmic axis of time begins at the earliest."""
_STEPS = 80


def convergence_section(evaluation: Evaluation) -> Section:
    """Convergence curves and primal integrals, where there are traces."""
    if INTEGRAL.column not in evaluation.runs:
        return Section("Convergence", [])
    panel = evaluation.panel(INTEGRAL)
    figure = convergence_figure(evaluation, panel, evaluation.progress)
    if figure is None:
        return Section("Convergence", [])
    integrals = panel.mean(panel.runs[INTEGRAL.column])
    columns = {"Mean (s)": integrals.mean(axis=0), "Median (s)": np.median(integrals, axis=0)}
    frame = pd.DataFrame({"Method": panel.methods, **columns}).sort_values("Mean (s)", kind="stable")
    text = (
        "The primal integral is the area under a run's gap, a fraction of at most 1, from the start to the "
        "time limit. It rewards good points found early: 1 s is as bad as having no point for a second."
    )
    caption = "Primal integrals over the instances; smaller is better."
    table = Table(INTEGRAL.name, caption, frame, best=dict.fromkeys(columns, "min"), folded=len(frame) > 12)
    return Section("Convergence", [figure, text, table])


def convergence_figure(
    evaluation: Evaluation, panel: Panel, progress: Progress, by_evaluations: bool = False
) -> Figure | None:
    """The deviation of each method's best point so far, if there are traces."""
    metric = evaluation.distance
    if metric is None or not progress.traced:
        return None
    panel = evaluation.averaged(panel, metric)
    own = np.isin(progress.run, panel.runs.index)
    # A point as far off as all zeros moves no curve, and must not stretch the axis.
    found = progress.effort[own & ((progress.deviation != 1) | by_evaluations)]
    if not len(found):
        return None
    start = 1.0 if by_evaluations else max(float(np.quantile(found, 0.005)) / 1.5, _EARLIEST)
    end = np.fmax(panel.runs[EVALUATIONS].max(), found.max()) if by_evaluations else 1.3 * found.max()
    efforts = np.geomspace(start, max(end, 10 * start), _STEPS)
    worst = pd.Series(progress.deviation).groupby(progress.run).max().reindex(panel.runs.index)
    before = np.fmax(worst.groupby(panel.runs["instance"]).transform("max").to_numpy(), 1.0)
    deviations = progress.deviations_at(efforts)
    curves = np.array(
        [panel.mean(np.minimum(deviations[panel.runs.index, step], before)) for step in range(_STEPS)]
    )
    colours = shared.palette(evaluation)
    quartiles = {
        method: metric.factor
        * np.quantile(curves[:, :, panel.methods.index(method)], [0.25, 0.5, 0.75], axis=1)
        for method in shared.lines_of(evaluation, panel.methods)
        if method in colours.featured
    }
    if not quartiles:
        return None
    caption = (
        f"The {metric.short_title} of the best point so far: the median over the instances, in a band "
        "between the quartiles. Before its first point a run counts as the worst point on its instance, "
        f"and at least as {metric.shown(1.0)}; after it stops it keeps its last."
    )
    if len(quartiles) < len(panel.methods):
        caption += f" {len(quartiles)} of the {len(panel.methods)} methods are shown."
    if len(quartiles) > MOST_BANDS:
        caption += f" The {MOST_BANDS} best ranked have bands."
    drawing = convergence(
        efforts, quartiles, ("Evaluations" if by_evaluations else "Time (s)", metric.heading()), colours
    )
    name = "convergence_by_evaluations" if by_evaluations else "convergence"
    return Figure(name, caption + shared.scale_note(drawing), drawing)


def runtime_section(evaluation: Evaluation) -> Section:
    """Runtime against size where the instances differ in size, else its distribution."""
    runs = evaluation.runs
    if "runtime" not in runs:
        return Section("Runtime", [])
    runs = runs[(runs["status"] != UNSUPPORTED) & np.isfinite(runs["runtime"])]
    text = "The runtime is the time until a method stopped, whether or not it had solved the instance."
    for column, sizes in shared.size_columns(runs).items():
        label = _SIZE_LABELS.get(column, column.capitalize())
        if sizes.nunique() > 1:
            return Section("Runtime", [text, *_against_size(evaluation, runs.assign(size=sizes), label)])
    panel = evaluation.common.without(evaluation.quoted)
    if evaluation.metric.title in ("runtime", "time") or panel.runs["runtime"].isna().all():
        return Section("Runtime", [])
    methods = shared.drawn([method for method in evaluation.ordered if method in panel.methods])
    order = [panel.methods.index(method) for method in methods]
    times = panel.mean(panel.runs["runtime"].replace(np.inf, np.nan).fillna(panel.runs[LIMIT]))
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
