"""Doing the missing runs of a job, round after round: on Ray, or in this process."""

import os
import sys
import warnings
from collections.abc import Callable, Generator
from contextlib import closing
from functools import partial

from frpexp.core.errors import InputError
from frpexp.core.output import copied_output
from frpexp.core.system import require_unix
from frpexp.runners.cluster.allocation import Allocation
from frpexp.runners.cluster.batch_jobs import record_progress, report_event
from frpexp.runners.cluster.connection import connected, is_private
from frpexp.runners.config.batch import NODE_PATIENCE
from frpexp.runners.job import Job
from frpexp.runners.progress import progress_meter, say
from frpexp.runners.stopping import Signals, Stopped
from frpexp.runners.store.journal import JournalWriter
from frpexp.runners.task_queue import TaskQueue
from frpexp.runners.work import machine
from frpexp.runners.work.executor import TaskExecutor
from frpexp.runners.work.measuring import MeasuredExecution, with_resources
from frpexp.runners.work.tasks import WorkerSettings

_POLL_SECONDS = 0.2
"""How long the driver waits for a reply before it looks at signals and redraws the progress."""
_MOST_RESTARTS = 10


def check_machine(job: Job) -> None:
    """Refuse a sweep that this machine cannot do, before anything is written."""
    experiment = job.experiment
    is_here = experiment.workers == 0 or is_private(experiment.ray_address)
    if is_here and job.cores_per_worker > (cores := machine.usable_cores()):
        raise InputError(
            f"threads: {job.cores_per_worker} is more than the {cores} physical cores granted here"
        )
    if experiment.workers != 0:
        require_unix("Running on workers", "set workers=0, which solves in this process without hard limits")


def sweep(job: Job, signals: Signals, reraise: bool, meanwhile: Callable[[], None] = lambda: None) -> None:
    """Returns when the journal has every missing run. `meanwhile` is called while Ray starts."""
    here = job.experiment.workers == 0
    with (
        closing(JournalWriter(job.folder.journal)) as journal,
        progress_meter(job.runs_to_do, plain=here, stage=job.stage) as meter,
    ):
        queue = TaskQueue(job, journal, meter.count)
        has_progressed = False
        with closing(
            _in_process(job, queue, signals, reraise) if here else _on_ray(job, queue, signals, meanwhile)
        ) as steps:
            for has_started in steps:
                if not has_started:
                    meter.begin()
                if not has_progressed and (has_progressed := queue.finished > 0):
                    record_progress()
                journal.sync_if_due()
                meter.expect(queue.expected)
                meter.show()


def _in_process(job: Job, queue: TaskQueue, signals: Signals, reraise: bool) -> Generator[bool, None, None]:
    executor = TaskExecutor(job.assets, in_place=True, reraise=reraise)
    queue.record_machine(machine.description())
    while tasks := queue.take(1):
        with copied_output() as output:
            outcome = with_resources(tasks[0], MeasuredExecution().execute(executor, tasks[0], output.text))
        with signals.held():
            queue.accept([outcome])
        yield True


def _on_ray(
    job: Job, queue: TaskQueue, signals: Signals, meanwhile: Callable[[], None]
) -> Generator[bool, None, None]:
    experiment = job.experiment
    workers, settings = _workers(job, queue.expected)
    patience = experiment.batch.node_patience if experiment.batch else NODE_PATIENCE
    allocate = partial(Allocation, patience, partial(report_event, job.folder.path))
    idle_restarts = 0
    while queue.remaining:
        before = queue.finished
        with connected(
            experiment.ray_address, (workers or 1) * settings.cores, allocate, meanwhile
        ) as cluster:
            # Ray is imported only now, when its environment is set.
            from frpexp.runners.cluster.pool import Pool

            signals.install()
            with signals.held(), closing(Pool(queue, settings, cluster, workers)) as pool:
                while queue.remaining and not cluster.is_lost:
                    pool.advance(_POLL_SECONDS)
                    yield pool.has_started or before > 0
                    signals.check()
        if queue.remaining:
            idle_restarts = idle_restarts + 1 if queue.finished == before else 0
            if idle_restarts >= _MOST_RESTARTS:
                raise Stopped(f"Ray died {idle_restarts} times in a row, with no run finished")
            warnings.warn("Ray has died, and is started again", RuntimeWarning, stacklevel=1)


def _workers(job: Job, runs: int) -> tuple[int | None, WorkerSettings]:
    """How many workers to start, or None for as many as a cluster has room for; and what they all share."""
    experiment = job.experiment
    workers, pin = experiment.workers, experiment.pin
    if is_private(experiment.ray_address):
        workers = min(workers or max(1, machine.usable_cores() // job.cores_per_worker), runs)
        if (needed := workers * job.cores_per_worker) > (cores := machine.physical_cores()):
            # Pinning some would only make the rest slower still.
            pin = False
            say(f"The workers need {needed} physical cores and share {cores}, so times will be long.")
    # The staged copies stand in for the experiment's folder.
    path = tuple(os.path.abspath(entry) for entry in sys.path if entry != str(experiment.folder))
    return workers, WorkerSettings(
        str(job.assets), experiment.memory_limit, os.getcwd(), path, job.cores_per_worker, pin
    )
