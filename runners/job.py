"""One invocation on an experiment: its plan, its folder and the runs that it has to do."""

import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import yaml

from frpexp.core.errors import located
from frpexp.core.keys import keyword
from frpexp.core.redaction import without_secrets
from frpexp.core.statuses import ORDER, SOLVED
from frpexp.runners.config.experiment import Experiment
from frpexp.runners.plan.grid import Grid
from frpexp.runners.plan.modules import importable
from frpexp.runners.plan.planning import MissingRuns, Plan, Shard, make_plan
from frpexp.runners.preflight import Sizes, preflight, worst_case
from frpexp.runners.preview import Preview
from frpexp.runners.progress import Stage, say
from frpexp.runners.rounds import GridRound, Rounds
from frpexp.runners.scratch import scratch_folder
from frpexp.runners.store.columns import axis_columns
from frpexp.runners.store.folder import Folder
from frpexp.runners.store.journal import current_records
from frpexp.runners.store.origin import write_origin
from frpexp.runners.tracking.stores import Store
from frpexp.runners.work.machine import usable_cores

_RETRIED = tuple(status for status in ORDER if status != SOLVED)
"""What `--retry` can name."""


class Job:
    """Making one finds every mistake that can be found, and writes nothing to the result folder."""

    def __init__(
        self, experiment: Experiment, assets: Path, retry: Collection[str], shard: Shard | None
    ) -> None:
        self.experiment, self.assets, self.shard = experiment, assets, shard
        self.retry = [keyword(status, _RETRIED, "--retry") for status in retry]
        self.plan = self._plan()
        grid = self.plan.grid
        with located(experiment.source):
            names = [name for instance in grid.instances for name in (instance.label, instance.family)]
            experiment.report.check(self._method_labels(), names)
        self.folder = Folder(experiment.output)
        self.folder.about()
        self.store = Store.at(experiment.tracking_uri)
        if experiment.tracking != "off":
            self.store = self.store.or_default()
        self.cores_per_worker = max(call.threads or 1 for call in self.plan.calls)
        self._find_missing()
        self._sizes = self._preflight()

    @property
    def grid(self) -> Grid:
        """The runs that the folder's tables hold."""
        return self.plan.grid

    @property
    def runs_to_do(self) -> int:
        return len(self.missing)

    def rounds(self) -> Rounds:
        """The runs to do, as the driver takes them."""
        return GridRound(self.plan, self.missing, self.attempts)

    def stage(self) -> Stage | None:
        """What the terminal shows in place of the count of runs, if anything."""
        return None

    def preview(self) -> Preview:
        return self._preview(self.plan, self._sizes)

    def _preview(self, plan: Plan, sizes: Sizes) -> Preview:
        grid, experiment = plan.grid, self.experiment
        families: dict[str, list[str]] = {}
        for instance in grid.instances:
            families.setdefault(instance.family, []).append(instance.label)
        batch = experiment.batch
        cores = batch.nodes * batch.cores if batch else usable_cores()
        core_seconds, longest_limit, untimed = worst_case(plan, self.missing, sizes)
        return Preview(
            *(experiment.name, self.folder.path, families),
            methods={method.label: len(method.seeds) for method in grid.methods},
            total=grid.size,
            missing=len(self.missing),
            core_seconds=core_seconds,
            cores=cores if experiment.workers is None else max(1, experiment.workers) * self.cores_per_worker,
            longest_limit=longest_limit,
            untimed=untimed,
        )

    def announcement(self) -> str:
        grid = self.plan.grid
        share = " in shard {}/{}".format(*self.shard) if self.shard else ""
        sizes = f"instances: {len(grid.instances):,}, methods: {len(grid.methods):,}, runs: {grid.size:,}"
        return f"{self.experiment.name}: {sizes}, to do{share}: {len(self.missing):,}"

    @contextmanager
    def lock_folder(self) -> Iterator[None]:
        """Open the folder for this grid, after any other process that is doing the same runs."""
        self.folder.create()
        name, waited = "run-{}-of-{}".format(*self.shard) if self.shard else "run", False
        while True:
            with self.folder.lock(name) as free:
                if free:
                    if self.folder.journal_sizes() != self._seen:
                        self._find_missing()
                    self.describe()
                    yield
                    return
            if not waited:
                say(f"Another `frpexp run` is at work in {self.folder.path}; waiting for it to end.")
            waited = True
            time.sleep(0.5)

    def describe(self) -> None:
        """Tell the folder of this grid and these settings."""
        self._describe(self.experiment, {"tuning": None} if self.folder.about().get("tuning") else {})

    def _describe(self, experiment: Experiment, more: dict[str, Any]) -> None:
        grid = self.grid
        report, copies = experiment.report.stored()
        self.folder.keep(copies)
        about = {
            "name": experiment.name,
            "axes": {kind: list(columns.values()) for kind, columns in axis_columns(grid).items()},
            "study": experiment.study,
            **report,
            **more,
            "tracking": experiment.tracking,
            **self.store.record(self.folder.path),
        }
        config = yaml.safe_dump(
            without_secrets(experiment.config), sort_keys=False, allow_unicode=True, default_flow_style=None
        )
        write_origin(self.folder.path, experiment)
        self.folder.describe(grid, about, config)

    def _plan(self) -> Plan:
        return make_plan(self.experiment)

    def _method_labels(self) -> list[str]:
        return [method.label for method in self.plan.grid.methods]

    def _preflight(self) -> Sizes:
        return preflight(self.plan, self.missing.instances, self.assets) if self.missing else {}

    def _find_missing(self) -> None:
        self._seen = self.folder.journal_sizes()
        self.missing = self._missing_of(self.plan)

    def _missing_of(self, plan: Plan) -> MissingRuns:
        statuses, self.attempts = current_records(self.folder.journal)
        if statuses and self.retry:
            from frpexp.runners.store.rows import read_rows

            # The table's status counts, which is `invalid` where another run has refuted a claim.
            frame = read_rows(self.folder, plan.grid).frame
            statuses |= dict(zip(frame["key"], frame["status"], strict=True))
        return MissingRuns(plan, statuses, self.retry, self.shard)


@contextmanager
def prepared_job(
    experiment: Experiment, retry: Collection[str] = (), shard: str | None = None, kind: type[Job] = Job
) -> Iterator[Job]:
    """The job of an experiment, whose modules can be imported and whose assets are staged inside."""
    with importable(experiment.folder), scratch_folder() as assets:
        statuses = retry.split(",") if isinstance(retry, str) else retry
        yield kind(experiment, assets, statuses, None if shard is None else Shard.parse(shard))
