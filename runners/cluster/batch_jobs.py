"""The batch jobs of a result folder: what they have had to say, and their state in Slurm's queue.

Each job has a file `slurm/ID.events`, made when it is submitted, to which its driver and its script append
what the user should hear of, such as a node that did not join. `frpexp status` reads them.
"""

import os
import re
import subprocess
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from frpexp.runners.progress import say

LOGS = "slurm"
IDLE_ROUNDS = "FRPEXP_IDLE_ROUNDS"
"""Names the file in which a batch script counts its rounds. The driver removes it when a run finishes."""

_RECENT_JOBS = 4
_QUEUE_TIMEOUT = 10


@dataclass(frozen=True)
class BatchJob:
    """A Slurm job of a result folder, or some tasks of a job array.

    Attributes:
        id: As `squeue` prints it, such as `123` or `123_[4-9]`.
        state: Slurm's word, such as `PENDING` or `RUNNING`; `ENDED` once Slurm has forgotten the job, and
            `UNKNOWN` where `squeue` is absent or does not answer.
        reason: Why it waits or has failed, if Slurm says.
        events: What the job has reported, oldest first.
    """

    id: str
    state: str
    reason: str = ""
    events: tuple[str, ...] = ()


def events_file(output: Path, job: str) -> Path:
    return output / LOGS / f"{job}.events"


def report_event(output: Path, text: str) -> None:
    """Say something in this job's log, and keep it for `frpexp status`."""
    say(text)
    if job := os.environ.get("SLURM_ARRAY_JOB_ID") or os.environ.get("SLURM_JOB_ID"):
        with suppress(OSError):
            (output / LOGS).mkdir(exist_ok=True)
            with events_file(output, job).open("a", encoding="utf-8") as file:
                file.write(f"{time.strftime('%Y-%m-%d %H:%M:%S')} {text}\n")


def record_progress() -> None:
    """Tell the batch script, if there is one, that this round has finished a run."""
    if name := os.environ.get(IDLE_ROUNDS):
        with suppress(OSError):
            os.unlink(name)


def batch_jobs(output: Path) -> tuple[BatchJob, ...]:
    """The folder's jobs that Slurm still knows, and its most recent ones in any case."""
    ids = sorted((file.stem for file in output.glob(f"{LOGS}/*.events") if file.stem.isdigit()), key=int)
    queue = _queue(ids) if ids else None
    jobs: list[BatchJob] = []
    for job in ids:
        rows = [row for row in queue or () if re.match(rf"{job}(_|$)", row[0])]
        if not rows and job in ids[-_RECENT_JOBS:]:
            rows = [[job, "UNKNOWN" if queue is None else "ENDED", ""]]
        events = events_file(output, job).read_text("utf-8", errors="replace").splitlines()
        for row in sorted(rows):
            jobs.append(BatchJob(row[0], row[1], "" if row[2] == "None" else row[2], tuple(events)))
            events = []  # The tasks of an array share one file.
    return tuple(jobs)


def _queue(ids: list[str]) -> list[list[str]] | None:
    """The id, state and reason of each job that Slurm knows; None if it cannot be asked."""
    command = ["squeue", "--noheader", "--states=all", "--format=%i|%T|%r", f"--jobs={','.join(ids)}"]
    try:
        reply = subprocess.run(command, capture_output=True, text=True, timeout=_QUEUE_TIMEOUT)
    except (OSError, subprocess.TimeoutExpired):
        return None
    # Asked for a single job that it has forgotten, squeue fails instead of listing nothing.
    if reply.returncode and "Invalid job id" not in reply.stderr:
        return None
    return [line.split("|", 2) for line in reply.stdout.splitlines() if line.count("|") >= 2]
