"""Experiments from Python: run, then report, then log. Each function is one command of `frpexp`."""

import dataclasses
import math
import shutil
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from typing import Any

from frpexp import analysis
from frpexp.core.errors import InputError, located
from frpexp.core.redaction import secrets_in
from frpexp.runners.cluster import slurm
from frpexp.runners.cluster.batch_jobs import batch_jobs
from frpexp.runners.cluster.job_secrets import JobSecrets
from frpexp.runners.cluster.slurm import Submission
from frpexp.runners.config.experiment import Experiment, read_experiment
from frpexp.runners.job import Job, prepared_job
from frpexp.runners.preview import Preview
from frpexp.runners.progress import say
from frpexp.runners.status import Status, status_of
from frpexp.runners.stopping import Signals, Stopped, disk_guard
from frpexp.runners.store.folder import Folder
from frpexp.runners.sweep import check_machine, sweep
from frpexp.runners.tracking.server import runs_page, serving
from frpexp.runners.tracking.stores import Store
from frpexp.runners.tracking.tracker import Tracker, can_open, is_synced

__all__ = [
    "Preview",
    "Status",
    "Stopped",
    "Submission",
    "preview",
    "run",
    "status",
    "submit",
    "sync",
    "tune",
    "ui",
]

_Experiment = str | Path | Mapping[str, Any]


def run(
    experiment: _Experiment,
    overrides: Sequence[str] = (),
    *,
    retry: Collection[str] = (),
    shard: str | None = None,
    reraise: bool = False,
) -> Status:
    """Do the missing runs of an experiment, then write its tables and its report, and log them to MLflow.

    Args:
        experiment: The name of a shipped experiment, the path of a YAML file, or such a file's content.
        overrides: Changes as on the command line, such as `["seeds=5"]`.
        retry: Statuses whose runs are done again, such as `["error"]`.
        shard: A share of the runs, such as `"3/10"`. It writes only the journal, for `sync` to merge.
        reraise: With `workers=0`, let an exception in a method or a generator through, for a debugger.

    Returns:
        The state of the result folder afterwards.

    Raises:
        InputError: If the experiment has a mistake. No run has started then.
        Stopped: If it cannot go on, as on a full disk. The finished runs are kept.

    Example:
        >>> experiment = {"instances": {"binary_knapsack": {"n": 8}}, "methods": ["enumerate"]}
        >>> quick = ["output=small", "workers=0", "tracking=off"]
        >>> done = frpexp.run(experiment, quick)
        >>> done.statuses, done.report.name
        ({'optimal': 1}, 'report.html')
    """
    settings = read_experiment(experiment, overrides)
    if settings.config["tune"] is not None:
        say("This runs the methods as they stand, on every instance. `frpexp tune` does the tuning.")
    return _carry_out(settings, Job, retry, shard, reraise)


def tune(experiment: _Experiment, overrides: Sequence[str] = (), *, retry: Collection[str] = ()) -> Status:
    """Tune a method as the experiment's `tune:` says, then compare the methods on the test instances.

    Runs that the result folder has are not repeated, so this also resumes a tuning or extends its budget.

    Args:
        experiment: A shipped experiment's name, a YAML file, or a mapping with the same keys.
        overrides: Changes as on the command line, such as `tune.budget=5000`.
        retry: Statuses, such as `error`, whose runs are done again.

    Returns:
        The runs on the test instances. Its `tuning["best"]` is the chosen setting.

    Raises:
        InputError: If the experiment or its space has a mistake. Nothing has been run then.
        Stopped: If the surroundings stop the runs, as a full disk does. The finished runs are kept.

    Example:
        >>> experiment = {
        ...     "instances": {"binary_knapsack": {"n": 20, "count": 10}},
        ...     "methods": ["hybrid"],
        ...     "tune": {"method": "hybrid", "space": {"core": "choice(2, 10)"}, "budget": 30},
        ... }
        >>> experiment = {
        ...     "instances": {"binary_knapsack": {"n": 10, "count": 3}},
        ...     "methods": {"ga": {"evaluations": 200}},
        ...     "tune": {"space": {"mutation": "interval(0, 0.5)"}, "budget": 10},
        ... }
        >>> search = frpexp.tune(experiment, ["workers=0", "tracking=off", "output=tuned"]).tuning
        >>> search["runs"], list(search["best"])
        (10, ['mutation'])
    """
    return _carry_out(read_experiment(experiment, overrides), _kind_of_job(tune=True), retry)


