"""A worker on every core of a Ray cluster, each kept busy and replaced when it dies."""

import math
import pickle
import time
import warnings
from concurrent.futures import Future
from dataclasses import dataclass, field
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any

import ray

from frpexp import __version__
from frpexp.core.errors import InputError
from frpexp.runners.cluster import actor
from frpexp.runners.cluster.connection import Cluster
from frpexp.runners.plan.assets import pack
from frpexp.runners.progress import say
from frpexp.runners.stopping import Stopped
from frpexp.runners.task_queue import TaskQueue
from frpexp.runners.work.tasks import Batching, Outcome, Task, WorkerSettings

_MOST_HELD = 256
_RESIZE_INTERVAL = 2.0
_MOST_FAULTS = 10

ray.cloudpickle.register_pickle_by_value(actor)


@dataclass(eq=False)
class _Slot:
    """One actor. `held` has the keys of its tasks in their order, and `sent` those of its assets."""

    handle: Any
    ready: bool = False
    held: dict[str, None] = field(default_factory=dict)
    sent: set[str] | None = None


class Pool:
    """At most `workers` actors; None takes every core, and asks for more so that an autoscaler adds nodes."""

    def __init__(
        self, queue: TaskQueue, settings: WorkerSettings, cluster: Cluster, workers: int | None
    ) -> None:
        self._cluster = cluster
        self._queue, self._settings, self._workers = queue, settings, workers
        self._class: Any = ray.remote(actor.WorkerActor)
        self._slots: set[_Slot] = set()
        self._idle: list[_Slot] = []
        self._replies: SimpleQueue[tuple[_Slot, Future[Any]]] = SimpleQueue()
        self._references: dict[str, Any] = {}
        self._refused: dict[str, str] = {}
        self._seconds, self._batching = math.inf, Batching.of(1)
        self._resized = -math.inf
        self._faults = 0
        self.has_started = self._explained = False

    def advance(self, patience: float) -> None:
        """Take in one reply, if one comes in time, and hand out what work there is."""
        if time.monotonic() > self._resized + _RESIZE_INTERVAL:
            self._resize()
        try:
            slot, reply = self._replies.get(timeout=patience)
        except Empty:
            return
        if slot not in self._slots:
            return
        if (error := reply.exception()) is not None:
            self._handle_death(slot, str(getattr(error, "cause", None) or error).strip())
        elif slot.ready:
            self._accept(slot, pickle.loads(reply.result()))
        else:
            self._accept_start(slot, reply.result())
        while self._idle and self._send_tasks(self._idle[-1]):
            self._idle.pop()

    def close(self) -> None:
        """Give the cores back. A head of ours takes its actors with it, and may no longer answer."""
        for slot in self._slots:
            if self._cluster.is_lost:
                self._return_tasks(slot, "Ray's head died")
            elif self._cluster.head is None:
                ray.kill(slot.handle)

    def _resize(self) -> None:
        self._resized = time.monotonic()
        self._batching = Batching.of(sum(slot.ready for slot in self._slots))
        wanted = self._workers
        if not self._cluster.private:
            cores = self._usable_cores()
            wanted = wanted or cores + max(4, cores // 2)
        wanted = min(wanted or 1, self._queue.remaining)
        spare = [*self._idle, *(slot for slot in self._slots if not slot.ready)]
        while len(self._slots) > wanted and spare:
            self._drop(spare.pop())
        avoided = {"ray.io/node-id": f"!in({','.join(self._refused)})"} if self._refused else None
        options = {"num_cpus": 1, "enable_task_events": False, "label_selector": avoided}
        for _ in range(wanted - len(self._slots)):
            self._slots.add(slot := _Slot(self._class.options(**options).remote()))
            self._await(slot, slot.handle.start.remote(__version__, pickle.dumps(self._settings)))

    def _usable_cores(self) -> int:
        nodes = {node["NodeID"]: node for node in ray.nodes()}
        own = nodes.get(ray.get_runtime_context().get_node_id())
        if own and not own["Alive"]:
            raise Stopped("the Ray node through which this process reaches the cluster has died")
        cores = {key: node["Resources"].get("CPU", 0) for key, node in nodes.items() if node["Alive"]}
        usable = sum(count for key, count in cores.items() if key not in self._refused)
        if not usable and (refusals := [self._refused[key] for key in cores if key in self._refused]):
            raise InputError(f"no node can be used: {refusals[0]}")
        return int(usable)

    def _accept_start(self, slot: _Slot, node: dict[str, Any]) -> None:
        if "refusal" in node:
            self._drop(slot)
            if node["id"] not in self._refused:
                self._refused[node["id"]] = f"the node {node['host']} is left out: {node['refusal']}"
                warnings.warn(self._refused[node["id"]], RuntimeWarning, stacklevel=2)
        elif "fault" in node:
            self._handle_death(slot, f"on {node['host']}, {node['fault']}")
        else:
            slot.ready, slot.sent = True, None if node["has_assets"] else set()
            self._faults, self.has_started = 0, True
            self._queue.record_machine(node["machine"])
            self._idle.append(slot)

    def _accept(self, slot: _Slot, outcomes: list[Outcome]) -> None:
        if any(outcome.kind == "preparing" for outcome in outcomes) and not self._explained:
            self._explained = True
            say("A worker is building an instance, or compiling a method as it does once after an install.")
        outcomes = [outcome for outcome in outcomes if outcome.kind != "preparing"]
        self._queue.accept(outcomes)
        for outcome in outcomes:
            del slot.held[outcome.key]
            if outcome.kind == "finished":
                known = self._seconds < math.inf
                self._seconds = 0.9 * self._seconds + 0.1 * outcome.seconds if known else outcome.seconds
        if not self._send_tasks(slot):
            self._idle.append(slot)

    def _send_tasks(self, slot: _Slot) -> bool:
        """Top a worker up and ask for its next outcomes. False if it has nothing to do."""
        prefetch = (
            math.ceil(self._batching.prefetch / self._seconds)
            if self._seconds < self._batching.return_after
            else 0
        )
        # Toward the end, leave the other workers their share.
        share = math.ceil(self._queue.remaining / len(self._slots))
        tasks = self._queue.take(min(1 + prefetch, share, _MOST_HELD) - len(slot.held))
        slot.held |= dict.fromkeys(task.key for task in tasks)
        if slot.held:
            assets = self._assets(slot, tasks)
            request = pickle.dumps((tasks, self._batching))
            self._await(slot, slot.handle.exchange.remote(request, *([assets] if assets else [])))
        return bool(slot.held)

    def _assets(self, slot: _Slot, tasks: list[Task]) -> list[tuple[Any, Any]]:
        """References to what the worker has not had yet. Ray moves each object to a node once."""
        if slot.sent is None:
            return []
        new = {asset.key: asset for task in tasks for asset in task.assets if asset.key not in slot.sent}
        for key in new.keys() - self._references.keys():
            self._references[key] = ray.put(pack(new[key], Path(self._settings.assets)))
        slot.sent |= new.keys()
        return [(asset, self._references[key]) for key, asset in new.items()]

    def _await(self, slot: _Slot, reference: Any) -> None:
        reference.future().add_done_callback(lambda reply: self._replies.put((slot, reply)))

    def _handle_death(self, slot: _Slot, cause: str) -> None:
        self._drop(slot)
        self._faults += not slot.ready
        if self._faults >= _MOST_FAULTS + len(self._slots) and not any(slot.ready for slot in self._slots):
            raise Stopped(f"no worker starts: {cause}")
        self._return_tasks(slot, f"its worker died: {cause[-500:]}")
        self._resized = -math.inf

    def _return_tasks(self, slot: _Slot, reason: str) -> None:
        """Only the run at the front can have been the cause."""
        self._queue.accept(
            Outcome(key, "returned" if at else "lost", reason) for at, key in enumerate(slot.held)
        )

    def _drop(self, slot: _Slot) -> None:
        self._slots.remove(slot)
        if slot in self._idle:
            self._idle.remove(slot)
        ray.kill(slot.handle)
