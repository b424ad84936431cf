"""The process that enforces the limits on one worker's runs.

A method stuck in native code cannot be interrupted from inside its process, and Ray has no time limit on a
task. So each worker has a supervisor, which runs no user's code itself:

1. It imports the library once and forks a solver process, so that a new solver costs milliseconds.
2. It sends the solver one task at a time from its queue, pinned to the worker's cores.
3. Every 50 ms it checks the run's time and the memory of the solver's process tree.
4. When a limit is passed or the solver dies, it kills the tree and forks another solver, which makes the
   run's result from the events that the dead one had written down.

Every task gets exactly one outcome, and no process below the supervisor outlives it or its worker.
"""

import math
import os
import pickle
import select
import shutil
import signal
import sys
import tempfile
import time
from collections import deque
from contextlib import suppress
from multiprocessing import Pipe
from multiprocessing.connection import Connection

from frpexp.core import system
from frpexp.core.budget import STALL_SECONDS
from frpexp.core.statuses import ERROR
from frpexp.runners.work import machine, processes
from frpexp.runners.work.executor import Termination
from frpexp.runners.work.measuring import with_resources
from frpexp.runners.work.pinning import CoreReservation
from frpexp.runners.work.solver_process import RunFiles, RunStart, serve
from frpexp.runners.work.tasks import Batching, Outcome, Task, WorkerSettings, failed

_CHECK_INTERVAL = 0.05
"""Seconds between two checks of a run."""
_SLOW_START = 5.0
"""Seconds without reaching the method, after which the user is told why nothing seems to happen."""
# Building an instance and compiling are off the clock, and get allowances that only a runaway passes.
_PREPARATION_SECONDS = 3600
_PREPARATION_BYTES = 2 << 30
_SAMPLING_SHARE = 0.02
"""The most of its time that the supervisor spends on measuring memory for the record alone."""
_FROM_OUTSIDE = (-signal.SIGKILL, -signal.SIGTERM, -signal.SIGHUP)
"""A solver that ends so was killed by someone else, and its run is done again."""


def grace(time_limit: float) -> float:
    """How long after its limit a run is killed: soon enough to be dead within 2 s or 10%."""
    return max(1.5, 0.05 * time_limit)


def deadline(start: RunStart) -> float:
    """When a run is killed. One without a time limit may go on for as long as it counts evaluations."""
    if start.time_limit == math.inf:
        return start.progress + STALL_SECONDS
    return start.time + start.time_limit + grace(start.time_limit)


