"""Doing the missing runs of a plan: on Ray, or in this process."""

import os
import sys
import warnings
from collections.abc import Callable, Generator
from contextlib import closing

from frpexp.runners.cluster.connection import connected
from frpexp.runners.job import Job
from frpexp.runners.progress import metered
from frpexp.runners.stopping import Signals, Stopped
from frpexp.runners.store.journal import Writer
from frpexp.runners.task_queue import Backlog
from frpexp.runners.work import machine
from frpexp.runners.work.executor import Performer
from frpexp.runners.work.tasks import Setting

_PATIENCE = 0.2
_MOST_RESTARTS = 10


def sweep(job: Job, signals: Signals, reraise: bool, meanwhile: Callable[[], None] = lambda: None) -> None:
    """Returns when the journal has every missing run. `meanwhile` is called while Ray starts."""
    here = job.experiment.workers == 0
    with closing(Writer(job.folder.journal)) as journal, metered(len(job.missing), plain=here) as meter:
        backlog = Backlog(job, journal, meter.count)
        with closing(
            _here(job, backlog, signals, reraise) if here else _on_ray(job, backlog, signals, meanwhile)
        ) as steps:
            for has_started in steps:
                if not has_started:
                    meter.begin()
                journal.settle()
                meter.show()


def _here(job: Job, backlog: Backlog, signals: Signals, reraise: bool) -> Generator[bool, None, None]:
    performer = Performer(job.assets, in_place=True, reraise=reraise)
    backlog.meet(machine.description())
    while tasks := backlog.take(1):
        outcome = performer.perform(tasks[0])
        with signals.held():
            backlog.accept([outcome])
        yield True


def _on_ray(
    job: Job, backlog: Backlog, signals: Signals, meanwhile: Callable[[], None]
) -> Generator[bool, None, None]:
    experiment = job.experiment
    cores = min(experiment.workers or machine.usable_cores(), backlog.remaining)
    # The staged copies stand in for the experiment's folder.
    path = tuple(os.path.abspath(entry) for entry in sys.path if entry != str(experiment.folder))
    setting = Setting(str(job.assets), experiment.memory_limit, os.getcwd(), path)
    fruitless = 0
    while backlog.remaining:
        before = backlog.remaining
        with connected(experiment.ray_address, cores, meanwhile) as cluster:
            from frpexp.runners.cluster.pool import Pool

            signals.install()
            with (
                signals.held(),
                closing(
                    Pool(backlog, setting, cluster, cores if cluster.private else experiment.workers)
                ) as pool,
            ):
                while backlog.remaining and not cluster.is_lost:
                    pool.advance(_PATIENCE)
                    yield pool.has_started or before < len(job.missing)
                    signals.check()
        if backlog.remaining:
            if (fruitless := fruitless + 1 if backlog.remaining == before else 0) >= _MOST_RESTARTS:
                raise Stopped(f"Ray died {fruitless} times in a row, with no run finished")
            warnings.warn("Ray has died, and is started again", RuntimeWarning, stacklevel=1)
