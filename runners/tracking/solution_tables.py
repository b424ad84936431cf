"""Solutions as tables in the layout of MLflow's `log_table`, which its UI shows as tables."""

import json
import math
from typing import Any

from frpexp.runners.store.journal import bodies
from frpexp.runners.store.rows import Rows

MOST_ROWS = 2000
"""The UI reads a table whole, in the browser. solutions.csv, which the parent also has, is never cut."""
_LONGEST_CELL = 1000
_CUT = "… the rest is in solutions.csv"

Table = dict[str, list[Any]]


def of_run(x: Any) -> Table:
    """A row for each entry of a solution. Of a long vector, the zeros are left out."""
    pairs = list(x.items() if isinstance(x, dict) else enumerate(x if isinstance(x, list) else [x]))
    if len(pairs) > MOST_ROWS:
        pairs = [pair for pair in pairs if pair[1] != 0]
    rows = [[index, _cell(value)] for index, value in pairs[:MOST_ROWS]]
    return {"columns": ["index", "value"], "data": rows + [[None, _CUT]] * (len(pairs) > MOST_ROWS)}


def of_experiment(rows: Rows) -> Table:
    """A row for each run with a point; of a large experiment, for each method's best on each instance."""
    frame = rows.frame[rows.frame["objective"].notna()]
    if len(frame) > MOST_ROWS:
        best = frame.sort_values("gap_to_best", kind="stable").drop_duplicates(["instance", "method"])
        frame = best.sort_index()
    columns = ["instance", "method", "seed", "status", "objective"]
    data = [
        [*map(_cell, run), _cell(bodies([rows.lines[at]])[0].get("x"))]
        for at, *run in frame[columns].head(MOST_ROWS).itertuples()
    ]
    return {
        "columns": [*columns, "x"],
        "data": data + [[None] * len(columns) + [_CUT]] * (len(frame) > MOST_ROWS),
    }


def _cell(value: Any) -> Any:
    """A value as the browser's strict JSON takes it, and short enough to show."""
    if isinstance(value, int) or (isinstance(value, float) and math.isfinite(value)):
        return value
    text = value if isinstance(value, str) else json.dumps(value)
    return text if len(text) <= _LONGEST_CELL else f"{text[:_LONGEST_CELL]} {_CUT}"
