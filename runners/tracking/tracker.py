"""The driver's handle on the process that writes to MLflow. Nothing here waits for long, or raises."""

import json
import shlex
import subprocess
import threading
import time
import warnings
from contextlib import suppress

from frpexp.core.errors import InputWarning
from frpexp.core.system import kill, own_process_group
from frpexp.runners.plan.grid import Grid, digest
from frpexp.runners.progress import say
from frpexp.runners.store.folder import Folder
from frpexp.runners.tracking.schema import schema_mismatch
from frpexp.runners.tracking.stores import Store, mlflow_environment
from frpexp.runners.work.processes import cpu_seconds, module_command

MOST_SOLVES = 2000
"""Above this many, `tracking: auto` logs a child for each method instead of each solve."""

_WINDOW = 10.0
_SLOWEST_SERVER = 5
"""A sweep does not wait for a server that answers fewer requests than this in a window."""
_OWN_WORK = 0.2
"""CPU seconds in a window beyond which the writer, and not the server, is what takes the time."""
_SILENCE = 120.0
"""Seconds in which the writer neither works nor hears from the store, after which it is given up."""
_MOST_ASKED = 60.0
"""Seconds that a finished sweep waits, in all, because a server has asked it to. `sync` has no such limit."""


class Tracker:
    """Starts the process at once, so that MLflow loads while Ray does. With `keep_waiting` it is patient."""

    def __init__(self, folder: Folder, store: Store, grid: Grid, keep_waiting: bool = False) -> None:
        mode = folder.about()["tracking"]
        each_solve = mode == "runs" or (mode != "summary" and grid.size <= MOST_SOLVES)
        if not each_solve and mode != "summary":
            say(f"Above {MOST_SOLVES:,} runs, MLflow gets a summary a method; tracking=runs logs each.")
        self._folder, self._store, self._keep_waiting = folder, store, keep_waiting
        self._steps, self._ready, self._done, self._warned = 0, False, False, False
        self.failure = "its process ended early"
        self._busy: str | None = None
        self._paused_until = 0.0
        self._process = subprocess.Popen(
            module_command("frpexp.runners.tracking.mlflow_writer"),
            env=mlflow_environment(),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            # Out of reach of Ctrl-C, but in this session, where its low priority counts.
            **own_process_group(),
            bufsize=0,
        )
        database = store.database and str(store.database)
        self._send(json.dumps([str(folder.path.absolute()), store.uri, database, each_solve]))
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def catch_up_now(self) -> None:
        """The solves are over, and the cores are free."""
        self._send("hurry")

    def finish(self) -> bool:
        """Upload the tables and the report, and say whether MLflow now has everything."""
        version = _version(self._folder, self._store)
        self.catch_up_now()
        self._send("finish")
        self._wait()
        if self._done:
            self._folder.mark_current("mlflow", version)
        else:
            self._warn()
        return self._done

    def close(self) -> None:
        if self._process.poll() is None:
            kill(self._process.pid)
        self._process.wait()
        self._reader.join(1)
        for pipe in (self._process.stdin, self._process.stdout):
            if pipe:
                pipe.close()

    def _wait(self) -> None:
        began = heard = time.monotonic()
        announced = False
        while self._reader.is_alive():
            steps, ready, used = self._steps, self._ready, cpu_seconds(self._process.pid)
            self._reader.join(_WINDOW)
            if not self._reader.is_alive():
                return
            # On a busy machine, loading MLflow and creating a store are long steps, but not silence.
            worked = cpu_seconds(self._process.pid) - used
            if self._steps > steps or worked > 0:
                heard = time.monotonic()
            heard = max(heard, self._paused_until)
            is_excused = time.monotonic() - _WINDOW < self._paused_until < began + _MOST_ASKED
            is_slow = (
                ready and self._steps - steps < _SLOWEST_SERVER and worked < _OWN_WORK and not is_excused
            )
            is_hurried = self._store.database is None and not self._keep_waiting
            if (is_hurried and is_slow) or time.monotonic() > heard + _SILENCE:
                self.failure = self._busy or "it answers too slowly"
                return
            if not announced:
                cause = f", but {self._busy}" if self._busy else ""
                say(f"Still logging to MLflow{cause}. Ctrl-C is safe: `frpexp sync` does the rest.")
                announced = True

    def _send(self, line: str) -> None:
        with suppress(OSError):
            if self._process.stdin:
                self._process.stdin.write(f"{line}\n".encode())

    def _read(self) -> None:
        for line in self._process.stdout or ():
            with suppress(ValueError, TypeError):
                event, detail = json.loads(line)
                self._steps += event == "step"
                self._ready |= event == "ready"
                self._done |= event == "done"
                if event == "step":
                    self._busy = None
                if event == "busy":
                    status, seconds = detail
                    self._busy = (
                        f"it is busy (HTTP {status}{f', Retry-After {seconds:.0f} s' if seconds else ''})"
                    )
                    self._paused_until = time.monotonic() + seconds
                if event == "failed":
                    self.failure = detail
                    self._warn()

    def _warn(self) -> None:
        if not (self._warned or self._keep_waiting):
            self._warned = True
            sync = f"frpexp sync {shlex.quote(str(self._folder.path))}"
            catch_up = f"No result is lost. Once that is mended, `{sync}` catches up."
            warnings.warn(
                f"MLflow at {self._store} is behind: {self.failure}\n{catch_up}", RuntimeWarning, stacklevel=1
            )


def can_open(store: Store, folder: Folder) -> bool:
    """Whether an SQLite store suits the installed MLflow; if not, warn now, before any run.

    A database server may be slow to answer, so its schema is left to the writer to check.
    """
    if mismatch := store.database and schema_mismatch(store):
        then = f"No result is lost: `frpexp sync {shlex.quote(str(folder.path))}` logs them afterwards."
        warnings.warn(
            f"Nothing is logged to MLflow at {store}: {mismatch}.\n{then}", InputWarning, stacklevel=2
        )
    return not mismatch


def is_synced(folder: Folder, store: Store) -> bool:
    """Whether a pass has completed since the journal last changed."""
    return (store.database is None or store.database.exists()) and folder.is_current(
        "mlflow", _version(folder, store)
    )


def _version(folder: Folder, store: Store) -> str:
    return digest(folder.version(), str(store))
