"""What MLflow should hold for a result folder: a parent, and a child for each solve or each method."""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any, NamedTuple

import pandas as pd

from frpexp.core import statuses
from frpexp.core.columns import (
    EVALUATION_LIMIT,
    EVALUATIONS_COUNTED,
    PEAK_MEMORY,
    TARGET,
    THREADS,
    our_column,
)
from frpexp.runners.plan.axes import value_text
from frpexp.runners.plan.grid import Grid, digest
from frpexp.runners.store.journal import Line, bodies
from frpexp.runners.store.rows import Rows
from frpexp.runners.tracking import convergence, solution_tables
from frpexp.text.budgets import Limits

_MEASURES = ("objective", "bound", "gap", "best_known", "gap_to_best", "runtime", "cpu_time")
_FAILED = (statuses.ERROR, statuses.INVALID)
_KILLED = (statuses.TIMEOUT, statuses.OUT_OF_MEMORY)
# Where and how a sweep runs is not part of the experiment.
_OPERATIONAL = ("workers", "pin", "output", "tracking", "tracking_uri", "ray_address", "cluster")
_LONGEST_VALUE = 5000
"""Characters. MLflow would cut a longer value silently, and keep the start of a traceback."""


class Details(NamedTuple):
    """What is logged once and never compared: metrics with steps, and tables by the names of their files."""

    curves: dict[str, convergence.Curve]
    tables: dict[str, solution_tables.Table]


class Entry(NamedTuple):
    """One run of MLflow's. `span` is its start and its end in milliseconds, where they are known.

    `details` reads the journal, so it is called only if MLflow lacks those of this `details_version`.
    """

    name: str
    parameters: dict[str, str]
    metrics: dict[str, float]
    tags: dict[str, str]
    status: str
    span: tuple[int, int] | None = None
    details: Callable[[], Details] | None = None
    details_version: str = ""


def solves(rows: Rows, grid: Grid) -> Iterator[tuple[str, Entry]]:
    """An entry for each row, by its key."""
    axes = {instance.label: instance.axes for instance in grid.instances}
    limits = [
        name
        for name in (
            "time_limit",
            *(our_column(name, rows.frame) for name in (EVALUATION_LIMIT, TARGET, THREADS)),
        )
        if name in rows.frame
    ]
    added = (our_column(name, rows.frame) for name in (EVALUATIONS_COUNTED, PEAK_MEMORY))
    measures = [name for name in (*_MEASURES, *added, *rows.notes) if name in rows.frame]
    for row, method, line in zip(rows.frame.to_dict("records"), rows.methods, rows.lines, strict=True):
        parameters = {name: row[name] for name in ("instance", "method", "seed")}
        parameters |= {name: row[name] for name in limits if pd.notna(row[name])}
        parameters |= _flattened({"method": method.parameters, "instance": axes[row["instance"]]})
        tags = {name: row[name] for name in ("status", "message", "host", "family") if _is_text(row[name])}
        status = (
            "FAILED" if row["status"] in _FAILED else "KILLED" if row["status"] in _KILLED else "FINISHED"
        )
        end = round(1000 * row["finished"])
        span = end - (round(1000 * row["runtime"]) if row["runtime"] > 0 else 0), end
        name = f"{row['method']} on {row['instance']}" + (
            f", seed {row['seed']}" if method.seeds[0] is not None else ""
        )
        metrics = as_metrics({name: row[name] for name in measures})
        details = partial(_details_of_run, line, row["runtime"])
        yield (
            row["key"],
            Entry(name, as_texts(parameters), metrics, as_texts(tags), status, span, details, str(end)),
        )


def _details_of_run(line: Line, runtime: float) -> Details:
    (body,) = bodies([line])
    tables = {} if body.get("x") is None else {"solution.json": solution_tables.of_run(body["x"])}
    return Details(convergence.of_run(body.get("trace") or (), runtime), tables)


def summaries(
    rows: Rows, grid: Grid, curves: Mapping[str, dict[str, convergence.Curve]] | None = None
) -> Iterator[tuple[str, Entry]]:
    """An entry for each method that has run, with its `curves` if they are given."""
    groups = dict(iter(rows.frame.groupby("method", sort=False)))
    for method in grid.methods:
        if (runs := groups.get(method.label)) is not None:
            parameters: dict[str, Any] = {"method": method.label}
            stated = method.limits.on(None) if method.limits else Limits(method.time_limit)
            parameters |= {key: value for key, value in stated._asdict().items() if value is not None}
            parameters |= _flattened({"method": method.parameters})
            status = _progress(len(runs), len(grid.instances) * len(method.seeds))
            entry = Entry(method.label, as_texts(parameters), _totals(runs), {}, status)
            if curves is not None:
                own = curves.get(method.label, {})
                entry = entry._replace(details=partial(Details, own, {}), details_version=digest(own))
            yield f"{method.key} {method.label}"[:_LONGEST_VALUE], entry


def experiment(name: str, config: Mapping[str, Any], rows: Rows, grid: Grid) -> Entry:
    """The parent's entry."""
    settings = {key: value for key, value in config.items() if key not in _OPERATIONAL and value is not None}
    metrics = _totals(rows.frame) | {"planned": float(grid.size)}
    details = partial(Details, {}, {"solutions.json": solution_tables.of_experiment(rows)})
    status = _progress(len(rows.frame), grid.size)
    return Entry(name, as_texts(_flattened(settings)), metrics, {}, status, details=details)


def _progress(done: int, planned: int) -> str:
    return "FINISHED" if done == planned else "RUNNING"


def _totals(runs: pd.DataFrame) -> dict[str, float]:
    """A mean is over the runs that have the measure, so the counts that tell how many stand beside it."""
    counts = {f"runs_{status}": count for status, count in runs["status"].value_counts().items()}
    means = {f"mean_{name}": runs[name].mean() for name in ("gap", "gap_to_best", "runtime", "cpu_time")}
    return as_metrics({"runs": len(runs), "runs_with_point": runs["objective"].count(), **counts, **means})


def _flattened(mapping: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in mapping.items():
        nested = isinstance(value, Mapping) and value
        flat |= _flattened(value, f"{prefix}{key}.") if nested else {f"{prefix}{key}": value}
    return {key: value for key, value in flat.items() if value != {} or "." in key}


def as_texts(values: Mapping[str, Any]) -> dict[str, str]:
    texts = {_name(key): value_text(value) for key, value in values.items()}
    return {
        key: text if len(text) <= _LONGEST_VALUE else "…" + text[-_LONGEST_VALUE:]
        for key, text in texts.items()
    }


def as_metrics(values: Mapping[str, Any]) -> dict[str, float]:
    return {
        _name(key): float(value) for key, value in values.items() if pd.notna(value) and math.isfinite(value)
    }


def _name(key: str) -> str:
    """A name in the characters that MLflow takes, and that it cannot mistake for a path."""
    return re.sub(r"[^\w\-. ]|^\.", "_", key)[:250] or "_"


def _is_text(value: object) -> bool:
    return isinstance(value, str) and bool(value)
