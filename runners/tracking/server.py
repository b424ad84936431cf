"""MLflow's UI on loopback."""

import json
import socket
import sqlite3
import subprocess
import time
import urllib.request
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from tempfile import TemporaryFile

from frpexp.core.errors import InputError
from frpexp.core.redaction import secrets_in, without_secrets
from frpexp.core.system import kill
from frpexp.runners.stopping import Stopped
from frpexp.runners.tracking.relocation import relocate_artifacts
from frpexp.runners.tracking.schema import schema_mismatch
from frpexp.runners.tracking.stores import ARTIFACTS, Store, mlflow_environment
from frpexp.runners.work.processes import descendants, module_command

HOST = "127.0.0.1"
_USUAL_PORT = 5000


@contextmanager
def serving(store: Store, port: int | None) -> Iterator[tuple[str, "subprocess.Popen[bytes]"]]:
    """The URL and the process of a server that answers. By default its port is 5000, or any free one."""
    _prepare(store)
    port = _free_port(port)
    command = module_command(
        *("mlflow", "server", "--artifacts-destination", ARTIFACTS),
        *("--host", HOST, "--port", str(port), "--workers", "1"),
    )
    # Not on the command line, where other users would see a password.
    environment = mlflow_environment() | {"MLFLOW_BACKEND_STORE_URI": store.uri}
    folder = store.database.parent if store.database else None
    with TemporaryFile() as log:
        # In our process group, so that it also ends when the terminal is closed.
        process = subprocess.Popen(command, cwd=folder, env=environment, stdout=log, stderr=log)
        try:
            url = f"http://{HOST}:{port}"
            while not _answers(url):
                if process.poll() is not None:
                    log.seek(0)
                    output = without_secrets(log.read().decode(errors="replace"), secrets_in(store.uri))
                    raise Stopped(f"MLflow's server did not start:\n{output[-2000:]}")
                time.sleep(0.2)
            yield url, process
        finally:
            for pid in (*descendants(process.pid), process.pid):
                kill(pid)
            process.wait()


def _prepare(store: Store) -> None:
    """Refuse a store that the server would fail on or migrate, and find the artifacts of a moved one."""
    if store.database and not store.database.is_file():
        raise InputError(
            f"{store.database}: there is no MLflow store here; run an experiment, or name its folder."
            " If you copied a result folder alone, `frpexp sync DIR` makes its store again."
        )
    try:
        obstacle = store.refusal or schema_mismatch(store)
    except Exception as error:
        # Each database's driver has errors of its own.
        cause = without_secrets(str(error), secrets_in(store.uri))
        raise Stopped(f"MLflow's store at {store} cannot be opened: {cause}") from None
    if obstacle:
        raise InputError(f"MLflow's store at {store}: {obstacle}")
    if store.database and store.database.with_name(ARTIFACTS).is_dir():
        try:
            relocate_artifacts(store.database)
        except sqlite3.Error as error:
            warnings.warn(
                f"{store.database}: its artifacts may not show: {error}", RuntimeWarning, stacklevel=1
            )


def runs_page(url: str, name: str | None) -> str:
    """The page with the runs of an experiment, by default the newest. The front page shows no runs."""
    listing = json.loads(_fetch(f"{url}/api/2.0/mlflow/experiments/search?max_results=1000") or "{}")
    found = [
        int(item["experiment_id"]) for item in listing.get("experiments", ()) if name in (None, item["name"])
    ]
    return f"{url}/#/experiments/{max(found)}/runs?workflowType=machine_learning" if found else url


def _free_port(wanted: int | None) -> int:
    for port in (_USUAL_PORT, 0) if wanted is None else (wanted,):
        with suppress(OSError, OverflowError), socket.create_server((HOST, port)) as probe:
            return int(probe.getsockname()[1])
    raise InputError(f"--port: cannot listen on {wanted}; it is taken, or no port")


def _answers(url: str) -> bool:
    return _fetch(f"{url}/health") is not None


def _fetch(url: str) -> bytes | None:
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with suppress(OSError), direct.open(url, timeout=60) as reply:
        return bytes(reply.read())
    return None
