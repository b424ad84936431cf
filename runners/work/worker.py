"""One core's way in: it starts a supervisor and passes tasks and outcomes through."""

import os
import subprocess
import tempfile
from multiprocessing import Pipe

from frpexp.runners.work.processes import end_session, module_command
from frpexp.runners.work.tasks import WorkerSettings

ONE_THREAD = dict.fromkeys(
    (
        *("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"),
        *("NUMBA_NUM_THREADS", "NUMEXPR_NUM_THREADS", "RAYON_NUM_THREADS"),
    ),
    "1",
)


class Worker:
    """Starting one takes about a second; its supervisor and all below end when this process does."""

    def __init__(self, settings: WorkerSettings) -> None:
        self._connection, theirs = Pipe()
        with tempfile.TemporaryFile() as errors:
            subprocess.run(
                module_command("frpexp.runners.work.supervisor", theirs.fileno()),
                pass_fds=[theirs.fileno()],
                # Sets of text are walked in one order in every worker, so that a seed decides a run.
                env={"PYTHONHASHSEED": "0", **os.environ, **ONE_THREAD},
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
