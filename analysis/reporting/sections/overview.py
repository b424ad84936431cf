"""The summary by method, and how the runs ended."""

import pandas as pd

from frpexp.analysis.plots.rows import status_bars
from frpexp.analysis.reading.statuses import ORDER
from frpexp.analysis.rendering.elements import Figure, Section, Table
from frpexp.analysis.reporting.sections.shared import drawn, drawn_note, failure_note
from frpexp.analysis.reporting.summary import summary_of, summary_table
from frpexp.analysis.statistics.evaluation import Evaluation
from frpexp.analysis.statistics.metrics import GAP
from frpexp.core.tolerances import gap


def summary_section(evaluation: Evaluation) -> Section:
    """The table by method, with what each of its columns means."""
    metric, runs = evaluation.metric, evaluation.runs
    scope = "each method's own" if evaluation.common.runs.empty else "the common"
    text = (
        f"The counts are of all runs. The means are over {scope} instances, after the seeds and any variants "
        "of an instance have been averaged, so that each instance counts once. On each instance the methods "
        f"are ranked by {metric.title}, from 1 for the best; tied methods share a rank. "
        + failure_note(evaluation)
    )
    if GAP in runs:
        text += (
            " The gap is the distance from a run's objective to the best known value, over the larger of the "
            "two magnitudes. “At best” is the share of runs that reached that value."
        )
    table = summary_table(summary_of(evaluation), "The methods, from the best mean rank to the worst.")
    return Section("Summary", [text, table, *_bounds(runs), *_left_out(evaluation)])


def _bounds(runs: pd.DataFrame) -> list[Table]:
    if not {"bound", "best_known"} <= set(runs.columns):
        return []
    relaxed = runs[runs["status"] == "relaxed"].dropna(subset=["bound", "best_known"])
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
    runs = evaluation.runs
    counts = runs.groupby(["method", "status"]).size().unstack(fill_value=0)
    if list(counts.columns) == ["feasible"]:
        return Section("Statuses", [])
    statuses = [status for status in dict.fromkeys([*ORDER, *counts.columns]) if status in counts]
    counts = counts.loc[evaluation.ordered, statuses]
    meanings = [f"{status}: {_MEANINGS[status]}" for status in statuses if status in _MEANINGS]
    pieces: list[str | Figure | Table] = [f"How the runs ended ({'; '.join(meanings)})."] if meanings else []
    if len(statuses) > 1:
        caption = "The statuses of each method's runs." + drawn_note(evaluation.ordered)
        pieces.append(Figure("statuses", caption, status_bars(counts.loc[drawn(evaluation.ordered)])))
    frame = counts.rename_axis(index="Method", columns=None).reset_index()
    return Section("Statuses", [*pieces, Table("statuses", "Runs by status.", frame, folded=len(frame) > 12)])


_MEANINGS = {
    "optimal": "a point, and a bound that proves it",
    "solved": "solved, on the word of the table",
    "infeasible": "proved to have no point",
    "unbounded": "proved to have no optimum",
    "feasible": "a point without a proof",
    "relaxed": "a fractional point and a bound",
    "unsupported": "the method does not apply",
    "no_solution": "it ended without a point",
    "timeout": "killed at the time limit, its best point kept",
    "out_of_memory": "killed at the memory limit, its best point kept",
    "invalid": "its points failed the recheck, or a valid point refutes its claim",
    "error": "it raised or crashed",
}