class Supervisor:
    """Answers each list of new tasks from `worker` with the next outcomes."""

    def __init__(self, worker: Connection, settings: WorkerSettings, scratch: str) -> None:
        self._scratch = scratch
        self._worker, self._settings, self._files = worker, settings, RunFiles()
        self._queue: deque[Task] = deque()
        self._outcomes: list[Outcome] = []
        self._asked = self._announced_slow_start = self._announced_no_core = False
        self._replied = self._checked = self._began = self._next_sample = 0.0
        self._batching = Batching.of(1)
        self._task: Task | None = None
        self._termination: Termination | None = None
        self._peak_memory = 0
        self._cores = CoreReservation(settings.cores) if settings.pin and system.allowed_cpus() else None
        self._fork()

    def serve(self) -> None:
        while True:
            ready = select.select([self._worker, self._solver], [], [], self._timeout())[0]
            if self._solver in ready:
                self._receive()
            if self._worker in ready:
                tasks, self._batching = pickle.loads(self._worker.recv_bytes())
                self._queue += tasks
                self._asked = True
            if self._task is None and self._queue:
                self._begin(self._queue.popleft())
            now = time.monotonic()
            if self._task and now >= self._checked + _CHECK_INTERVAL:
                self._checked = now
                self._check_limits(self._task, now)
            is_due = not self._queue or now >= self._replied + self._batching.reply_interval
            if self._asked and self._outcomes and is_due:
                self._worker.send_bytes(pickle.dumps(self._outcomes))
                self._outcomes, self._asked, self._replied = [], False, now

    def _timeout(self) -> float | None:
        if self._asked and self._outcomes:
            return min(self._batching.reply_interval, _CHECK_INTERVAL)
        return _CHECK_INTERVAL if self._task else None

    def _begin(self, task: Task) -> None:
        self._files.clear()
        self._began, self._peak_memory = time.monotonic(), 0
        if self._cores:
            self._cores.review_if_due()
            # Before every run: the solver may be new, and the last method may have changed its affinity.
            system.pin(self._pid, self._cores.cpus(task.threads or 1))
            if not (self._cores.is_held or self._announced_no_core):
                self._announced_no_core = True
                self._outcomes.append(Outcome(task.key, "unpinned"))
        self._send(task, None)

    def _fork(self) -> None:
        # A solver that is killed cannot remove its own temporary files.
        shutil.rmtree(self._scratch, ignore_errors=True)
        os.makedirs(self._scratch, 0o700, exist_ok=True)
        self._solver, theirs = Pipe()
        self._pid = os.fork()
        if not self._pid:
            self._worker.close()
            self._solver.close()
            if self._cores:
                self._cores.release()
            tempfile.tempdir = os.environ["TMPDIR"] = self._scratch
            serve(theirs, self._settings, self._files)
        theirs.close()

    def _replace(self) -> None:
        with suppress(OSError):
            os.killpg(self._pid, signal.SIGKILL)
        processes.end_descendants()
        self._solver.close()
        self._fork()

    def _send(self, task: Task, termination: Termination | None) -> None:
        self._task, self._termination = task, termination
        # A solver that has died is noticed when its end of the pipe is read.
        with suppress(OSError):
            self._solver.send((task, termination))

    def _finish(self, outcome: Outcome) -> None:
        if self._task:
            outcome = with_resources(self._task, outcome, self._peak_memory)
        self._outcomes.append(outcome._replace(seconds=time.monotonic() - self._began))
        self._task = None

    def _receive(self) -> None:
        try:
            outcome, clean = self._solver.recv()
        except (EOFError, OSError):
            self._handle_solver_death()
            return
        self._finish(outcome)
        if not clean:
            self._replace()

    def _check_limits(self, task: Task, now: float) -> None:
        self._files.output.trim()
        if self._cores and self._cores.review_if_due():
            for pid in (self._pid, *processes.descendants(self._pid)):
                system.pin(pid, self._cores.cpus(task.threads or 1))
        if self._queue and now > self._began + self._batching.return_after:
            self._outcomes += [Outcome(waiting.key, "returned") for waiting in self._queue]
            self._queue.clear()
        start, limit = None if self._termination else self._files.start(), self._settings.memory_limit
        if (
            not (start or self._announced_slow_start or self._termination)
            and task.call
            and now > self._began + _SLOW_START
        ):
            self._announced_slow_start = True
            self._outcomes.append(Outcome(task.key, "preparing"))
        if self._solver.poll():
            return
        if processes.has_exited(self._pid):
            self._handle_solver_death()  # A child of its own has kept the pipe open.
        elif start and now > deadline(start):
            self._terminate(task, Termination.timeout(start.time_limit, *self._used()))
        elif self._exceeds_memory(start, now) and limit:
            self._terminate(task, Termination.out_of_memory(limit, *self._used()))
        elif not start and now > self._began + _PREPARATION_SECONDS + 100 * task.time_limit:
            self._terminate(task, Termination(ERROR, "building the instance did not end", 0.0, 0.0))

    def _exceeds_memory(self, start: RunStart | None, now: float) -> bool:
        """Whether the solver's tree is over its limit. The same measurement feeds the run's peak."""
        limit = self._settings.memory_limit
        allowed = limit + (start.memory if start else _PREPARATION_BYTES) if limit else math.inf
        is_sampled = start is not None and now >= self._next_sample
        if not (limit or is_sampled):
            return False
        used, is_exact = processes.resident_memory(
            self._pid, min(allowed, self._peak_memory) if is_sampled else allowed
        )
        if start and is_exact:
            self._peak_memory = max(self._peak_memory, used)
        if is_sampled:
            self._next_sample = now + min(1.0, (time.monotonic() - now) / _SAMPLING_SHARE)
        return used > allowed

    def _handle_solver_death(self) -> None:
        """The solver has died by itself."""
        used = self._used()
        # If it only closed its pipe, this makes the wait short; a cause of death is not changed by it.
        system.kill(self._pid)
        code = os.waitstatus_to_exitcode(os.waitpid(self._pid, 0)[1])
        cause = f"was killed by {_signal_name(-code)}" if code < 0 else f"exited with status {code}"
        if self._task and code not in _FROM_OUTSIDE:
            # Python ends a crash's traceback with a list of all extensions, which would crowd the rest out.
            output = self._files.output.text().partition("\nExtension modules: ")[0][-2000:].strip()
            message = f"the process {cause}" + (f"; its last output:\n{output}" if output else "")
            self._terminate(self._task, Termination(ERROR, message, *used))
            return
        if self._task:
            self._finish(Outcome(self._task.key, "lost", f"its process {cause}"))
        self._replace()

    def _terminate(self, task: Task, termination: Termination) -> None:
        """Kill the run, and have a new solver make a result of what it had offered."""
        self._replace()
        if self._termination or not self._files.start():
            termination = self._termination or termination
            self._finish(failed(task, termination.message, termination.status))
        else:
            self._send(task, termination)

    def _used(self) -> tuple[float, float]:
        if (start := self._files.start()) is None:
            return 0.0, 0.0
        return time.monotonic() - start.time, max(0.0, processes.cpu_seconds(self._pid) - start.cpu_time)


def _signal_name(number: int) -> str:
    name = signal.Signals(number).name if number in list(signal.Signals) else f"signal {number}"
    return f"{name} ({signal.strsignal(number)})"


def main() -> None:
    # Ray kills a worker's own children outright, which would leave nobody to end the solver's tree.
    if os.fork():
        os._exit(0)
    os.setsid()
    system.adopt_orphans()
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    worker = Connection(int(sys.argv[1]))
    os.set_inheritable(worker.fileno(), False)
    scratch = tempfile.mkdtemp(prefix="frpexp-worker-")
    try:
        settings: WorkerSettings = worker.recv()
        with suppress(OSError):
            os.chdir(settings.directory)
        sys.path += [entry for entry in settings.import_path if entry not in sys.path]
        worker.send((os.getpid(), machine.description()))
        Supervisor(worker, settings, os.path.join(scratch, "solver")).serve()
    except (EOFError, ConnectionError):
        pass
    finally:
        processes.end_descendants()
        shutil.rmtree(scratch, ignore_errors=True)


if __name__ == "__main__":
    main()
