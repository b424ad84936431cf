"""The tables of an experiment."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd
import pyarrow as pa
import pyarrow.compute
import pyarrow.parquet

from frpexp.analysis.options import PublishedTable
from frpexp.analysis.reading.columns import EVALUATIONS
from frpexp.core.columns import EVALUATIONS_COUNTED
from frpexp.core.errors import InputError

Stored: TypeAlias = pd.DataFrame | Sequence[Path] | None
"""A table in memory, or the Parquet files that hold it."""

_LABELS = ["instance", "method"]
_TRACES = ["key", "time", "objective", "bound"]
_SOLUTIONS = ["key", "x", "criteria", "memberships"]


@dataclass(frozen=True)
class MethodSetup:
    """How a method was called: the `function` behind its label, and the parameters that were given."""

    function: str
    parameters: Mapping[str, Any]
    deterministic: bool


@dataclass(frozen=True)
class Setup:
    """What a result folder says of its experiment beyond the runs. `methods` is by label."""

    methods: Mapping[str, MethodSetup] = field(default_factory=dict)
    settings: Mapping[str, Any] = field(default_factory=dict)
    published: Sequence[PublishedTable] = ()
    search: Mapping[str, Any] | None = None
    """For a tuning, the content of tuning/search.json."""


class Results:
    """An experiment as DataFrames: `results` (a row a run), `solutions` and `traces`, joined by `key`.

    `load` makes one from a result folder. Solutions and traces can be large, and are read when first used.

    Args:
        results: The runs, with the columns of results.csv.
        solutions: A DataFrame with `key` and `x`, or the Parquet files that hold it.
        traces: The same with `key`, `time` and `objective`, a row for each improvement.
        name: The title of the report.
        axes: Under `instance` and `method`, the columns that are the axes of a grid.
        study: The shipped study whose sections the report gets.
        environment: `versions` and `hardware`, as in environment.json.

    Raises:
        InputError: On first use of a table whose file is damaged.

    Example:
        >>> runs = pd.DataFrame({"key": ["k"], "instance": "i", "method": "ga", "objective": 7.0})
        >>> trace = pd.DataFrame({"key": "k", "time": [0.1, 0.4], "objective": [9.0, 7.0]})
        >>> Results(runs, traces=trace).traces["method"].tolist()
        ['ga', 'ga']
    """

    def __init__(
        self,
        results: pd.DataFrame,
        solutions: Stored = None,
        traces: Stored = None,
        *,
        name: str = "results",
        axes: Mapping[str, Sequence[str]] | None = None,
        study: str | None = None,
        environment: Mapping[str, Any] | None = None,
    ) -> None:
        self.results = results
        self.name = name
        self.axes = {side: list((axes or {}).get(side, ())) for side in _LABELS}
        self.study = study
        self.environment = dict(environment or {})
        self._setup = Setup()
        self._solutions = _parts(solutions)
        self._traces = _parts(traces)

    def __getitem__(self, table: str) -> pd.DataFrame:
        if table not in ("results", "solutions", "traces"):
            raise KeyError(f"{table!r}; the tables are 'results', 'solutions' and 'traces'")
        return getattr(self, table)

    def __repr__(self) -> str:
        return f"<Results {self.name!r}: {len(self.results)} runs>"

    @cached_property
    def solutions(self) -> pd.DataFrame:
        """A row for each run that has a point: `x`, `criteria` and `memberships`."""
        return self._labelled(_joined(self._solutions, _SOLUTIONS, pd.read_parquet))

    @cached_property
    def traces(self) -> pd.DataFrame:
        """A row for each improvement of a run: `time`, `objective` and `bound`."""
        return self._labelled(_joined(self._traces, _TRACES, pd.read_parquet))

    def _labelled(self, table: pd.DataFrame) -> pd.DataFrame:
        """`table` for the runs that are still in `results`, under the labels that they have there."""
        if "key" not in self.results or "key" not in table:
            return table
        labels = self.results[[name for name in ("key", *_LABELS, "seed") if name in self.results]]
        return labels.merge(table.drop(columns=labels.columns[1:], errors="ignore"), on="key")


def merged(results: pd.DataFrame, parts: Sequence[Results]) -> Results:
    """`results`, which was made from the runs of `parts`, with their other tables and descriptions."""
    studies = {part.study for part in parts}
    whole = Results(
        results,
        name=" + ".join(dict.fromkeys(part.name for part in parts)),
        axes={side: list(dict.fromkeys(a for part in parts for a in part.axes[side])) for side in _LABELS},
        study=studies.pop() if len(studies) == 1 else None,
        environment=_common_environment(parts),
    )
    searches = [part._setup.search for part in parts if part._setup.search]
    whole._setup = Setup(
        {label: method for part in parts for label, method in part._setup.methods.items()},
        parts[0]._setup.settings if all(p._setup.settings == parts[0]._setup.settings for p in parts) else {},
        [table for part in parts for table in part._setup.published],
        searches[0] if len(searches) == 1 else None,
    )
    whole._solutions = [stored for part in parts for stored in part._solutions]
    whole._traces = [stored for part in parts for stored in part._traces]
    return whole


def setup_of(results: Results) -> Setup:
    """What the folders behind `results` say of their experiments."""
    return results._setup


def with_setup(results: Results, setup: Setup) -> Results:
    """`results`, which from now on has this `setup`."""
    results._setup = setup
    return results


def trace_points(results: Results) -> pd.DataFrame:
    """`key`, `time`, `objective` and any count of evaluations, without the labels that take most memory."""
    wanted = [*_TRACES[:3], EVALUATIONS_COUNTED]

    def read(path: Path) -> pd.DataFrame:
        present = [name for name in wanted if name in pyarrow.parquet.read_schema(path).names]
        return pd.read_parquet(path, columns=present, read_dictionary=["key"])

    return _joined(results._traces, wanted[:3], read).rename(columns={EVALUATIONS_COUNTED: EVALUATIONS})


def solutions_of(results: Results, keys: Collection[str]) -> pd.DataFrame:
    """The solutions of some runs, read in batches so that the others are never all in memory."""
    wanted = pa.array(list(keys), pa.large_string())

    def read(path: Path) -> pd.DataFrame:
        with pyarrow.parquet.ParquetFile(path, pre_buffer=False) as file:
            batches = [
                batch.filter(pyarrow.compute.is_in(batch["key"].cast(pa.large_string()), wanted))
                for batch in file.iter_batches(batch_size=1024)
            ]
            return pa.Table.from_batches(batches, file.schema_arrow).to_pandas()

    table = _joined(results._solutions, _SOLUTIONS, read)
    return table[table["key"].isin(keys)]


def read_parquet(path: Path, read: Callable[[Path], pd.DataFrame] = pd.read_parquet) -> pd.DataFrame:
    """The table that `read` gets from `path`; a damaged file is an InputError."""
    try:
        return read(path)
    except (OSError, pa.ArrowException) as error:
        raise InputError(
            f"{path}: cannot be read ({error}); run the experiment again to rebuild it"
        ) from None


def _parts(stored: Stored) -> list[pd.DataFrame | Path]:
    return [] if stored is None else [stored] if isinstance(stored, pd.DataFrame) else list(stored)


def _joined(
    parts: Sequence[pd.DataFrame | Path], columns: list[str], read: Callable[[Path], pd.DataFrame]
) -> pd.DataFrame:
    """The parts as one table. A run that is in several of them is taken from the first."""
    tables: list[pd.DataFrame] = []
    for part in parts:
        table = read_parquet(part, read) if isinstance(part, Path) else part
        for earlier in tables:
            table = table[~table["key"].isin(earlier["key"].unique())]
        tables.append(table)
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame(columns=columns)


def _common_environment(parts: Sequence[Results]) -> dict[str, Any]:
    versions: dict[str, list[str]] = {}
    hardware: list[Any] = []
    for part in parts:
        for package, version in part.environment.get("versions", {}).items():
            versions.setdefault(package, []).append(str(version))
        hardware += [host for host in part.environment.get("hardware", []) if host not in hardware]
    listed = {package: ", ".join(dict.fromkeys(found)) for package, found in versions.items()}
    return {"versions": listed, "hardware": hardware}
