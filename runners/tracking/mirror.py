"""Making MLflow agree with a list of entries.

Every step compares what is there with what should be, and a run has its key from its creation. So a
kill at any point leaves work that the next pass finishes, and never a duplicate.
"""

import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from mlflow import MlflowClient
from mlflow.entities import Metric, Param, Run

from frpexp.runners.tracking.entries import Entry

KEY = "frpexp.key"
FOLDER = "frpexp.folder"
_BATCH = 100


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
    """The runs that carry the id of one result folder. `on_step` is called after each piece of work."""

    def __init__(
        self,
        client: MlflowClient,
        name: str,
        folder_id: str,
        artifacts: Path | None,
        on_step: Callable[[], None],
    ) -> None:
        self._client, self._folder_id, self._on_step = client, folder_id, on_step
        self._experiment = self._find_experiment(name, artifacts)
        self._children: dict[str, _Logged] = {}
        for run in self._search():
            data = run.data
            logged = _Logged(
                run.info.run_id, run.info.run_name, run.info.status, data.params, data.metrics, data.tags
            )
            if self._children.setdefault(data.tags.get(KEY, ""), logged) is not logged:
                self._delete(logged)  # A request that timed out may have been carried out after all.
        parent = self._children.pop("parent", None)
        self._parent = parent or self._create("parent", name, {}, None)

    def update_children(self, entries: Iterable[tuple[str, Entry]], wanted: Callable[[], bool]) -> None:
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
            self._on_step()
        now = dict.fromkeys(parent.parameters, "(removed)") | entry.parameters
        for name, first in parent.parameters.items():
            if parent.tags.get(tag := f"current.{name}"[:250], first) != now[name]:
                self._client.set_tag(parent.id, tag, now[name])
                parent.tags[tag] = now[name]
        counts = {name: 0.0 for name in parent.metrics if name.startswith("runs_")}
        self._update(parent, entry._replace(metrics=counts | entry.metrics))

    def _can_become(self, logged: _Logged, entry: Entry) -> bool:
        """Parameters cannot be changed, nor metrics removed."""
        same_tags = all(logged.tags.get(name) == value for name, value in entry.tags.items())
        same_place = (
            logged.tags.get("mlflow.parentRunId") == self._parent.id and logged.name == entry.name[:250]
        )
        within = (
            logged.parameters.items() <= entry.parameters.items()
            and logged.metrics.keys() <= entry.metrics.keys()
        )
        return same_tags and same_place and within

    def _create(self, key: str, name: str, tags: dict[str, str], span: tuple[int, int] | None) -> _Logged:
        tags = tags | {KEY: key, FOLDER: self._folder_id}
        run = self._client.create_run(self._experiment, span[0] if span else None, tags, name[:250])
        return _Logged(run.info.run_id, name[:250], tags=tags)

    def _update(self, logged: _Logged, entry: Entry) -> None:
        now = round(1000 * time.time())
        parameters = [Param(*item) for item in entry.parameters.items() if item[0] not in logged.parameters]
        changed = {name: value for name, value in entry.metrics.items() if logged.metrics.get(name) != value}
        metrics = [Metric(name, value, now, 0) for name, value in changed.items()]
        for start in range(0, max(len(parameters), len(metrics)), _BATCH):
            batch = slice(start, start + _BATCH)
            self._client.log_batch(logged.id, metrics[batch], parameters[batch], synchronous=True)
            self._on_step()
        logged.parameters, logged.metrics = entry.parameters | logged.parameters, logged.metrics | changed
        if logged.status != entry.status:
            self._client.set_terminated(logged.id, entry.status, entry.span[1] if entry.span else None)
            logged.status = entry.status
            self._on_step()

    def _delete(self, logged: _Logged) -> None:
        self._client.delete_run(logged.id)
        self._on_step()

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
            ours = f"tags.`{FOLDER}` = '{self._folder_id}'"
            page = self._client.search_runs([self._experiment], ours, max_results=500, page_token=token)
            self._on_step()
            yield from page
            if not (token := page.token):
                return
