"""Batch scripts for Slurm, and their submission.

A job works in rounds. Shortly before its wall time Slurm signals the script, which stops the driver and
requeues the job, and the next round does what the journal still lacks.
"""

import math
import os
import re
import shlex
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from frpexp.core.errors import InputError, shown
from frpexp.core.redaction import without_secrets
from frpexp.runners.cluster.batch_jobs import IDLE_ROUNDS, LOGS, events_file
from frpexp.runners.cluster.job_secrets import JobSecrets
from frpexp.runners.config.batch import Batch
from frpexp.runners.progress import format_duration
from frpexp.runners.work.processes import module_command

_MOST_IDLE_ROUNDS = 2
"""One round without a result may be bad luck, such as a slow node. Two in a row will go on."""
_LATEST_SIGNAL = 65535
"""Seconds before the wall time; sbatch takes no more."""

# bash runs a trap only between commands, so the driver runs in the background and is waited for.
_BODY = """\
logs={logs}
job=${{SLURM_ARRAY_JOB_ID:-$SLURM_JOB_ID}}
task=$job${{SLURM_ARRAY_TASK_ID:+_$SLURM_ARRAY_TASK_ID}}
give_up() {{ echo "$(date '+%F %T') Job $task is not requeued: $*" | tee -a "$logs/$job.events" >&2; }}
# A line for each round since the last finished run, at which the driver removes the file.
export {idle}=$logs/$task.idle
echo >>"${idle}"
stop() {{ stopping=1; kill -TERM "$driver" 2>/dev/null; }}
trap 'requeue=1; stop' USR1
trap stop TERM
{command} &
driver=$!
wait "$driver"
status=$?
if [ -n "${{stopping-}}" ]; then
  while kill -0 "$driver" 2>/dev/null; do wait "$driver"; status=$?; done
elif [ "$status" -gt 128 ]; then
  requeue=1  # The driver was killed, and the journal has all that it finished.
fi
# Slurm itself requeues a job that it pre-empts, and a cancelled job must stay so.
if [ -n "${{requeue-}}" ] && [ "$status" -gt 128 ]; then
  if [ -f "${idle}" ] && [ "$(wc -l <"${idle}")" -ge {most_idle} ]; then
    if [ -n "${{stopping-}}" ]; then
      cause="The wall time ended first; raise cluster.wall_time, or lower time_limit."
    else
      cause="The driver was killed (status $status); if for its memory, raise cluster.memory."
    fi
    give_up "{most_idle} rounds in a row finished no run. $cause"
  elif [ "${{SLURM_RESTART_COUNT:-0}}" -ge {requeues} ]; then
    give_up "it has had its {requeues} requeues (cluster.requeues). Submit it again to go on."
  else
    scontrol requeue "$task"
  fi
fi
exit "$status"
"""


@dataclass(frozen=True)
class Submission:
    """What `submit` has queued, or in a dry run would queue.

    Attributes:
        folder: The result folder.
        scripts: The text of each batch script by its name, in their order.
        jobs: The id of each script's job; none after a dry run.
        runs: The number of runs to do.
        core_hours: The most that those can take: the sum of their time limits times their cores. It is
            infinite if some have no time limit.
    """

    folder: Path
    scripts: dict[str, str]
    jobs: tuple[str, ...] = ()
    runs: int = 0
    core_hours: float = 0.0


def check_job(batch: Batch, longest_limit: float, threads: int) -> None:
    """Refuse a job in which some run could never start, or never finish if it took its whole time limit."""
    if threads > batch.cores:
        raise InputError(f"threads: {threads} is more than the {batch.cores} of cluster.cores")
    if longest_limit + batch.margin >= batch.wall_time:
        # Start-up, and the minute by which Slurm may send its signal early.
        needed = math.ceil((1.05 * longest_limit + batch.margin) / 60) + 3
        raise InputError(
            f"cluster.wall_time: a run may take its time_limit of {format_duration(longest_limit)}, but a job"
            f" has only {format_duration(batch.wall_time - batch.margin)} (its wall time of"
            f" {format_duration(batch.wall_time)} less the margin), and a run that is cut off begins again;"
            f" set cluster.wall_time={needed}min or more, or lower time_limit"
        )


