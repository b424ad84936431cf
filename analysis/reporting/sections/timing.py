"""Time to a proof and time to a target, which are compared apart from quality and from each other."""

import numpy as np
import pandas as pd

from frpexp.analysis.plots.curves import cumulative
from frpexp.analysis.reading.columns import LIMIT, TIME_TO_BEST
from frpexp.analysis.rendering.elements import Best, Figure, Section, Table
from frpexp.analysis.reporting.sections import shared
from frpexp.analysis.reporting.sections.profiles import profile_figure
from frpexp.analysis.statistics.evaluation import Evaluation
from frpexp.analysis.statistics.inference import shifted_geometric_mean
from frpexp.analysis.statistics.judging import SHORTEST_TIME
from frpexp.analysis.statistics.metrics import PROOF, TARGET, Metric


def proof_section(evaluation: Evaluation) -> Section:
    """How soon the methods prove their answers."""
    text = (
        "An instance is solved only when it is proved optimal, infeasible or unbounded. A heuristic that "
        "stops early has not solved it, however good its point; nor has a run that failed or timed out."
    )
    return _section(evaluation, PROOF, "Time to a proof", text)


def target_section(evaluation: Evaluation) -> Section:
    """How soon the methods come near the best known value."""
    within = shared.target_words(evaluation)
    text = f"A run reaches the target when it first has a point {within}, with or without a proof."
    if TARGET in evaluation.times and not evaluation.progress.traced and TIME_TO_BEST not in evaluation.runs:
        text += " There are no traces, so the time taken is that at which the run stopped: an upper bound."
    return _section(evaluation, TARGET, "Time to a target", text)


def _section(evaluation: Evaluation, metric: Metric, title: str, text: str) -> Section:
    if metric not in evaluation.times:
        return Section(title, [])
    options, panel, comparison = evaluation.options, evaluation.panel(metric), evaluation.comparison(metric)
    measures = (
        f"SGM is the shifted geometric mean, exp(mean(log(t + s))) − s with s = {options.shift:g} s, in "
        f"which an unsolved run counts as the longest time limit on its instance. PAR{options.penalty:g} is "
        f"the mean in which it counts as {options.penalty:g} times the limit."
    )
    if options.time_limit is None and not np.isfinite(panel.runs.get("time_limit", np.nan)).all():
        measures += " Where no limit is given, the longest runtime stands in for it; see --time-limit."
    elements: list[str | Figure | Table] = [f"{text} {measures}", time_table(evaluation, metric)]
    if panel.runs["method"][panel.runs[metric.column].notna()].nunique() > 1:
        elements.append(profile_figure(evaluation, metric, f"{metric.name}_profile"))
    if metric == TARGET:
        elements.append(_distribution(evaluation, metric))
    if len(comparison.pairs) and metric != evaluation.metric:
        elements.append(shared.pairs_table(comparison, metric, f"{metric.name}_pairs", folded=True))
    return Section(title, elements)


def time_table(evaluation: Evaluation, metric: Metric) -> Table:
    """Solved counts, shifted geometric means and penalised averages."""
    options, panel, scores = evaluation.options, evaluation.panel(metric), evaluation.scores(metric)
    runs, ranks = panel.runs, evaluation.comparison(metric).ranks
    times = metric.values(runs)
    means = shifted_geometric_mean(scores.values, options.shift)
    done, penalised = "Solved" if metric == PROOF else "Reached", f"PAR{options.penalty:g} (s)"
    columns = {
        "Runs": np.bincount(panel.columns),
        done: np.bincount(panel.columns, times.notna()),
        f"{done} (%)": 100 * (1 - scores.failed.mean(axis=0)).round(12),
        "SGM (s)": means,
        "SGM / best": means / means.min() if means.min() > 1e-12 else np.nan,
        penalised: panel.mean(times.fillna(options.penalty * runs[LIMIT])).mean(axis=0),
        "Mean rank": [ranks[method] for method in panel.methods],
    }
    frame = pd.DataFrame({"Method": panel.methods, **columns}).sort_values("Mean rank", kind="stable")
    best: dict[str, Best] = {f"{done} (%)": "max", "SGM (s)": "min", penalised: "min", "Mean rank": "min"}
    formats = {"Runs": ",.0f", f"{done} (%)": ".1f", "SGM / best": ",.2f", "Mean rank": ".2f"}
    caption = f"The {metric.title}. Shares and means count each instance once, whatever its number of runs."
    return Table(metric.name, caption, frame.reset_index(drop=True), formats, best, folded=len(frame) > 12)


def _distribution(evaluation: Evaluation, metric: Metric) -> Figure:
    panel = evaluation.panel(metric)
    times = np.maximum(metric.values(panel.runs).to_numpy(), SHORTEST_TIME)
    samples = {}
    for method in shared.lines_of(evaluation, panel.methods):
        own = panel.columns == panel.methods.index(method)
        samples[method] = times[own], panel.weights[own]
    drawing = cumulative(samples, ("Time (s)", "Runs at the target (%)"), shared.palette(evaluation), False)
    caption = (
        "Time-to-target distribution: the share of each method's runs that have reached the target by each "
        "time. A curve ends below 100% where some runs never do. Times under a millisecond count as one."
    )
    return Figure("time_to_target", caption, drawing)
