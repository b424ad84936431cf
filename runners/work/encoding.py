"""A run's result as the header and the body of its line in the journal."""

import math
from typing import Any

import numpy as np

from frpexp.core.budget import Budget
from frpexp.core.columns import (
    EVALUATION_LIMIT,
    EVALUATIONS_COUNTED,
    OBJECTIVE_TOLERANCE,
    TARGET,
    TIME_TO_BEST,
)
from frpexp.core.instance import is_instance
from frpexp.core.result import Result, time_to_best
from frpexp.core.solutions import store
from frpexp.runners.library import Prepared
from frpexp.runners.work.machine import hardware

_EXACT_INTEGERS = 2**53
"""Up to here a float holds every whole number."""


def encoded(result: Result, prepared: Prepared, budget: Budget) -> tuple[dict[str, Any], dict[str, Any]]:
    """The header, which has what the results table needs, and the body, which has the rest."""
    notes = {name: value for name, value in result.notes.items() if isinstance(value, int | float)}
    texts = {name: storable(str(value)) for name, value in result.notes.items() if name not in notes}
    if result.ratio is not None:
        notes.setdefault("ratio", float(result.ratio))
    header = {
        "status": result.status,
        "objective": result.objective,
        "bound": result.bound,
        "gap": result.gap,
        "runtime": result.runtime,
        "cpu_time": result.cpu_time,
        **prepared.facts,
        "time_limit": budget.time_limit,
        EVALUATION_LIMIT: budget.evaluations,
        EVALUATIONS_COUNTED: result.evaluations_counted,
        TARGET: budget.target,
        OBJECTIVE_TOLERANCE: result.objective_tolerance or None,
        TIME_TO_BEST: time_to_best(result.objective, result.trace),
        "cpu_model": hardware()["cpu_model"],
        "host": hardware()["host"],
        "notes": {name: _number(value) for name, value in notes.items()} or None,
    }
    body: dict[str, Any] = {
        "criteria": result.criteria,
        "memberships": result.memberships,
        "trace": result.trace,
    }
    if features := header.get("features"):
        header["features"] = {
            storable(k): storable(v) if isinstance(v, str) else v for k, v in features.items()
        }
    optional = {"texts": texts, "trace_evaluations": result.trace_evaluations}
    if result.x is not None and is_instance(prepared.instance):
        x, optional["x_form"] = store(result.x)
        header["x_kind"] = _kind(x)
    else:
        x = _listed(result.x)
    return header, {"x": x, **body, **{name: value for name, value in optional.items() if value}}


def storable(text: str) -> str:
    """`text` without what a table cannot hold."""
    return text.replace("\0", "").encode(errors="replace").decode()


def _kind(x: Any) -> str:
    """Which type of column holds this solution without loss: `integers`, `numbers` or `json`."""
    types = set(map(type, x)) if isinstance(x, list) else {type(None)}
    if not types <= {int, float} or any(type(item) is int and abs(item) > _EXACT_INTEGERS for item in x):
        return "json"
    return "numbers" if float in types else "integers"


def _number(value: float) -> float:
    """A note as a table's column can hold it."""
    if isinstance(value, int) and abs(value) < 2**63:
        return int(value)
    return float(value) if abs(value) < 1e308 else math.nan


def _listed(x: Any) -> Any:
    """A vector as a list. Whole numbers are written as such, which halves the journal."""
    if x is None:
        return None
    whole = np.abs(x).max(initial=0) < _EXACT_INTEGERS and (x == np.rint(x)).all()
    return (x.astype(np.int64) if whole else x).tolist()