def preview(
    experiment: _Experiment,
    overrides: Sequence[str] = (),
    *,
    retry: Collection[str] = (),
    shard: str | None = None,
    tune: bool = False,
) -> Preview:
    """Say what `run` would do with the same arguments. It finds the same mistakes, and writes nothing.

    Args:
        experiment: The name of a shipped experiment, the path of a YAML file, or such a file's content.
        overrides: Changes as on the command line, such as `["seeds=5"]`.
        retry: Statuses whose runs are done again, such as `["error"]`.
        shard: A share of the runs, such as `"3/10"`.
        tune: Preview what `tune` would do instead.

    Returns:
        The instances and methods, the `total` and `missing` numbers of runs, and the `worst_case` in seconds.

    Raises:
        InputError: If the experiment has a mistake.

    Example:
        >>> frpexp.preview("quickstart", ["seeds=3"]).methods["ga"]
        3
    """
    with prepared_job(read_experiment(experiment, overrides), retry, shard, _kind_of_job(tune)) as job:
        return job.preview()


def submit(
    experiment: str | Path,
    overrides: Sequence[str] = (),
    *,
    retry: Collection[str] = (),
    dry_run: bool = False,
) -> Submission:
    """Queue an experiment with Slurm, as its `cluster` settings say.

    Args:
        experiment: The name of a shipped experiment, or the path of a YAML file.
        overrides: Changes as on the command line, such as `["seeds=5"]`.
        retry: Statuses whose runs are done again, such as `["error"]`.
        dry_run: Only make the batch scripts.

    Returns:
        The batch `scripts`, and the ids of the queued `jobs`.

    Raises:
        InputError: If the experiment has a mistake or no `cluster`, or there is no `sbatch` here.

    Example:
        >>> made = frpexp.submit("quickstart", ["cluster=slurm", "cluster.nodes=2"], dry_run=True)
        >>> any("--nodes=2" in script for script in made.scripts.values())
        True
    """
    settings = read_experiment(experiment, overrides)
    if settings.batch is None:
        raise InputError(f"{settings.source}: cluster: missing; add cluster=slurm or cluster=slurm_array")
    is_tuning = settings.config["tune"] is not None
    if is_tuning and settings.batch.mode != "allocation":
        raise InputError(
            f"{settings.source}: cluster.mode: a tuning cannot be an array of jobs; use cluster=slurm"
        )
    with prepared_job(settings, retry, kind=_kind_of_job(is_tuning)) as job:
        preview = job.preview()
        with located(settings.source):
            slurm.check_job(settings.batch, preview.longest_limit, job.cores_per_worker)
        secrets = JobSecrets(secrets_in([settings.config, overrides]))
        if settings.tracking_uri and secrets_in(settings.tracking_uri):
            # The folder does not keep the password, which an array's last job needs for `sync`.
            secrets.variables["MLFLOW_TRACKING_URI"] = settings.tracking_uri
        # The job's time and environment differ from ours, and so might an `output` that depends on them.
        arguments = ["tune" if is_tuning else "run", str(experiment), *map(secrets.override, overrides)]
        arguments += [f"output={_quoted(settings.output)}"]
        arguments += ["--retry", ",".join(job.retry)] if job.retry else []
        scripts = slurm.scripts(settings.batch, settings.name, settings.output, arguments, secrets)
        core_hours = math.inf if preview.untimed else preview.core_seconds / 3600
        made = Submission(settings.output, scripts, runs=preview.missing, core_hours=core_hours)
        if dry_run:
            return made
        if not shutil.which("sbatch"):
            raise InputError(
                "there is no `sbatch` here; submit from a login node, or see the script by --dry-run"
            )
        with disk_guard(job.folder.path):
            job.folder.create()
            job.describe()
            return dataclasses.replace(made, jobs=slurm.submit(scripts, settings.output, secrets))


def status(folder: str | Path) -> Status:
    """Read the state of a result folder from its journal, even while jobs are at work in it.

    Args:
        folder: An experiment's output folder.

    Returns:
        Its finished runs, its progress and its batch jobs.

    Raises:
        InputError: If it is no result folder.

    Example:
        >>> experiment = {"instances": {"binary_knapsack": {"n": 8}}, "methods": ["enumerate"]}
        >>> quick = ["output=small", "workers=0", "tracking=off"]
        >>> _ = frpexp.run(experiment, quick, shard="0/1")
        >>> frpexp.status("small").done
        1
    """
    opened = Folder.open(folder)
    jobs = batch_jobs(opened.path)
    # A job's lock may not show on another machine.
    running = opened.is_busy() or any(job.state == "RUNNING" for job in jobs)
    return dataclasses.replace(status_of(opened, opened.grid()), running=running, jobs=jobs)


