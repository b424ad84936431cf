"""A worker on every physical core of a Ray cluster, each kept busy and replaced when it dies.

A worker is an actor that lives for the whole sweep and pulls its work: it has one call in flight, which
hands it more tasks and returns when it has outcomes. Short runs are sent in batches, sized by the mean time
of the recent ones, so that the driver's messages do not limit the rate; long ones go one at a time, so that
no core idles while another has a queue.

Every task that has left the queue is in the `held` of exactly one slot until its outcome is accepted. When
an actor dies, those tasks go back to the queue, so none is lost or done twice.
"""

import math
import pickle
import time
import warnings
from concurrent.futures import Future
from dataclasses import dataclass, field
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any, Literal

import ray

from frpexp import __version__
from frpexp.core.errors import InputError
from frpexp.runners.cluster.actor import actor_class
from frpexp.runners.cluster.connection import Cluster
from frpexp.runners.plan.assets import pack
from frpexp.runners.progress import say
from frpexp.runners.stopping import Stopped
from frpexp.runners.task_queue import TaskQueue
from frpexp.runners.work.tasks import Batching, Outcome, Task, WorkerSettings

_MOST_HELD = 256
"""The tasks that one worker holds, at most. It bounds what a dead worker has to give back."""
_RESIZE_INTERVAL = 2.0
"""Seconds between two counts of the cluster's nodes, and so the time in which a new one gets work."""
_MOST_FAULTS = 10
"""Failed starts in a row, beyond one for each slot, after which no worker is taken to be able to start."""
_SMOOTHING = 0.1
"""The weight of the newest run in the moving mean of the runs' seconds."""
_NEWS = {
    "preparing": "A worker is building an instance, or compiling a method as it does once after an install.",
    "unpinned": "A worker found every core held by other workers. It runs unpinned until one is free, and the"
    " times of both may suffer; `workers` sets fewer.",
}


@dataclass(eq=False)
class _Slot:
    """One actor. `held` has the keys of its tasks in their order, and `sent` those of its assets.

    It is `placing` until Ray finds it a node, then `starting` its supervisor, then `ready`. Ray counts
    hyperthreads as CPUs, so an actor beyond its node's physical cores is `parked`: it only keeps its CPU.
    """

    handle: Any
    state: Literal["placing", "starting", "ready", "parked"] = "placing"
    node: str | None = None
    held: dict[str, None] = field(default_factory=dict)
    sent: set[str] | None = None

    @property
    def ready(self) -> bool:
        return self.state == "ready"


class Pool:
    """At most `workers` actors; None takes every core, and asks for more so that an autoscaler adds nodes."""

    def __init__(
        self, queue: TaskQueue, settings: WorkerSettings, cluster: Cluster, workers: int | None
    ) -> None:
        self._cluster = cluster
        self._queue, self._settings, self._workers = queue, settings, workers
        self._class = actor_class()
        self._slots: set[_Slot] = set()
        self._idle: list[_Slot] = []
        self._replies: SimpleQueue[tuple[_Slot, Future[Any]]] = SimpleQueue()
        self._references: dict[str, Any] = {}
        self._refused: dict[str, str] = {}
        self._seconds, self._batching = math.inf, Batching.of(1)
        self._resized = -math.inf
        self._faults = 0
        self._said: set[str] = set()
        self.has_started = False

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
        elif slot.state == "starting":
            self._accept_start(slot, reply.result())
        else:
            self._accept_placement(slot, reply.result())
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
            room = self._room_for_workers()
            # Pending actors are the demand that an autoscaler sees: half as many again, and at least four.
            wanted = wanted or room + max(4, room // 2)
        parked = sum(slot.state == "parked" for slot in self._slots)
        wanted = min(wanted or 1, self._queue.expected + parked)
        spare = [*self._idle, *(slot for slot in self._slots if slot.state in ("placing", "starting"))]
        while len(self._slots) > wanted and spare:
            self._drop(spare.pop())
        avoided = {"ray.io/node-id": f"!in({','.join(self._refused)})"} if self._refused else None
        options = {"num_cpus": self._settings.cores, "enable_task_events": False, "label_selector": avoided}
        for _ in range(wanted - len(self._slots)):
            self._slots.add(slot := _Slot(self._class.options(**options).remote()))
            self._await(slot, slot.handle.describe.remote(__version__))

    def _room_for_workers(self) -> int:
        """How many workers the usable nodes have CPUs for. Stops the sweep if that cannot change."""
        nodes = ray.nodes()
        own = ray.get_runtime_context().get_node_id()
        if any(node["NodeID"] == own and not node["Alive"] for node in nodes):
            raise Stopped("the Ray node through which this process reaches the cluster has died")
        alive = {node["NodeID"]: node for node in nodes if node["Alive"]}
        usable = [node for key, node in alive.items() if key not in self._refused]
        cpus, needed = [int(node["Resources"].get("CPU", 0)) for node in usable], self._settings.cores
        if not any(cpus) and (refusals := [self._refused[key] for key in alive if key in self._refused]):
            raise InputError(f"no node can be used: {refusals[0]}")
        if 0 < (largest := max(cpus, default=0)) < needed:
            if self._cluster.allocation:
                raise InputError(f"threads: {needed} is more than the {largest} physical cores of a node")
            self._say_once(f"Waiting for a node with the {needed} CPUs that `threads` asks for.")
        room = sum(count // needed for count in cpus)
        if self._cluster.allocation:
            is_short = room < min(self._queue.expected, self._workers or math.inf)
            self._cluster.allocation.watch({node["NodeName"] for node in usable}, is_short)
        return room

    def _accept_placement(self, slot: _Slot, node: dict[str, Any]) -> None:
        if "refusal" in node:
            self._drop(slot)
            if node["id"] not in self._refused:
                self._refused[node["id"]] = f"the node {node['host']} is left out: {node['refusal']}"
                warnings.warn(self._refused[node["id"]], RuntimeWarning, stacklevel=2)
            return
        working = sum(other.node == node["id"] and other.state != "parked" for other in self._slots)
        slot.node = node["id"]
        if self._workers is None and working >= max(1, node["cores"] // self._settings.cores):
            slot.state = "parked"
        else:
            slot.state = "starting"
            self._await(slot, slot.handle.start.remote(pickle.dumps(self._settings)))

    def _accept_start(self, slot: _Slot, reply: dict[str, Any]) -> None:
        if "fault" in reply:
            self._handle_death(slot, reply["fault"])
        else:
            slot.state, slot.sent = "ready", None if reply["has_assets"] else set()
            self._faults, self.has_started = 0, True
            self._queue.record_machine(reply["machine"])
            self._idle.append(slot)

    def _say_once(self, text: str) -> None:
        if text not in self._said:
            self._said.add(text)
            say(text)

    def _accept(self, slot: _Slot, outcomes: list[Outcome]) -> None:
        for outcome in outcomes:
            if outcome.kind in _NEWS:
                self._say_once(_NEWS[outcome.kind])
        outcomes = [outcome for outcome in outcomes if outcome.kind not in _NEWS]
        self._queue.accept(outcomes)
        for outcome in outcomes:
            del slot.held[outcome.key]
            if outcome.kind == "finished":
                mean = self._seconds if self._seconds < math.inf else outcome.seconds
                self._seconds = mean + _SMOOTHING * (outcome.seconds - mean)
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
        # Its parked neighbours are placed anew, so that one of them takes over its core.
        for other in [other for other in self._slots if other.state == "parked" and other.node == slot.node]:
            self._drop(other)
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
