"""The Ray actor that holds one worker's cores."""

import importlib
import pickle
import socket
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import ray


def actor_class() -> Any:
    """The actor's class, ready for `.remote()`.

    A class that is defined in a function travels to the nodes by value. It imports frpexp only after asking
    for its version, so that a node with another frpexp, or with none, can say so.
    """

    class WorkerActor:
        def describe(self, version: str) -> dict[str, Any]:
            """The node's id and host, and either its number of physical `cores` or a `refusal`."""
            node = {"id": ray.get_runtime_context().get_node_id(), "host": socket.gethostname()}
            try:
                found = f"frpexp {importlib.import_module('frpexp').__version__}"
            except (ImportError, AttributeError):
                found = "no frpexp"
            if found != f"frpexp {version}":
                return node | {"refusal": f"it has {found}, and this is frpexp {version}"}
            from frpexp.runners.work.machine import physical_cores

            return node | {"cores": physical_cores()}

        def start(self, pickled_settings: bytes) -> dict[str, Any]:
            """Start the supervisor. Returns either the `machine` that is now ready or a `fault`."""
            from frpexp.runners.scratch import shared_scratch_folder
            from frpexp.runners.work.worker import Worker

            settings = pickle.loads(pickled_settings)
            self._assets, self._stack = Path(settings.assets), ExitStack()
            try:
                if not (has_assets := self._assets.is_dir()):
                    # The driver's scratch folder is on another machine; the node's workers share one copy.
                    self._assets = self._stack.enter_context(shared_scratch_folder(self._assets.name))
                self._worker = Worker(settings._replace(assets=str(self._assets)))
            except OSError as error:
                return {"fault": f"on {socket.gethostname()}, {error}"}
            return {"machine": self._worker.machine, "has_assets": has_assets}

        def exchange(self, tasks: bytes, assets: list[tuple[Any, Any]] | None = None) -> bytes:
            """Fetch those of the referenced assets that the node lacks, and pass the tasks on."""
            from frpexp.runners.plan.assets import unpack

            for asset, reference in assets or ():
                if not (self._assets / asset.key).is_dir():
                    unpack(asset, ray.get(reference), self._assets)
            return self._worker.exchange(tasks)

    return ray.remote(WorkerActor)
