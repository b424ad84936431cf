"""The one process that writes to MLflow for a result folder.

It follows the journal at low priority until it reads `hurry` on its input, and uploads the tables and
the report at `finish`. It answers in lines of JSON, and ends at once when its input closes. Since it only
reads the journal, no solve ever waits for it, however long it waits for a server.
"""

import json
import logging
import os
import sys
import threading
import time
import warnings
from collections.abc import Callable
from contextlib import ExitStack
from itertools import chain
from pathlib import Path

import pandas as pd
import yaml

from frpexp.core.collector import collector_paused
from frpexp.core.redaction import secrets_in, without_secrets
from frpexp.core.system import lower_thread_priority
from frpexp.runners.store.folder import Folder
from frpexp.runners.store.rows import Rows, read_rows
from frpexp.runners.store.search import BEST, RUNS, SUMMARY, stored_search
from frpexp.runners.tracking import convergence, entries
from frpexp.runners.tracking.backoff import Backoff
from frpexp.runners.tracking.candidates import candidates
from frpexp.runners.tracking.database import checkpoint, open_store
from frpexp.runners.tracking.mirror import Mirror
from frpexp.runners.tracking.stores import ARTIFACTS, Store

_UPLOADS = (
    *("config.yaml", "environment.json", "results.csv", "solutions.csv", "traces.parquet"),
    *("tables/summary.csv", "comparison.json", "report.html", SUMMARY, BEST, RUNS),
)
_INTERVAL = 5.0
"""Seconds between two passes, at least."""
_READING_SHARE = 0.02
"""Passes over a large journal are spaced so that reading it takes this share of the time."""
_BUSY_ATTEMPTS = 5
"""Attempts in a row that a busy server may refuse before that counts as a failure."""
_LOCK_PATIENCE = 10.0


class MlflowWriter:
    def __init__(self, folder: Folder, store: Store, each_solve: bool) -> None:
        self._folder, self._store, self._each_solve = folder, store, each_solve
        self._mirror: Mirror | None = None
        self._copied: str | None = None
        self._rows: Rows | None = None
        self._locks = ExitStack()
        self.reading_seconds = 0.0
        self._backoff = Backoff()
        self._backoff.observe_replies(lambda status, seconds: notify_driver("busy", [status, seconds]))

    def connect(self) -> Mirror:
        if self._mirror is None:
            self._lock()
            about, database = self._folder.about(), self._store.database
            artifacts = database.with_name(ARTIFACTS) if database else None
            self._mirror = Mirror(open_store(self._store), about["name"], about["id"], artifacts, self._step)
        return self._mirror

    def catch_up(self, wanted: Callable[[], bool] = lambda: True) -> Rows:
        """Bring the children up to date, for as long as that is `wanted`."""
        mirror, folder, began = self.connect(), self._folder, time.monotonic()
        if (version := folder.version()) != self._copied or self._rows is None:
            grid = folder.grid()
            self._rows = rows = read_rows(folder, grid)
            self.reading_seconds = time.monotonic() - began
            notify_driver("step")
            children = (entries.solves if self._each_solve else entries.summaries)(rows, grid)
            mirror.update_children(chain(children, candidates(stored_search(folder))), wanted)
            self._copied = version if wanted() else None
        return self._rows

    def finish(self) -> None:
        """Log what needs the finished tables: the methods' mean curves, and the parent."""
        rows, mirror, folder = self.catch_up(), self.connect(), self._folder
        grid = folder.grid()
        if not self._each_solve:
            traces = pd.read_parquet(folder.path / "traces.parquet", columns=["key", "time", "objective"])
            children = entries.summaries(rows, grid, convergence.of_methods(rows.frame, traces))
            mirror.update_children(chain(children, candidates(stored_search(folder))))
        # A folder of version 0.1 may have more in its copy of the config than is written now.
        config = without_secrets(yaml.safe_load((folder.path / "config.yaml").read_bytes()))
        files = filter(Path.is_file, (folder.path / name for name in _UPLOADS))
        mirror.update_parent(entries.experiment(folder.about()["name"], config, rows, grid), files)
        if self._store.is_server:
            mirror.remove_duplicates()
        checkpoint(self._store)

    def attempt(self, work: Callable[[], object]) -> float | None:
        """Do `work`, again after a pause while the server says that it is busy.

        Returns None on success, and otherwise the seconds to wait before anything else is tried.
        """
        while True:
            self._backoff.wait_as_asked()
            try:
                work()
            except Exception as error:
                # What MLflow holds is no longer known, and has to be read again.
                self._mirror = self._copied = None
                pause = self._backoff.failed()
                if not self._backoff.is_busy or self._backoff.failures >= _BUSY_ATTEMPTS:
                    text = without_secrets(" ".join(str(error).split()), secrets_in(self._store.uri))
                    notify_driver("failed", text[:1000] or type(error).__name__)
                    return pause
                time.sleep(pause)
            else:
                self._backoff.progressed()
                return None

    def _step(self, is_progress: bool) -> None:
        if is_progress:
            self._backoff.progressed()
        notify_driver("step")

    def _lock(self) -> None:
        deadline = time.monotonic() + _LOCK_PATIENCE
        self._locks.close()
        while not self._locks.enter_context(self._folder.lock("mlflow")):
            self._locks.close()
            if time.monotonic() > deadline:
                raise OSError("another process is logging this folder")
            time.sleep(0.2)


def notify_driver(event: str, detail: object = "") -> None:
    print(json.dumps([event, detail]), file=sys.__stdout__, flush=True)


def _follow(writer: MlflowWriter, hurry: threading.Event, pause: float | None) -> None:
    """Runs in a thread of its own, because Linux lowers priority by the thread and never raises it again."""
    lower_thread_priority()
    while not hurry.wait(pause or max(_INTERVAL, writer.reading_seconds / _READING_SHARE)):
        pause = writer.attempt(lambda: writer.catch_up(lambda: not hurry.is_set()))


def _listen(commands: dict[str, threading.Event]) -> None:
    for line in sys.stdin:
        commands[line.strip()].set()
    os._exit(0)


def main() -> None:
    # The URI comes on the input, since other users can read a command line.
    path, uri, database, each_solve = json.loads(sys.stdin.readline())
    writer = MlflowWriter(Folder(Path(path)), Store(uri, database and Path(database)), each_solve)
    sys.stdout = sys.stderr
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore")
    commands = {"hurry": threading.Event(), "finish": threading.Event()}
    threading.Thread(target=_listen, args=(commands,), daemon=True).start()
    notify_driver("ready")
    with collector_paused():
        pause = writer.attempt(writer.connect)
    follower = threading.Thread(target=_follow, args=(writer, commands["hurry"], pause))
    follower.start()
    follower.join()
    writer.attempt(writer.catch_up)
    commands["finish"].wait()
    if writer.attempt(writer.finish) is None:
        notify_driver("done")
    os._exit(0)


if __name__ == "__main__":
    main()
