"""The one process that writes to MLflow for a result folder.

It follows the journal at low priority until it reads `hurry` on its input, and uploads the tables and
the report at `finish`. It answers in lines of JSON, and ends at once when its input closes.
"""

import json
import logging
import os
import sys
import threading
import time
import warnings
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path

import yaml

from frpexp.runners.store.folder import Folder
from frpexp.runners.store.rows import read_rows
from frpexp.runners.tracking import entries
from frpexp.runners.tracking.database import checkpoint, open_store
from frpexp.runners.tracking.mirror import Mirror
from frpexp.runners.tracking.stores import ARTIFACTS, Store, without_password

_UPLOADS = (
    *("config.yaml", "environment.json", "results.csv", "solutions.csv", "traces.parquet"),
    *("tables/summary.csv", "comparison.json", "report.html"),
)
_INTERVAL = 5.0
_AFTER_FAILURE = 60.0
_LOCK_PATIENCE = 10.0


class MlflowWriter:
    def __init__(self, folder: Folder, store: Store, each_solve: bool) -> None:
        self._folder, self._store, self._each_solve = folder, store, each_solve
        self._mirror: Mirror | None = None
        self._copied: str | None = None
        self._parent: entries.Entry | None = None
        self._locks = ExitStack()

    def connect(self) -> Mirror:
        if self._mirror is None:
            self._lock()
            about, database = self._folder.about(), self._store.database
            artifacts = database.with_name(ARTIFACTS) if database else None
            client = open_store(self._store)
            self._mirror = Mirror(
                client, about["name"], about["id"], artifacts, lambda: notify_driver("step")
            )
        return self._mirror

    def catch_up(self, wanted: Callable[[], bool] = lambda: True) -> float:
        """Bring the children up to date, and return the seconds that reading the journal took."""
        mirror, folder, began = self.connect(), self._folder, time.monotonic()
        if (version := folder.version()) == self._copied:
            return 0.0
        grid = folder.grid()
        rows = read_rows(folder, grid)
        reading = time.monotonic() - began
        notify_driver("step")
        mirror.update_children(
            (entries.solves if self._each_solve else entries.summaries)(rows, grid), wanted
        )
        config = yaml.safe_load((folder.path / "config.yaml").read_bytes())
        self._parent = entries.experiment(folder.about()["name"], config, rows, grid)
        self._copied = version if wanted() else None
        return reading

    def finish(self) -> None:
        self.catch_up()
        files = (self._folder.path / name for name in _UPLOADS)
        if self._parent:
            self.connect().update_parent(self._parent, filter(Path.is_file, files))
        checkpoint(self._store)

    def attempt(self, work: Callable[[], object]) -> bool:
        """Whether `work` succeeded. After a failure, what MLflow holds has to be read again."""
        try:
            work()
        except Exception as error:
            self._mirror = self._copied = None
            notify_driver(
                "failed", without_password(" ".join(str(error).split()))[:400] or type(error).__name__
            )
            return False
        return True

    def _lock(self) -> None:
        deadline = time.monotonic() + _LOCK_PATIENCE
        self._locks.close()
        while not self._locks.enter_context(self._folder.lock("mlflow")):
            self._locks.close()
            if time.monotonic() > deadline:
                raise OSError("another process is logging this folder")
            time.sleep(0.2)


def notify_driver(event: str, detail: str = "") -> None:
    print(json.dumps([event, detail]), file=sys.__stdout__, flush=True)


def _follow(writer: MlflowWriter, hurry: threading.Event) -> None:
    """Runs in a thread of its own, because Linux lowers priority by the thread and never raises it again."""
    with suppress(OSError):
        os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), 19)
    readings = [0.0]
    while not hurry.wait(max(_INTERVAL, 50 * readings[-1])):
        if not writer.attempt(lambda: readings.append(writer.catch_up(lambda: not hurry.is_set()))):
            hurry.wait(_AFTER_FAILURE)


def _listen(commands: dict[str, threading.Event]) -> None:
    for line in sys.stdin:
        commands[line.strip()].set()
    os._exit(0)


def main() -> None:
    path, uri, database, each_solve = json.loads(sys.stdin.readline())
    writer = MlflowWriter(Folder(Path(path)), Store(uri, database and Path(database)), each_solve)
    sys.stdout = sys.stderr
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore")
    commands = {"hurry": threading.Event(), "finish": threading.Event()}
    threading.Thread(target=_listen, args=(commands,), daemon=True).start()
    notify_driver("ready")
    writer.attempt(writer.connect)
    follower = threading.Thread(target=_follow, args=(writer, commands["hurry"]))
    follower.start()
    follower.join()
    writer.attempt(writer.catch_up)
    commands["finish"].wait()
    if writer.attempt(writer.finish):
        notify_driver("done")
    os._exit(0)


if __name__ == "__main__":
    main()
