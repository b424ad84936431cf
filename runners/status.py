"""How far an experiment is."""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from frpexp.core.display import html_table
from frpexp.core.statuses import FAULTY
from frpexp.runners.cluster.batch_jobs import BatchJob
from frpexp.runners.plan.grid import Grid
from frpexp.runners.plan.planning import Shard
from frpexp.runners.store.folder import Folder
from frpexp.runners.store.search import stored_search

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Status:
    """The state of a result folder, as `run`, `status` and `sync` return it.

    Attributes:
        name: The experiment's name.
        folder: The result folder.
        runs: A row for each finished run, with the columns of results.csv.
        planned: The number of runs of each method in the grid.
        tracked: Whether the experiment is logged to MLflow.
        running: Whether some process or batch job is at work in the folder. Only `status` finds out.
        jobs: The folder's Slurm jobs, each with its `id`, `state`, `reason` and `events`. Only `status` asks.
        tuning: For a tuning, the content of tuning/search.json, with `best`, `runs` and `candidates`.

    Example:
        >>> experiment = {"instances": {"binary_knapsack": {"n": 10}}, "methods": ["exact"]}
        >>> status = frpexp.run(experiment, ["workers=0", "output=first"], shard="0/1")
        >>> status.done, status.total, status.statuses
        (1, 1, {'optimal': 1})
    """

    name: str
    folder: Path
    runs: "pd.DataFrame" = field(repr=False)
    planned: dict[str, int]
    tracked: bool
    running: bool = False
    jobs: tuple[BatchJob, ...] = ()
    tuning: dict[str, Any] | None = field(default=None, repr=False)

    @property
    def total(self) -> int:
        """The number of runs in the grid."""
        return sum(self.planned.values())

    @property
    def done(self) -> int:
        """The number of finished runs."""
        return len(self.runs)

    @property
    def statuses(self) -> dict[str, int]:
        """The number of runs of each status."""
        return {status: int(count) for status, count in self.runs["status"].value_counts().items()}

    @property
    def failures(self) -> "pd.DataFrame":
        """The runs that ended in `error` or `invalid`."""
        return self.runs[self.runs["status"].isin(FAULTY)]

    @property
    def report(self) -> Path | None:
        """report.html, if there is one."""
        return page if (page := self.folder / "report.html").is_file() else None

    def _repr_html_(self) -> str:
        counts = Counter(zip(self.runs["method"], self.runs["status"], strict=True))
        statuses = list(self.statuses)
        rows = [
            [method, planned, *(counts[method, status] for status in statuses)]
            for method, planned in self.planned.items()
        ]
        return html_table(
            f"{self.name}: {self.done:,} of {self.total:,} runs", ["method", "planned", *statuses], rows
        )


def status_of(
    folder: Folder, grid: Grid, runs: "pd.DataFrame | None" = None, *, shard: Shard | None = None
) -> Status:
    """The status of a folder or of one shard, from the journal unless its `runs` are at hand."""
    from frpexp.runners.store.rows import read_rows

    runs = read_rows(folder, grid).frame if runs is None else runs
    planned = {method.label: len(grid.instances) * len(method.seeds) for method in grid.methods}
    if shard:
        runs = runs.loc[[shard.has(key.partition("-")[0]) for key in runs["key"]]]
        planned = dict(Counter(method.label for key, _, method, _ in grid.runs() if shard.has(key)))
    about = folder.about()
    return Status(
        about["name"], folder.path, runs, planned, about["tracking"] != "off", tuning=stored_search(folder)
    )
