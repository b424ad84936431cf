"""What MLflow should hold for a result folder: a parent, and a child for each solve or each method."""

import math
import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import pandas as pd

from frpexp.core.columns import EVALUATION_LIMIT, EVALUATIONS_COUNTED, TARGET, our_column
from frpexp.runners.plan.axes import value_text
from frpexp.runners.plan.grid import Grid
from frpexp.runners.store.rows import Rows
from frpexp.text.budgets import Limits

_MEASURES = ("objective", "bound", "gap", "best_known", "gap_to_best", "runtime", "cpu_time")
_FAILED = ("error", "invalid")
_KILLED = ("timeout", "out_of_memory")
# Where and how a sweep runs is not part of the experiment.
_OPERATIONAL = ("workers", "pin", "output", "tracking", "tracking_uri", "ray_address", "cluster")
_LONGEST_VALUE = 5000


class Entry(NamedTuple):
    """One run of MLflow's. `span` is its start and its end in milliseconds, where they are known."""

    name: str
    parameters: dict[str, str]
    metrics: dict[str, float]
    tags: dict[str, str]
    status: str
    span: tuple[int, int] | None = None


def solves(rows: Rows, grid: Grid) -> Iterator[tuple[str, Entry]]:
    """An entry for each row, by its key."""
    axes = {instance.label: instance.axes for instance in grid.instances}
    limits = [
        name
        for name in ("time_limit", *(our_column(name, rows.frame) for name in (EVALUATION_LIMIT, TARGET)))
        if name in rows.frame
    ]
    measures = (*_MEASURES, our_column(EVALUATIONS_COUNTED, rows.frame), *rows.notes)
    for row, method in zip(rows.frame.to_dict("records"), rows.methods, strict=True):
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
        metrics = _metrics({name: row[name] for name in measures})
        yield row["key"], Entry(name, _texts(parameters), metrics, _texts(tags), status, span)


def summaries(rows: Rows, grid: Grid) -> Iterator[tuple[str, Entry]]:
    """An entry for each method that has run."""
    groups = dict(iter(rows.frame.groupby("method", sort=False)))
    for method in grid.methods:
        if (runs := groups.get(method.label)) is not None:
            parameters: dict[str, Any] = {"method": method.label}
            stated = method.limits.on(None) if method.limits else Limits(method.time_limit)
            parameters |= {key: value for key, value in stated._asdict().items() if value is not None}
            parameters |= _flattened({"method": method.parameters})
            status = _progress(len(runs), len(grid.instances) * len(method.seeds))
            entry = Entry(method.label, _texts(parameters), _totals(runs), {}, status)
            yield f"{method.key} {method.label}"[:_LONGEST_VALUE], entry


def experiment(name: str, config: Mapping[str, Any], rows: Rows, grid: Grid) -> Entry:
    """The parent's entry."""
    settings = {key: value for key, value in config.items() if key not in _OPERATIONAL and value is not None}
    metrics = _totals(rows.frame) | {"planned": float(grid.size)}
    return Entry(name, _texts(_flattened(settings)), metrics, {}, _progress(len(rows.frame), grid.size))


def _progress(done: int, planned: int) -> str:
    return "FINISHED" if done == planned else "RUNNING"


def _totals(runs: pd.DataFrame) -> dict[str, float]:
    """A mean is over the runs that have the measure, so the counts that tell how many stand beside it."""
    counts = {f"runs_{status}": count for status, count in runs["status"].value_counts().items()}
    means = {f"mean_{name}": runs[name].mean() for name in ("gap", "gap_to_best", "runtime", "cpu_time")}
    return _metrics({"runs": len(runs), "runs_with_point": runs["objective"].count(), **counts, **means})


def _flattened(mapping: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in mapping.items():
        nested = isinstance(value, Mapping) and value
        flat |= _flattened(value, f"{prefix}{key}.") if nested else {f"{prefix}{key}": value}
    return {key: value for key, value in flat.items() if value != {} or "." in key}


def _texts(values: Mapping[str, Any]) -> dict[str, str]:
    texts = {_name(key): value_text(value) for key, value in values.items()}
    return {
        key: text if len(text) <= _LONGEST_VALUE else "…" + text[-_LONGEST_VALUE:]
        for key, text in texts.items()
    }


def _metrics(values: Mapping[str, Any]) -> dict[str, float]:
    return {
        _name(key): float(value) for key, value in values.items() if pd.notna(value) and math.isfinite(value)
    }


def _name(key: str) -> str:
    """A name in the characters that MLflow takes, and that it cannot mistake for a path."""
    return re.sub(r"[^\w\-. ]|^\.", "_", key)[:250] or "_"


def _is_text(value: object) -> bool:
    return isinstance(value, str) and bool(value)