def scripts(
    batch: Batch, name: str, output: Path, arguments: Sequence[str], secrets: JobSecrets
) -> dict[str, str]:
    """The scripts that run `frpexp ARGUMENTS`: one for an allocation, or an array and its last job."""
    common = {"partition": batch.partition, "account": batch.account, "time": math.ceil(batch.wall_time / 60)}
    common |= {"mem": batch.memory and f"{math.ceil(batch.memory / 2**20)}M", "ntasks-per-node": 1}
    sweep = common | {"job-name": name, "cpus-per-task": batch.cores, "requeue": True}
    sweep |= {"signal": f"B:USR1@{min(_LATEST_SIGNAL, math.ceil(batch.margin))}", "open-mode": "append"}
    logs = str(output.absolute() / LOGS).replace("%", "%%")
    run = module_command("frpexp", *arguments)
    if batch.mode == "allocation":
        options = sweep | {"nodes": batch.nodes, "no-kill": True, "output": f"{logs}/%j.log"}
        body = _body(batch, output, shlex.join([*run, "ray_address=slurm"]))
        return {"run.sh": _script(batch, options, body, secrets)}
    command = shlex.join([*run, "ray_address=local"]) + f' --shard "$SLURM_ARRAY_TASK_ID/{batch.nodes}"'
    options = sweep | {"nodes": 1, "array": f"0-{batch.nodes - 1}", "output": f"{logs}/%A_%a.log"}
    last = common | {"job-name": f"{name}-merge", "nodes": 1, "output": f"{logs}/%j.log"}
    merge = shlex.join(module_command("frpexp", "sync", output.absolute())) + "\n"
    return {
        "shards.sh": _script(batch, options, _body(batch, output, command), secrets),
        "merge.sh": _script(batch, last, merge, secrets),
    }


def submit(texts: dict[str, str], output: Path, secrets: JobSecrets) -> tuple[str, ...]:
    """Save the scripts in the result folder, and submit each to start when the one before has ended."""
    jobs: list[str] = []
    (output / LOGS).mkdir(exist_ok=True)
    environment = dict(os.environ)
    if "SBATCH_EXPORT" in environment:
        # Some sites set it to NONE, and it stands above a script's own option.
        environment["SBATCH_EXPORT"] = secrets.export(environment["SBATCH_EXPORT"])
    for name, text in texts.items():
        (script := output.absolute() / LOGS / name).write_text(text, encoding="utf-8")
        after = [f"--dependency=afterany:{jobs[-1]}"] if jobs else []
        command = ["sbatch", "--parsable", *after, str(script)]
        reply = subprocess.run(command, env=environment | secrets.variables, capture_output=True, text=True)
        if reply.returncode:
            earlier = f"; job {jobs[-1]} is queued, so run `frpexp sync` after it" if jobs else ""
            raise InputError(f"cluster: Slurm refused {script}: {reply.stderr.strip()}{earlier}")
        jobs.append(reply.stdout.split()[-1].partition(";")[0])
        events_file(output, jobs[-1]).touch()
    return tuple(jobs)


def _body(batch: Batch, output: Path, command: str) -> str:
    logs = shlex.quote(str(output.absolute() / LOGS))
    return _BODY.format(
        command=command, logs=logs, requeues=batch.requeues, idle=IDLE_ROUNDS, most_idle=_MOST_IDLE_ROUNDS
    )


def _script(batch: Batch, options: dict[str, Any], body: str, secrets: JobSecrets) -> str:
    setup = ["set -e", *map(secrets.shell_line, batch.setup), "set +e"] if batch.setup else []
    for name, value in batch.options.items():
        hidden = secrets.export(value) if name == "export" and isinstance(value, str) else value
        options = options | {name.replace("_", "-"): without_secrets(hidden, secrets.known)}
    directives = [
        _directive(name, value) for name, value in options.items() if value is not None and value is not False
    ]
    if secrets.variables:
        directives += ["", f"# `frpexp submit` passes secrets to the job in {', '.join(secrets.variables)}."]
    return "\n".join(
        ["#!/bin/bash", *directives, "", *setup, f"cd {shlex.quote(str(Path.cwd()))} || exit", body]
    )


def _directive(name: str, value: Any) -> str:
    if value is True:
        return f"#SBATCH --{name}"
    if not (text := str(value)).isprintable():
        raise InputError(
            f"cluster: the value of --{name} has a line break or a control character: {shown(text)}"
        )
    # sbatch has a quoting of its own: a backslash escapes, and nothing is expanded.
    quoted = text if re.fullmatch(r"[\w@%+=:,./\-]+", text) else '"' + re.sub(r'(["\\])', r"\\\1", text) + '"'
    return f"#SBATCH --{name}={quoted}"