def sync(folder: str | Path, tracking_uri: str | None = None) -> Status:
    """Bring a result folder's tables, its report and MLflow up to date with its journal.

    Args:
        folder: An experiment's output folder.
        tracking_uri: The MLflow store to log to. By default, the one that the experiment ran with.

    Returns:
        The state of the folder afterwards.

    Raises:
        InputError: If it is no result folder, or the store cannot be used.
        Stopped: If MLflow fails. The tables are written all the same.

    Example:
        >>> experiment = {"instances": {"binary_knapsack": {"n": 8}}, "methods": ["enumerate"]}
        >>> quick = ["output=small", "workers=0", "tracking=off"]
        >>> frpexp.run(experiment, quick, shard="0/1").report is None
        True
        >>> frpexp.sync("small").report.name
        'report.html'
    """
    opened = Folder.open(folder)
    about, grid = opened.about(), opened.grid()
    with Signals().caught(), disk_guard(opened.path):
        if about["tracking"] == "off" and tracking_uri is None:
            _write_outputs(opened, None)
        else:
            store = Store.of_folder(opened.path, about, tracking_uri)
            if store.refusal:
                raise InputError(store.refusal)
            with closing(Tracker(opened, store, grid, keep_waiting=True)) as tracker:
                if not _write_outputs(opened, tracker):
                    raise Stopped(f"the tables are written, but MLflow at {store} failed: {tracker.failure}")
    return status_of(opened, grid, analysis.load(opened.path).results)


def ui(folder: str | Path | None = None, *, tracking_uri: str | None = None, port: int | None = None) -> None:
    """Serve MLflow's user interface on loopback, until Ctrl-C.

    For a store that is an MLflow server already, it prints the address and returns.

    Args:
        folder: A result folder, whose store is served. By default it serves the store in `results/`.
        tracking_uri: Another store to serve.
        port: The port to listen on, in place of 5000.

    Raises:
        InputError: If `folder` is no result folder.
        Stopped: If MLflow's server ends by itself.

    Example:
        >>> frpexp.ui(tracking_uri="http://127.0.0.1:5000")
        MLflow's UI is at http://127.0.0.1:5000
    """
    about = Folder.open(folder).about() if folder else {}
    store = Store.of_folder(Path(folder or "."), about, tracking_uri)
    if store.is_server:
        print(f"MLflow's UI is at {store}")
        return
    with suppress(KeyboardInterrupt), Signals().caught(), serving(store, port) as (url, server):
        print(f"MLflow's UI is at {runs_page(url, about.get('name'))}\nCtrl-C stops it.", flush=True)
        raise Stopped(f"MLflow's server ended with status {server.wait()}")


def _kind_of_job(tune: bool) -> type[Job]:
    if not tune:
        return Job
    # Optuna takes a while to load, and a grid has no use for it.
    from frpexp.runners.tuning.job import TuningJob

    return TuningJob


def _carry_out(
    experiment: Experiment,
    kind: type[Job],
    retry: Collection[str],
    shard: str | None = None,
    reraise: bool = False,
) -> Status:
    """Do a job's runs, then write its tables and its report and log them."""
    with ExitStack() as stack:
        signals = stack.enter_context(Signals().caught())
        job = stack.enter_context(prepared_job(experiment, retry, shard, kind))
        if job.runs_to_do:
            check_machine(job)
        stack.enter_context(disk_guard(job.folder.path))
        stack.enter_context(job.lock_folder())
        say(job.announcement())
        if job.shard:
            if job.runs_to_do:
                sweep(job, signals, reraise)
            return status_of(job.folder, job.grid, shard=job.shard)
        tracked = job.experiment.tracking != "off" and (
            job.runs_to_do or not is_synced(job.folder, job.store)
        )
        tracked = tracked and can_open(job.store, job.folder)
        tracker = stack.enter_context(closing(Tracker(job.folder, job.store, job.grid))) if tracked else None
        if job.runs_to_do:
            with _tables_after_a_stop(job.folder):
                sweep(job, signals, reraise, meanwhile=lambda: analysis.warm_up())
        _write_outputs(job.folder, tracker)
        return status_of(job.folder, job.grid, analysis.load(job.folder.path).results)


def _write_outputs(folder: Folder, tracker: Tracker | None) -> bool:
    """Make what is stale of the tables and the report, and say whether MLflow has them."""
    from frpexp.runners.store.tables import update_tables

    if tracker:
        tracker.catch_up_now()
    version = folder.version()
    update_tables(folder)
    reported = folder.is_current("report", version) and (folder.path / "report.html").is_file()
    if not reported and len(analysis.load(folder.path).results):
        analysis.report(folder.path)
        folder.mark_current("report", version)
    return tracker.finish() if tracker else False


@contextmanager
def _tables_after_a_stop(folder: Folder) -> Iterator[None]:
    try:
        yield
    except (KeyboardInterrupt, Stopped):
        from frpexp.runners.store.tables import update_tables

        update_tables(folder)
        raise


def _quoted(path: Path) -> str:
    """A path as the value of an override."""
    return "'" + str(path).replace("'", "\\'").replace("${", "\\${") + "'"
