"""Making MLflow agree with a list of entries.

Every step compares what is there with what should be, and a run has its key from its creation. So a
kill at any point leaves work that the next pass finishes, and never a duplicate.
"""

import json
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from mlflow import MlflowClient
from mlflow.entities import Metric, Param, Run, RunTag

from frpexp.runners.tracking import convergence
from frpexp.runners.tracking.entries import Entry
from frpexp.runners.tracking.relocation import FOLDER_TAG

KEY = "frpexp.key"
_DETAILS = "frpexp.details"
"""The tag with the version of a run's curves and tables. It is set last, so it says that they are whole."""
_TABLES = "mlflow.loggedArtifacts"
"""The tag by which MLflow's UI knows which of a run's files are tables."""
_BATCH_PARAMETERS, _BATCH_METRICS = 100, 800
"""One request takes at most 100 parameters, and 1,000 items in all."""


@dataclass
class _Logged:
    """What MLflow has of one run."""

    id: str
    name: str
    status: str = "RUNNING"
    parameters: dict[str, str] = field(default_factory=dict)
    metrics: dict[str, float] = field(default_factory=dict)
    tags: dict[str, str] = field(default_factory=dict)


class Mirror:
    """The runs that carry the id of one result folder.

    `on_step` is called after each request, with whether it completed a run. Only that is progress: a pass
    that fails does its other requests again.
    """

    def __init__(
        self,
        client: MlflowClient,
        name: str,
        folder_id: str,
        artifacts: Path | None,
        on_step: Callable[[bool], None],
    ) -> None:
        self._client, self._folder_id, self._on_step = client, folder_id, on_step
        self._experiment = self._find_experiment(name, artifacts)
        self._children: dict[str, _Logged] = {}
        for run in self._search():
            info, tags = run.info, run.data.tags
            metrics = {
                name: value
                for name, value in run.data.metrics.items()
                if not name.startswith(convergence.PREFIX)
            }
            logged = _Logged(info.run_id, info.run_name, info.status, run.data.params, metrics, tags)
            if artifacts and _TABLES in tags and not (artifacts / info.run_id).is_dir():
                del tags[_TABLES]  # The database was copied without its artifacts.
                tags.pop(_DETAILS, None)
            if self._children.setdefault(tags.get(KEY, ""), logged) is not logged:
                self._delete(logged)  # A request that timed out may have been carried out after all.
        parent = self._children.pop("parent", None)
        self._parent = parent or self._create("parent", name, {}, None)

    def update_children(
        self, entries: Iterable[tuple[str, Entry]], wanted: Callable[[], bool] = lambda: True
    ) -> None:
        """Create, correct and delete children, for as long as the pass is still `wanted`."""
        stale = set(self._children)
        for key, entry in entries:
            if not wanted():
                return
            stale.discard(key)
            logged = self._children.get(key)
            if logged is None or not self._can_become(logged, entry):
                if logged is not None:
                    self._delete(self._children.pop(key))
                tags = entry.tags | {"mlflow.parentRunId": self._parent.id}
                logged = self._children[key] = self._create(key, entry.name, tags, entry.span)
            self._update(logged, entry)
        for key in stale:
            self._delete(self._children.pop(key))

    def update_parent(self, entry: Entry, files: Iterable[Path]) -> None:
        """MLflow cannot change a parameter, so a setting that has changed is told by a tag."""
        parent = self._parent
        for file in files:
            self._client.log_artifact(parent.id, str(file))
            self._on_step(False)
        now = dict.fromkeys(parent.parameters, "(removed)") | entry.parameters
        for name, first in parent.parameters.items():
            if parent.tags.get(tag := f"current.{name}"[:250], first) != now[name]:
                self._client.set_tag(parent.id, tag, now[name])
                parent.tags[tag] = now[name]
        counts = {name: 0.0 for name in parent.metrics if name.startswith("runs_")}
        self._update(parent, entry._replace(metrics=counts | entry.metrics))

    def remove_duplicates(self) -> None:
        """Delete the runs that are not ours to keep: a request that was repeated may have created two."""
        kept = {self._parent.id, *(child.id for child in self._children.values())}
        for run in [run for run in self._search() if run.info.run_id not in kept]:
            self._delete(_Logged(run.info.run_id, ""))

    def _can_become(self, logged: _Logged, entry: Entry) -> bool:
        """Parameters cannot be changed, nor metrics removed, nor the points of a curve."""
        same_tags = all(logged.tags.get(name) == value for name, value in entry.tags.items())
        same_place = (
            logged.tags.get("mlflow.parentRunId") == self._parent.id and logged.name == entry.name[:250]
        )
        within = (
            logged.parameters.items() <= entry.parameters.items()
            and logged.metrics.keys() <= entry.metrics.keys()
        )
        same_curves = entry.details is None or logged.tags.get(_DETAILS) in (None, entry.details_version)
        return same_tags and same_place and within and same_curves

    def _create(self, key: str, name: str, tags: dict[str, str], span: tuple[int, int] | None) -> _Logged:
        tags = tags | {KEY: key, FOLDER_TAG: self._folder_id}
        run = self._client.create_run(self._experiment, span[0] if span else None, tags, name[:250])
        return _Logged(run.info.run_id, name[:250], tags=tags)

    def _update(self, logged: _Logged, entry: Entry) -> None:
        now = round(1000 * time.time())
        parameters = [Param(*item) for item in entry.parameters.items() if item[0] not in logged.parameters]
        changed = {name: value for name, value in entry.metrics.items() if logged.metrics.get(name) != value}
        metrics = [Metric(name, value, now, 0) for name, value in changed.items()]
        tags: dict[str, str] = {}
        if entry.details and (logged is self._parent or logged.tags.get(_DETAILS) != entry.details_version):
            curves, tables = entry.details()
            # With the same timestamps each time, MLflow drops the points that it already has.
            began = entry.span[0] if entry.span else 0
            metrics += [
                Metric(name, value, began + step, step) for name in curves for step, value in curves[name]
            ]
            for name, table in tables.items():
                self._client.log_text(logged.id, json.dumps(table), name)
                self._on_step(False)
            if tables:
                tags[_TABLES] = json.dumps([{"path": name, "type": "table"} for name in tables])
            if entry.details_version:
                tags[_DETAILS] = entry.details_version
        self._log(logged.id, metrics, parameters, [RunTag(*item) for item in tags.items()])
        logged.parameters, logged.metrics = entry.parameters | logged.parameters, logged.metrics | changed
        logged.tags |= tags
        if logged.status != entry.status:
            self._client.set_terminated(logged.id, entry.status, entry.span[1] if entry.span else None)
            logged.status = entry.status
            self._on_step(True)

    def _log(self, run: str, metrics: list[Metric], parameters: list[Param], tags: list[RunTag]) -> None:
        """Send them in as few requests as MLflow allows, and the tags in the last."""
        while metrics or parameters or tags:
            batch = metrics[:_BATCH_METRICS], parameters[:_BATCH_PARAMETERS]
            metrics, parameters = metrics[_BATCH_METRICS:], parameters[_BATCH_PARAMETERS:]
            last_tags, tags = ([], tags) if metrics or parameters else (tags, [])
            self._client.log_batch(run, *batch, last_tags, synchronous=True)
            self._on_step(False)

    def _delete(self, logged: _Logged) -> None:
        self._client.delete_run(logged.id)
        self._on_step(False)

    def _find_experiment(self, name: str, artifacts: Path | None) -> str:
        found = self._client.get_experiment_by_name(name)
        if found is None:
            return self._client.create_experiment(name, artifacts.as_uri() if artifacts else None)
        if found.lifecycle_stage == "deleted":
            self._client.restore_experiment(found.experiment_id)
        return str(found.experiment_id)

    def _search(self) -> Iterator[Run]:
        token = None
        while True:
            ours = f"tags.`{FOLDER_TAG}` = '{self._folder_id}'"
            page = self._client.search_runs([self._experiment], ours, max_results=500, page_token=token)
            self._on_step(False)
            yield from page
            if not (token := page.token):
                return
