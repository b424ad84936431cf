"""The process in which methods run: forked by the supervisor, and kept for as long as it stays clean."""

import faulthandler
import io
import math
import mmap
import os
import pickle
import signal
import struct
import sys
import tempfile
import threading
import time
import traceback
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import NamedTuple, NoReturn, cast

from frpexp.core import system
from frpexp.core.record import Event
from frpexp.runners.work.executor import TaskExecutor, Termination
from frpexp.runners.work.measuring import MeasuredExecution
from frpexp.runners.work.output_file import OutputFile
from frpexp.runners.work.processes import has_children
from frpexp.runners.work.tasks import Outcome, Task, WorkerSettings

_START = struct.Struct("ddqdd")
_LEAK_BYTES = 1 << 30
"""A solver that has grown by this much is replaced, since allocators seldom give memory back."""


class RunStart(NamedTuple):
    """The solver's clock, CPU time and memory when a method was called.

    `time_limit` is infinite under a budget of evaluations alone. `progress` is the time at which such a run
    last reported any.
    """

    time: float
    cpu_time: float
    memory: int
    time_limit: float
    progress: float


class RunFiles:
    """What a run leaves where it outlives the solver, without waking another process for it.

    Its start is in shared memory, and its events and its output are in unnamed files. The supervisor reads
    them only to check a limit, or after a kill.
    """

    def __init__(self) -> None:
        self._start = mmap.mmap(-1, _START.size)
        self._events, self.output = _scratch_file(), OutputFile(_scratch_file())

    def clear(self) -> None:
        self._start[:] = bytes(_START.size)
        os.ftruncate(self._events, 0)
        self.output.clear()

    def start(self) -> RunStart | None:
        start = RunStart(*_START.unpack_from(self._start))
        return start if start.time else None

    def set_start(self, start: RunStart) -> None:
        # The time goes in last: it is what tells the reader that the rest is there.
        _START.pack_into(self._start, 0, 0.0, *start[1:])
        self._start[:8] = struct.pack("d", start.time)

    def set_progress(self, time: float) -> None:
        self._start[-8:] = struct.pack("d", time)

    def lift_time_limit(self, time: float) -> None:
        """The method has returned. From `time` on, only the limit against a hang holds."""
        self.set_progress(time)
        self._start[-16:-8] = struct.pack("d", math.inf)

    def add(self, event: Event) -> None:
        # On a full disk the run goes on, and only a kill would lose its points.
        with suppress(OSError):
            os.write(self._events, pickle.dumps(event))

    def events(self) -> list[Event]:
        events = []
        with open(self._events, "rb", closefd=False) as file, suppress(EOFError, pickle.UnpicklingError):
            file.seek(0)
            while True:
                events.append(pickle.load(file))
        return events


def serve(connection: Connection, settings: WorkerSettings, files: RunFiles) -> NoReturn:
    """Answer each task, or each task and how it was ended, with its outcome and whether to go on."""
    try:
        os.setpgid(0, 0)
        system.die_with_parent()
        system.adopt_orphans()
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        system.forbid_core_dumps()
        os.dup2(files.output.descriptor, 1)
        os.dup2(files.output.descriptor, 2)
        # What a run has printed must be in the file if it is killed.
        cast(io.TextIOWrapper, sys.stdout).reconfigure(line_buffering=True)
        faulthandler.enable(all_threads=False)
        solver = _Solver(settings, files)
        while True:
            connection.send(solver.answer(*connection.recv()))
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(1)


class _Solver:
    def __init__(self, settings: WorkerSettings, files: RunFiles) -> None:
        self._limit, self._files = settings.memory_limit, files
        self._executor = TaskExecutor(Path(settings.assets))
        self._pid, self._first_memory = os.getpid(), system.memory()[0]
        self._execution = MeasuredExecution()
        self._threads = 1

    def answer(self, task: Task, termination: Termination | None) -> tuple[Outcome, bool]:
        if termination:
            return self._result_from_files(task, termination), True
        self._execution = MeasuredExecution(self._listen)
        outcome = self._execution.execute(self._executor, task, self._files.output.flushed_text)
        if os.getpid() != self._pid:
            os._exit(0)  # A child that the method forked has returned through our frames.
        start, peak = self._files.start(), outcome.peak_memory
        if start and self._limit and peak > start.memory + self._limit:
            # The peak came and went between two checks of the supervisor.
            termination = Termination.out_of_memory(self._limit, *self._used(start))
            return self._result_from_files(task, termination)._replace(peak_memory=peak), False
        return outcome, self._is_clean(start, peak)

    def _result_from_files(self, task: Task, termination: Termination) -> Outcome:
        files = self._files
        return self._executor.result_from_events(task, files.events(), termination, files.output.text())

    def _listen(self, event: Event) -> None:
        if os.getpid() != self._pid:
            return
        self._files.add(event)
        if event.kind == "start":
            self._threads, now = threading.active_count(), time.monotonic()
            memory = self._execution.memory_at_start
            self._files.set_start(RunStart(now, sum(os.times()[:4]), memory, event.payload, now))
        elif event.kind in ("count", "point"):
            self._files.set_progress(time.monotonic())
        elif event.kind == "end":
            self._files.lift_time_limit(time.monotonic())

    def _used(self, start: RunStart) -> tuple[float, float]:
        return time.monotonic() - start.time, sum(os.times()[:4]) - start.cpu_time

    def _is_clean(self, start: RunStart | None, peak: int) -> bool:
        """Whether the run left nothing that would slow the next one or lend it memory."""
        # Memory that this run kept would be free of charge to the next, so a tenth of the limit is the most.
        if start and self._limit and system.memory()[0] - start.memory > self._limit / 10:
            return False
        threads_left = start is not None and threading.active_count() > self._threads
        grown = (peak or system.memory()[0]) - self._first_memory
        return not (threads_left or has_children() or grown > _LEAK_BYTES)


def _scratch_file() -> int:
    descriptor, name = tempfile.mkstemp()
    try:
        return os.open(name, os.O_RDWR | os.O_APPEND)
    finally:
        os.close(descriptor)
        os.unlink(name)
