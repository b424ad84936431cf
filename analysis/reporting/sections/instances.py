"""The table by instance, with the solutions."""

from collections import defaultdict
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from frpexp.analysis.reading import columns
from frpexp.analysis.reading.results import solutions_of
from frpexp.analysis.rendering.elements import Best, Section, Table
from frpexp.analysis.reporting.sections import shared
from frpexp.analysis.statistics.evaluation import Evaluation
from frpexp.analysis.statistics.metrics import DEVIATION
from frpexp.analysis.statistics.panel import Panel
from frpexp.analysis.statistics.scores import Scores

MOST_SOLUTIONS = 3000
_SOLUTION_LETTERS = 1_500_000
"""What all the solutions together may add to the page."""


def instance_section(evaluation: Evaluation) -> Section:
    """Each ranked method's result on each instance, the common ones or not."""
    metric, runs = evaluation.metric, evaluation.runs
    methods = [method for method in evaluation.ordered if method not in evaluation.unranked]
    if not methods:
        return Section("Instances", [])
    panel = Panel(runs[runs["method"].isin(methods)], methods, unit="instance")
    taken = {"Instance", "Best known", "Unit"}
    headers = [f"{method} (method)" if method in taken else method for method in methods]
    about = pd.DataFrame({"Instance": panel.units})
    if "best_known" in runs:
        about["Best known"] = runs.groupby("instance")["best_known"].first()[panel.units].to_numpy()
    scores, factors = evaluation.scores_on(panel, metric), np.full(len(panel.units), metric.factor)
    if metric.kind == "deviation" and panel.runs[columns.PLAIN].any():
        plain = panel.runs.groupby("instance")[columns.PLAIN].first()[panel.units].to_numpy()
        about["Unit"], factors = np.where(plain, "difference", "%"), np.where(plain, 1.0, factors)
    frame = about.join(pd.DataFrame(_cells(panel, scores, factors), columns=headers).infer_objects())
    unbeaten = np.isfinite(scores.costs) & ~scores.lost
    ranks = np.where(unbeaten, scores.ranks, np.inf)
    first = unbeaten & (ranks == ranks.min(axis=1, keepdims=True))
    caption = (
        f"{metric.heading()} by instance, {shared.joined(evaluation)}, with the best in bold. A status "
        "stands where no run has a result, and a dash where a method has not run. "
        f"{shared.failure_note(evaluation)}"
    )
    details, note = _solutions(evaluation, panel.runs)
    side: Best = "max" if metric.maximize else "min"
    table = Table(
        "instances",
        caption.strip(),
        frame,
        {"Best known": ",.10g"},
        dict.fromkeys(headers, side),
        across=True,
        bold=dict(zip(headers, (first & ~first.all(axis=1, keepdims=True)).T.tolist(), strict=True)),
        details=[details.get(instance, "") for instance in panel.units] if details else (),
    )
    return Section("Instances", [f"Click a heading to sort by it. {note}".strip(), table])


def _cells(panel: Panel, scores: Scores, factors: np.ndarray) -> np.ndarray:
    cells = (scores.values * factors[:, None]).astype(object)
    lost = scores.lost[panel.rows, panel.columns]
    cells[panel.rows[lost], panel.columns[lost]] = panel.runs["status"].to_numpy()[lost]
    return np.asarray(cells)


def _solutions(evaluation: Evaluation, runs: pd.DataFrame) -> tuple[dict[str, str], str]:
    """The text that unfolds from each instance, and a sentence on which solutions it has."""
    if not {"key", DEVIATION.column} <= set(runs.columns):
        return {}, ""
    found = runs[DEVIATION.values(runs).notna()].sort_values(DEVIATION.column, kind="stable")
    chosen, what = found.drop_duplicates(["instance", "method"]), "each method's best solution"
    if len(chosen) > MOST_SOLUTIONS:
        chosen, what = found.drop_duplicates("instance").sort_index(), "its best solution"
    if len(chosen) > MOST_SOLUTIONS:
        chosen, what = (
            chosen[:MOST_SOLUTIONS],
            f"its best solution, for the first {MOST_SOLUTIONS:,} instances",
        )
    stored = solutions_of(evaluation.results, list(chosen["key"].dropna()))
    if stored.empty:
        return {}, ""
    parts = [name for name in ("key", "x", "criteria", "memberships") if name in stored]
    labels = [name for name in ("key", "instance", "method", "seed", "status", "objective") if name in chosen]
    texts = defaultdict(list)
    for run in chosen[labels].merge(stored[parts], on="key").to_dict("records"):
        texts[run["instance"]].append(_solution_text(run, _SOLUTION_LETTERS // len(chosen)))
    note = f"Click an instance for {what}; solutions.csv in the result folder has them all in full."
    return {instance: "\n\n".join(own) for instance, own in texts.items()}, note


def _solution_text(run: dict[str, Any], letters: int) -> str:
    seed = f", seed {run['seed']:.0f}" if isinstance(run.get("seed"), Real) and pd.notna(run["seed"]) else ""
    lines = [f"{run['method']}{seed}: {run['objective']:.10g} ({run['status']})"]
    for name in ("criteria", "memberships"):
        if np.size(run.get(name, ())) > 1:
            lines.append(f"{name} = {', '.join(f'{value:.6g}' for value in run[name])}")
    return "\n".join([*lines, f"x = {_point_text(run['x'], letters)}"])


def _point_text(x: Any, letters: int) -> str:
    """A solution in at most `letters`.

    That of a user's own problem may be any JSON, which is stored as text.
    """
    if isinstance(x, str):
        return x if len(x) <= letters else f"{x[:letters]} …"
    values = np.atleast_1d(x)
    text = " ".join(
        f"{v + 0:.8g}" if isinstance(v, float) else str(v) for v in values[: letters // 2].tolist()
    )
    if len(text) > letters or len(values) > letters // 2:
        return f"{text[:letters].rpartition(' ')[0]} … ({len(values):,} values)"
    return text
