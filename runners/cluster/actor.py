"""The Ray actor that holds one core.

It travels to the nodes by value and imports frpexp only after asking for its version, so that a node
with another frpexp, or with none, can say so.
"""

import importlib
import pickle
import socket
from pathlib import Path
from typing import Any

import ray


class WorkerActor:
    def start(self, version: str, settings: bytes) -> dict[str, Any]:
        """The node, and either the `machine` that is now ready or a `refusal`."""
        context = ray.get_runtime_context()
        node = {"id": context.get_node_id(), "host": socket.gethostname()}
        try:
            found = f"frpexp {importlib.import_module('frpexp').__version__}"
        except (ImportError, AttributeError):
            found = "no frpexp"
        if found != f"frpexp {version}":
            return node | {"refusal": f"it has {found}, and this is frpexp {version}"}
        from frpexp.runners.work.worker import Worker

        shared = pickle.loads(settings)
        self._assets = Path(shared.assets)
        if not self._assets.is_dir():
            # The driver's scratch folder is on another machine; the node's workers share one copy.
            self._assets = Path(context.get_temp_dir(), context.get_session_name(), self._assets.name)
        try:
            self._worker = Worker(shared._replace(assets=str(self._assets)))
        except OSError as error:
            return node | {"fault": str(error)}
        return node | {"machine": self._worker.machine, "has_assets": str(self._assets) == shared.assets}

    def exchange(self, tasks: bytes, assets: list[tuple[Any, Any]] | None = None) -> bytes:
        """Fetch those of the referenced assets that the node lacks, and pass the tasks on."""
        from frpexp.runners.plan.assets import unpack

        for asset, reference in assets or ():
            if not (self._assets / asset.key).is_dir():
                unpack(asset, ray.get(reference), self._assets)
        return self._worker.exchange(tasks)
