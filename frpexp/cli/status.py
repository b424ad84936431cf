"""`frpexp status`: progress and failures of an experiment."""

import argparse
import dataclasses
import shlex
import time
from typing import TYPE_CHECKING

from frpexp.cli.output import print_json
from frpexp.core.statuses import FAULTY, KILLED

if TYPE_CHECKING:
    from frpexp.api import Status

_SHOWN = (*FAULTY, *KILLED)
_MOST_CAUSES = 10
_TRACEBACK_LINES = 12
_LAST_EVENTS = 8


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments."""
    parser.add_argument("folder", metavar="DIR", help="an experiment's output folder")
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def main(arguments: argparse.Namespace) -> int:
    """Print how far each method is, and what has failed."""
    from frpexp import api

    status = api.status(arguments.folder)
    if arguments.json:
        failures = status.failures[["instance", "method", "seed", "status", "message"]].to_dict("records")
        jobs = [dataclasses.asdict(job) for job in status.jobs]
        fields = ("name", "total", "done", "running", "statuses", "tuning")
        print_json({name: getattr(status, name) for name in fields} | {"failures": failures, "jobs": jobs})
    else:
        print_search(status)
        _print_progress(status)
        _print_jobs(status)
        _print_failures(status)
    return 1 if len(status.failures) else 0


def print_outcome(status: "Status", merged: bool = True) -> None:
    """What `run` and `sync` end with. A shard's runs are not `merged` into tables."""
    from frpexp import analysis
    from frpexp.analysis.reporting.terminal import print_summary

    if merged and status.done:
        # From the folder, whose traces and options make this the same table as the report's.
        print_summary(analysis.summary(status.folder if status.report else status.runs))
    if not merged or status.done < status.total:
        _print_progress(status)
    _print_failures(status)
    folder = shlex.quote(str(status.folder))
    if not merged:
        print(f"\nWhen all shards have ended: frpexp sync {folder}")
        return
    print(f"\nResults: {status.folder / 'results.csv'}")
    if status.report:
        print(f"Report:  {status.report}")
    if status.tracked:
        print(f"MLflow:  frpexp ui {folder}")


def print_search(status: "Status") -> None:
    """How far a tuning is, its best setting, and the first of its errors. Nothing for a plain experiment."""
    from frpexp.runners.store.search import RUNS, setting_text, spent_text

    if (search := status.tuning) is None:
        return
    spent = spent_text(search["runs"], search["seconds"], **search["budget"])
    print(printable(f"Tuning of {search['method']}: {spent}, {len(search['candidates']):,} settings tried"))
    best = setting_text(search["best"]) if search["best_candidate"] else "the defaults"
    print(printable(f"  {'Best' if search['finished'] else 'Best so far'}: {best}"))
    if search["failures"]:
        print(f"  {search['failures']:,} of these runs had no result; see {status.folder / RUNS}")
    if error := search["first_error"]:
        last_line = error["message"].strip().rpartition("\n")[2]
        print(
            printable(
                f"  The first error, of candidate {error['candidate']} on {error['instance']}: {last_line}"
            )
        )


def _print_progress(status: "Status") -> None:
    from frpexp.runners.progress import format_duration

    state = "finished" if status.done == status.total else "running" if status.running else "not running"
    line = f"{status.name}: {status.done:,} of {status.total:,} runs done, {state}"
    if 0 < status.done < status.total:
        line += f"; the last ended {format_duration(max(0, time.time() - status.runs['finished'].max()))} ago"
        recent = status.runs["finished"].nlargest(max(20, status.done // 10))
        if status.running and len(recent) > 1:
            pace = (recent.max() - recent.min()) / (len(recent) - 1)
            line += f", about {format_duration(pace * (status.total - status.done))} left"
    print(line)
    counts = {method: runs.value_counts() for method, runs in status.runs.groupby("method")["status"]}
    width = max(map(len, status.planned), default=0)
    for method, planned in status.planned.items():
        found = dict(counts.get(method, {}))
        statuses = ", ".join(f"{count:,} {name}" for name, count in found.items())
        print(printable(f"  {method:{width}}  {sum(found.values()):,}/{planned:,}  {statuses}".rstrip()))


def _print_jobs(status: "Status") -> None:
    """Each batch job's state in the queue, and the last of what it has reported."""
    if status.jobs:
        print()
    for job in status.jobs:
        print(printable(f"Job {job.id}: {job.state}" + (f" ({job.reason})" if job.reason else "")))
        if len(job.events) > _LAST_EVENTS:
            print(f"  {len(job.events) - _LAST_EVENTS:,} earlier events are in {status.folder / 'slurm'}")
        for event in job.events[-_LAST_EVENTS:]:
            print(printable(f"  {event}"))


def _print_failures(status: "Status") -> None:
    """One example of each way in which each method failed."""
    failed = status.runs[status.runs["status"].isin(_SHOWN)]
    groups = list(failed.groupby(["method_entry", "status"], sort=False))
    for (_, name), runs in groups[:_MOST_CAUSES]:
        first = runs.iloc[0]
        others = f" (and {len(runs) - 1:,} more)" if len(runs) > 1 else ""
        print(printable(f"\n{name}: {first['method']} on {first['instance']}, seed {first['seed']}{others}"))
        lines = str(first["message"]).splitlines()
        for line in (
            lines if len(lines) <= _TRACEBACK_LINES else [lines[0], "…", *lines[2 - _TRACEBACK_LINES :]]
        ):
            print(printable(f"  {line}"))
    if len(groups) > _MOST_CAUSES:
        print(f"\nThe other {len(groups) - _MOST_CAUSES:,} kinds of failure are in results.csv.")


def printable(text: str) -> str:
    """`text` without the control characters that a terminal would obey."""
    return "".join(letter if letter.isprintable() else " " for letter in text)
