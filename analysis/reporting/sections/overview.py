"""The summary by method, and how the runs ended."""

import pandas as pd

from frpexp.analysis.plots.rows import status_bars
from frpexp.analysis.reading.columns import QUOTED
from frpexp.analysis.rendering.elements import Figure, Section, Table
from frpexp.analysis.reporting.sections.shared import drawn, drawn_note, failure_note
from frpexp.analysis.reporting.summary import summary_of, summary_table
from frpexp.analysis.statistics.evaluation import Evaluation
from frpexp.analysis.statistics.metrics import GAP
from frpexp.core import statuses
from frpexp.core.tolerances import gap

_DEFINITIONS = {
    "deviation": " The deviation is |objective − best known| / |best known|.",
    "difference": " The difference is |objective − best known|.",
    "gap": " The gap is the distance from the objective to the best known value, over the larger magnitude.",
}


def summary_section(evaluation: Evaluation) -> Section:
    """The table by method, with what each of its columns means."""
    metric, runs = evaluation.metric, evaluation.runs
    scope = "each method's own" if evaluation.common.runs.empty else "the common"
    text = (
        f"The counts are of all runs. The means are over {scope} instances. Each instance counts once, with "
        f"the {evaluation.options.aggregate} of a method's seeds, averaged over any variants of the "
        f"instance. On each instance the methods are ranked by {metric.title}, from 1 for the best; tied "
        f"methods share a rank. {failure_note(evaluation)}"
    ).strip()
    text += _DEFINITIONS.get(metric.kind, "")
    text += " “At best” is the share of runs that reached the best known value." * (GAP.name in runs)
    table = summary_table(summary_of(evaluation), "The methods, from the best mean rank to the worst.")
    return Section("Summary", [text, table, *_bounds(runs), *_left_out(evaluation)])


def _bounds(runs: pd.DataFrame) -> list[Table]:
    if not {"bound", "best_known"} <= set(runs.columns):
        return []
    relaxed = runs[runs["status"] == statuses.RELAXED].dropna(subset=["bound", "best_known"])
    if relaxed.empty:
        return []
    distance = pd.Series(
        100 * gap(relaxed["bound"].to_numpy(), relaxed["best_known"].to_numpy()), relaxed.index
    )
    by_instance = distance.groupby([relaxed["method"], relaxed["base_instance"]], sort=False).mean()
    frame = by_instance.groupby(level=0, sort=False).agg(["size", "mean", "max"]).reset_index()
    frame.columns = ["Method", "Instances", "Mean gap (%)", "Largest gap (%)"]
    return [Table("bounds", "Relaxations: the gap from their bounds to the best known values.", frame)]


def _left_out(evaluation: Evaluation) -> list[Table]:
    reasons = evaluation.reasons_left_out()
    frame = pd.DataFrame(reasons.items(), columns=["Instance", "Reason"])
    caption = "The instances that are left out of the comparison."
    return [Table("left_out", caption, frame, folded=len(frame) > 10)] if reasons else []


def status_section(evaluation: Evaluation) -> Section:
    """How many runs of each method ended in each status."""
    runs = evaluation.runs[~evaluation.runs[QUOTED]]
    methods = [method for method in evaluation.ordered if method not in evaluation.quoted]
    counts = runs.groupby(["method", "status"]).size().unstack(fill_value=0)
    if list(counts.columns) in ([], [statuses.FEASIBLE]):
        return Section("Statuses", [])
    present = [status for status in dict.fromkeys([*statuses.ORDER, *counts.columns]) if status in counts]
    counts = counts.loc[methods, present]
    meanings = [f"{status}: {_MEANINGS[status]}" for status in present if status in _MEANINGS]
    elements: list[str | Figure | Table] = (
        [f"How the runs ended ({'; '.join(meanings)})."] if meanings else []
    )
    if len(present) > 1:
        caption = "The statuses of each method's runs." + drawn_note(methods)
        elements.append(Figure("statuses", caption, status_bars(counts.loc[drawn(methods)])))
    frame = counts.rename_axis(index="Method", columns=None).reset_index()
    return Section(
        "Statuses", [*elements, Table("statuses", "Runs by status.", frame, folded=len(frame) > 12)]
    )


_MEANINGS = {
    statuses.OPTIMAL: "a point, and a bound that proves it",
    statuses.SOLVED: "solved, on the word of the table",
    statuses.INFEASIBLE: "proved to have no point",
    statuses.UNBOUNDED: "proved to have no optimum",
    statuses.FEASIBLE: "a point without a proof",
    statuses.RELAXED: "a fractional point and a bound",
    statuses.UNSUPPORTED: "the method does not apply",
    statuses.NO_SOLUTION: "it ended without a point",
    statuses.TIMEOUT: "killed at the time limit, its best point kept",
    statuses.OUT_OF_MEMORY: "killed at the memory limit, its best point kept",
    statuses.INVALID: "its points failed the recheck, or a valid point refutes its claim",
    statuses.ERROR: "it raised or crashed, and counts as having no point",
}
