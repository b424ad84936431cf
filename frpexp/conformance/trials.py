"""Trying a method in a process of its own, which may crash or never return."""

import multiprocessing
import re
import signal
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any, NamedTuple

import psutil

from frpexp.conformance.cases import Case
from frpexp.conformance.watch import Watch, digest
from frpexp.core.errors import users_traceback
from frpexp.core.execution import execute, warm_up
from frpexp.core.instance import is_instance
from frpexp.core.plugins import Plugin
from frpexp.core.record import Event
from frpexp.core.result import Result
from frpexp.core.run import Run
from frpexp.core.statuses import ERROR, TIMEOUT

PATIENCE = 10.0
"""Seconds past the limit before a method is killed: enough for a first call that compiles."""


class Trial(NamedTuple):
    """`offers` has a digest of each valid point, in order, and `looks` counts the looks at the clock.

    `events` are the kinds of thing that the method reported.
    """

    case: Case
    result: Result
    offers: tuple[bytes, ...] = ()
    looks: int = 0
    events: frozenset[str] = frozenset()
    killed: bool = False


class Trials:
    """One process serves all trials, as a worker serves many runs, so that state left behind shows."""

    def __init__(
        self, plugin: Plugin, parameters: Mapping[str, Any], time_limit: float, cases: Sequence[Case]
    ) -> None:
        self.cases = cases
        self._plugin, self._parameters, self.time_limit = plugin, parameters, time_limit
        self._child: tuple[BaseProcess, Connection] | None = None

    def run(self, case: Case, ticks: int | None = None) -> Trial:
        process, pipe = self._child = self._child or self._start()
        try:
            pipe.send(([each.name for each in self.cases].index(case.name), ticks))
            pipe.recv()  # The warm-up is over, and the clock starts.
            if pipe.poll(self.time_limit + PATIENCE):
                return Trial(case, *pipe.recv())
            trial = Trial(case, Result(TIMEOUT, runtime=self.time_limit + PATIENCE), killed=True)
        except (EOFError, ConnectionError):
            process.join()
            code = process.exitcode or 0
            how = signal.strsignal(-code) if code < 0 else f"exit status {code}"
            trial = Trial(case, Result(ERROR, message=f"its process died: {how}"))
        self.close()
        return trial

    def close(self) -> None:
        if self._child is not None:
            process, pipe = self._child
            with suppress(psutil.NoSuchProcess):
                for descendant in (
                    psutil.Process(process.pid).children(recursive=True) if process.is_alive() else ()
                ):
                    descendant.kill()
            process.kill()
            process.join()
            pipe.close()
            self._child = None

    def _start(self) -> tuple[BaseProcess, Connection]:
        # A fork can take a function that has no importable name, as one typed into a notebook.
        context = multiprocessing.get_context("fork")
        ours, theirs = context.Pipe()
        process = context.Process(target=self._serve, args=(theirs, ours))
        process.start()
        theirs.close()
        return process, ours

    def _serve(self, pipe: Connection, parents_end: Connection) -> None:
        parents_end.close()
        with suppress(EOFError, KeyboardInterrupt):
            while True:
                index, ticks = pipe.recv()
                program = self.cases[index].program
                try:
                    warm_up(self._plugin, program, self._parameters)
                except Exception as error:
                    pipe.send(None)
                    pipe.send((Result(ERROR, message=users_traceback(error)),))
                else:
                    pipe.send(None)
                    pipe.send(self._watched(program, ticks))

    def _watched(self, program: Any, ticks: int | None) -> tuple[Any, ...]:
        watches: list[Any] = []

        def method(program: Any, run: Run) -> None:
            watches.append(Watch(run, ticks))
            self._plugin.function(program, watches[0], **self._parameters)

        events: list[Event] = []
        # The wrapper has no warm-up of its own, and a built-in method still takes only our kind of instance.
        revision = self._plugin.revision if is_instance(program) else None
        plugin = replace(self._plugin, function=method, revision=revision)
        result = execute(program, plugin, {}, time_limit=self.time_limit, seed=1, listener=events.append)
        if not watches:
            return (result,)
        kinds = frozenset(event.kind for event in events)
        # A relaxation has a point without having offered one.
        offers = watches[0].offers or ([] if result.x is None else [digest(result.x)])
        own_frame = rf'  File "{re.escape(__file__)}".*\n(    .*\n)*'
        return (
            replace(result, notes={}, message=re.sub(own_frame, "", result.message)),
            tuple(offers),
            watches[0].looks,
            kinds,
        )
