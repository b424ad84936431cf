"""One core's way in: it starts a supervisor and passes tasks and outcomes through."""

import os
import subprocess
import tempfile
from multiprocessing import Pipe

from frpexp.core.threads import THREAD_VARIABLES
from frpexp.runners.work.processes import end_session, module_command
from frpexp.runners.work.tasks import WorkerSettings

ONE_THREAD = dict.fromkeys((*THREAD_VARIABLES, "NUMBA_NUM_THREADS"), "1")
REAL_HOME = "FRPEXP_REAL_HOME"
"""Holds the user's home folder while a Ray of ours runs with another; see cluster/environment.py."""


class Worker:
    """Starting one takes about a second; its supervisor and all below end when this process does."""

    def __init__(self, settings: WorkerSettings) -> None:
        self._connection, theirs = Pipe()
        with tempfile.TemporaryFile() as errors:
            subprocess.run(
                module_command("frpexp.runners.work.supervisor", theirs.fileno()),
                pass_fds=[theirs.fileno()],
                env=_environment(settings),
                stdin=subprocess.DEVNULL,
                stdout=errors,
                stderr=errors,
            )
            theirs.close()
            try:
                self._connection.send(settings)
                self._supervisor, self.machine = self._connection.recv()
            except (EOFError, OSError):
                errors.seek(0)
                raise OSError(f"frpexp did not start:\n{errors.read().decode(errors='replace')}") from None

    def exchange(self, tasks: bytes) -> bytes:
        """Take a pickled pair of more tasks and a Batching, and wait for a pickled list of outcomes."""
        try:
            self._connection.send_bytes(tasks)
            return self._connection.recv_bytes()
        except (EOFError, OSError):
            end_session(self._supervisor)
            raise OSError("its supervisor died") from None


def _environment(settings: WorkerSettings) -> dict[str, str]:
    # Sets of text are walked in one order in every worker, so that a seed decides a run.
    environment = {"PYTHONHASHSEED": "0", **os.environ, **ONE_THREAD}
    # Numba alone cannot raise its count after it is imported.
    environment["NUMBA_NUM_THREADS"] = str(settings.cores)
    if home := environment.pop(REAL_HOME, None):
        environment["HOME"] = home
    return environment
