"""Runs under a budget of evaluations: convergence, the expected running time, and the targets reached."""

import numpy as np
import pandas as pd

from frpexp.analysis.plots.curves import cumulative
from frpexp.analysis.rendering.cells import cell_text
from frpexp.analysis.rendering.elements import Best, Figure, Section, Table
from frpexp.analysis.reporting.sections import shared
from frpexp.analysis.reporting.sections.growth import convergence_figure
from frpexp.analysis.statistics.evaluation import Evaluation
from frpexp.analysis.statistics.inference import Floats
from frpexp.analysis.statistics.running_time import RunningTimes, running_times


def evaluations_section(evaluation: Evaluation) -> Section:
    """What the methods achieve for their evaluations, which no machine affects."""
    times = running_times(evaluation)
    if times is None:
        return Section("Evaluations", [])
    text = (
        "The expected running time (ERT) is the number of evaluations that a method needs to come "
        f"{shared.target_words(evaluation)} if it is restarted until it does: the evaluations of all its "
        "runs, each counted until it gets there or ends, over the runs that get there. It is infinite if "
        "none does. A run that failed counts as its whole budget."
    )
    reached = times.to_targets()
    figures = [
        convergence_figure(evaluation, times.panel, times.progress, by_evaluations=True),
        _targets_figure(evaluation, times, reached),
    ]
    tables = _tables(evaluation, times, reached)
    return Section("Evaluations", [*(figure for figure in figures if figure), text, *tables])


def _targets_figure(evaluation: Evaluation, times: RunningTimes, reached: Floats) -> Figure:
    panel, samples = times.panel, {}
    for method in shared.lines_of(evaluation, panel.methods):
        own = panel.columns == panel.methods.index(method)
        samples[method] = np.maximum(reached[own].ravel(), 1), np.repeat(panel.weights[own], reached.shape[1])
    plain = times.plain[panel.runs.index]
    kinds = ["deviations from 100% to 0.001%"] * int(not plain.all())
    kinds += ["differences from 100 to 1e−8 where the best known value is 0"] * int(plain.any())
    caption = (
        "The share of targets reached within each number of evaluations, over all runs and instances. A "
        f"run has 51 targets, evenly spaced on a logarithmic scale: {', or '.join(kinds)}. Higher is better."
    )
    labels = "Evaluations", "Targets reached (%)"
    return Figure("targets_reached", caption, cumulative(samples, labels, shared.palette(evaluation), False))


def _tables(evaluation: Evaluation, times: RunningTimes, reached: Floats) -> list[Table]:
    panel = times.panel
    spent, successes, runs = times.expected(evaluation.options.target)
    with np.errstate(divide="ignore", invalid="ignore"):
        expected = np.where(successes > 0, spent / successes, np.inf)
        overall = np.where(successes.any(axis=0), spent.sum(axis=0) / successes.sum(axis=0), np.inf)
    totals = {
        "Targets reached (%)": 100 * panel.mean(np.isfinite(reached).mean(axis=1)).mean(axis=0),
        "Successful runs (%)": 100 * successes.sum(axis=0) / runs.sum(axis=0),
        "Instances with a success": (successes > 0).sum(axis=0),
        "ERT": overall,
    }
    summary = pd.DataFrame({"Method": panel.methods, **totals})
    summary = summary.sort_values("Targets reached (%)", ascending=False, kind="stable", ignore_index=True)
    best: dict[str, Best] = {name: "min" if name == "ERT" else "max" for name in totals}
    caption = "The share of the 51 targets reached in the end; the successes and the ERT over all instances."
    by_method = Table("targets_reached", caption, summary, {"ERT": ",.0f"}, best)
    numbers, texts, bold = {"Instance": panel.runs["instance"].unique()}, {}, {}
    groups: dict[str, tuple[str, str]] = {}
    for method in summary["Method"]:
        at, names = panel.methods.index(method), (f"{method} ERT", f"{method} successes")
        numbers |= dict(zip(names, (expected[:, at], successes[:, at]), strict=True))
        groups |= dict(zip(names, ((method, "ERT"), (method, "Successes")), strict=True))
        texts[names[0]] = [cell_text(value, ",.0f") for value in expected[:, at].tolist()]
        texts[names[1]] = [
            f"{won:.0f}/{count:.0f}" for won, count in zip(successes[:, at], runs[:, at], strict=True)
        ]
        bold[names[0]] = (np.isfinite(expected[:, at]) & (expected[:, at] == expected.min(axis=1))).tolist()
    caption = (
        "The expected running time in evaluations on each instance, with the runs that reach the target."
    )
    frame = pd.DataFrame(numbers)
    by_instance = Table(
        "expected_running_time", caption, frame, groups=groups, texts=texts, bold=bold, folded=len(frame) > 20
    )
    return [by_method, by_instance]
