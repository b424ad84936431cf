"""Writing a folder's tables from its journal, a slice of the runs at a time."""

import csv
import json
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from frpexp.core.columns import EVALUATIONS_COUNTED
from frpexp.runners.store.folder import TABLES, Folder, replacing
from frpexp.runners.store.journal import bodies, trace_of
from frpexp.runners.store.rows import Rows, read_rows
from frpexp.text.cells import protect

_RUN = [("key", pa.string()), ("instance", pa.string()), ("method", pa.string()), ("seed", pa.int64())]
_LISTS = ("criteria", "memberships")
_TRACES = pa.schema(
    [
        *_RUN,
        *((name, pa.float64()) for name in ("time", "objective", "bound")),
        (EVALUATIONS_COUNTED, pa.int64()),
    ]
)
_NOTES = pa.schema([*_RUN, ("name", pa.string()), ("text", pa.string())])
_SLICE_VALUES = 1_000_000
_SLICE_RUNS = 2_000
_UNKNOWN_WIDTH = 10_000
"""The values that a solution of a user's own problem is taken to have, in sizing the slices."""


def update_tables(folder: Folder) -> None:
    """Write every table as CSV and Parquet, and the environment, if they are stale."""
    version = folder.version()
    whole = all((folder.path / name).is_file() for name in (*TABLES, "environment.json"))
    if whole and folder.is_current("tables", version):
        return
    rows = read_rows(folder, folder.grid())
    _write_results(folder, rows.frame)
    _write_details(folder, rows)
    with replacing(folder.path / "environment.json") as draft:
        draft.write_text(json.dumps(_environment(rows.machines), indent=2))
    folder.mark_current("tables", version)


def _write_results(folder: Folder, frame: pd.DataFrame) -> None:
    with replacing(folder.path / "results.parquet") as draft:
        frame.to_parquet(draft, index=False)
    texts = [name for name in frame if not pd.api.types.is_numeric_dtype(frame[name])]
    safe = frame.assign(**{name: frame[name].map(protect, na_action="ignore") for name in texts})
    with replacing(folder.path / "results.csv") as draft:
        safe.rename(columns=protect).to_csv(draft, index=False)


def _write_details(folder: Folder, rows: Rows) -> None:
    runs = list(zip(*(rows.frame[name].tolist() for name, _ in _RUN), strict=True))
    widest = int(rows.frame["variables"].fillna(_UNKNOWN_WIDTH).max()) if runs else 1
    step = max(1, min(_SLICE_RUNS, _SLICE_VALUES // widest))
    as_text = "json" in rows.solution_kinds
    numbers = pa.int64() if rows.solution_kinds == {"integers"} else pa.float64()
    x_field = ("x", pa.string() if as_text else pa.list_(numbers))
    schema = pa.schema([*_RUN, x_field, *((name, pa.list_(pa.float64())) for name in _LISTS)])
    with (
        _table(folder, "solutions", schema) as solutions,
        _table(folder, "traces", _TRACES) as traces,
        _table(folder, "notes", _NOTES) as notes,
    ):
        for start in range(0, len(runs), step):
            pairs = list(
                zip(runs[start : start + step], bodies(rows.lines[start : start + step]), strict=True)
            )
            solutions.add(
                [
                    (*run, _JsonText(json.dumps(body["x"])) if as_text else body["x"], *map(body.get, _LISTS))
                    for run, body in pairs
                    if body.get("x") is not None
                ]
            )
            traces.add([(*run, *point) for run, body in pairs for point in trace_of(body)])
            notes.add([(*run, *note) for run, body in pairs for note in body.get("texts", {}).items()])


class _JsonText(str):
    """JSON, which no spreadsheet takes for a formula. It is written as it is, so that it can be parsed."""


class _Table:
    def __init__(self, parquet: pq.ParquetWriter, text: Any) -> None:
        self._parquet, self._text = parquet, text

    def add(self, rows: list[tuple[Any, ...]]) -> None:
        if rows:
            self._parquet.write_table(pa.table(list(zip(*rows, strict=True)), schema=self._parquet.schema))
            # A list of numbers prints as JSON.
            self._text.writerows(
                [protect(cell) if type(cell) is str else cell for cell in row] for row in rows
            )


@contextmanager
def _table(folder: Folder, name: str, schema: pa.Schema) -> Iterator[_Table]:
    with (
        replacing(folder.path / f"{name}.parquet") as parquet_draft,
        replacing(folder.path / f"{name}.csv") as text_draft,
        pq.ParquetWriter(parquet_draft, schema) as parquet,
        text_draft.open("w", encoding="utf-8", newline="") as file,
    ):
        text = csv.writer(file, lineterminator="\n")
        text.writerow(schema.names)
        yield _Table(parquet, text)


def _environment(machines: list[dict[str, Any]]) -> dict[str, Any]:
    """Where runs were made with several versions of a package, all are named."""
    versions: dict[str, dict[str, None]] = {}
    for machine in machines:
        for package, version in machine["versions"].items():
            versions.setdefault(package, {})[version] = None
    hardware = {
        (item["hardware"]["host"], item["hardware"]["cpu_model"]): item["hardware"] for item in machines
    }
    return {
        "versions": {package: ", ".join(found) for package, found in versions.items()},
        "hardware": list(hardware.values()),
    }
