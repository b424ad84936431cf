"""Doing the missing runs of a plan: on Ray, or in this process."""

import os
import sys
import warnings
from collections.abc import Callable, Generator
from contextlib import closing

from frpexp.core.output import copied_output
from frpexp.runners.cluster.connection import connected
from frpexp.runners.job import Job
from frpexp.runners.progress import progress_meter
from frpexp.runners.stopping import Signals, Stopped
from frpexp.runners.store.journal import JournalWriter
from frpexp.runners.task_queue import TaskQueue
from frpexp.runners.work import machine
from frpexp.runners.work.executor import TaskExecutor
from frpexp.runners.work.tasks import WorkerSettings

_POLL_SECONDS = 0.2
_MOST_RESTARTS = 10


def sweep(job: Job, signals: Signals, reraise: bool, meanwhile: Callable[[], None] = lambda: None) -> None:
    """Returns when the journal has every missing run. `meanwhile` is called while Ray starts."""
    here = job.experiment.workers == 0
    with (
        closing(JournalWriter(job.folder.journal)) as journal,
        progress_meter(len(job.missing), plain=here) as meter,
    ):
        queue = TaskQueue(job, journal, meter.count)
        with closing(
            _in_process(job, queue, signals, reraise) if here else _on_ray(job, queue, signals, meanwhile)
        ) as steps:
            for has_started in steps:
                if not has_started:
                    meter.begin()
                journal.sync_if_due()
                meter.show()


def _in_process(job: Job, queue: TaskQueue, signals: Signals, reraise: bool) -> Generator[bool, None, None]:
    executor = TaskExecutor(job.assets, in_place=True, reraise=reraise)
    queue.record_machine(machine.description())
    while tasks := queue.take(1):
        with copied_output() as output:
            outcome = executor.execute(tasks[0], output=output.text)
        with signals.held():
            queue.accept([outcome])
        yield True


def _on_ray(
    job: Job, queue: TaskQueue, signals: Signals, meanwhile: Callable[[], None]
) -> Generator[bool, None, None]:
    experiment = job.experiment
    cores = min(experiment.workers or machine.usable_cores(), queue.remaining)
    # The staged copies stand in for the experiment's folder.
    path = tuple(os.path.abspath(entry) for entry in sys.path if entry != str(experiment.folder))
    settings = WorkerSettings(str(job.assets), experiment.memory_limit, os.getcwd(), path)
    restarts_without_progress = 0
    while queue.remaining:
        before = queue.remaining
        with connected(experiment.ray_address, cores, meanwhile) as cluster:
            from frpexp.runners.cluster.pool import Pool

            signals.install()
            with (
                signals.held(),
                closing(
                    Pool(queue, settings, cluster, cores if cluster.private else experiment.workers)
                ) as pool,
            ):
                while queue.remaining and not cluster.is_lost:
                    pool.advance(_POLL_SECONDS)
                    yield pool.has_started or before < len(job.missing)
                    signals.check()
        if queue.remaining:
            if (
                restarts_without_progress := restarts_without_progress + 1 if queue.remaining == before else 0
            ) >= _MOST_RESTARTS:
                raise Stopped(f"Ray died {restarts_without_progress} times in a row, with no run finished")
            warnings.warn("Ray has died, and is started again", RuntimeWarning, stacklevel=1)
