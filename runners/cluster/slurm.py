"""Batch scripts for Slurm, and their submission."""

import math
import re
import shlex
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from frpexp.core.errors import InputError, shown
from frpexp.runners.config.batch import Batch
from frpexp.runners.work.processes import module_command

LOGS = "slurm"

# bash runs a trap only between commands, so the driver runs in the background and is waited for.
_BODY = """\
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
if [ -n "${{requeue-}}" ] && [ "$status" -gt 128 ] && [ "${{SLURM_RESTART_COUNT:-0}}" -lt {requeues} ]; then
  scontrol requeue "${{SLURM_ARRAY_JOB_ID:-$SLURM_JOB_ID}}${{SLURM_ARRAY_TASK_ID:+_$SLURM_ARRAY_TASK_ID}}"
fi
exit "$status"
"""


@dataclass(frozen=True)
class Submission:
    """The batch scripts by name, in their order, and the ids of their jobs; none after a dry run."""

    folder: Path
    scripts: dict[str, str]
    jobs: tuple[str, ...] = ()


def scripts(batch: Batch, name: str, output: Path, arguments: Sequence[str]) -> dict[str, str]:
    """The scripts that run `frpexp run ARGUMENTS`: one for an allocation, or an array and its last job."""
    common = {"partition": batch.partition, "account": batch.account, "time": math.ceil(batch.wall_time / 60)}
    common |= {"mem": batch.memory and f"{math.ceil(batch.memory / 2**20)}M", "ntasks-per-node": 1}
    sweep = common | {"job-name": name, "cpus-per-task": batch.cores, "requeue": True}
    sweep |= {"signal": f"B:USR1@{min(65535, math.ceil(batch.margin))}", "open-mode": "append"}
    logs = str(output.absolute() / LOGS).replace("%", "%%")
    if batch.mode == "allocation":
        command = shlex.join(module_command("frpexp", "run", *arguments, "ray_address=slurm"))
        options = sweep | {"nodes": batch.nodes, "no-kill": True, "output": f"{logs}/%j.log"}
        return {"run.sh": _script(batch, options, _BODY.format(command=command, requeues=batch.requeues))}
    command = shlex.join(module_command("frpexp", "run", *arguments, "ray_address=local"))
    command += f' --shard "$SLURM_ARRAY_TASK_ID/{batch.nodes}"'
    options = sweep | {"nodes": 1, "array": f"0-{batch.nodes - 1}", "output": f"{logs}/%A_%a.log"}
    last = common | {"job-name": f"{name}-merge", "nodes": 1, "output": f"{logs}/%j.log"}
    return {
        "shards.sh": _script(batch, options, _BODY.format(command=command, requeues=batch.requeues)),
        "merge.sh": _script(
            batch, last, shlex.join(module_command("frpexp", "sync", output.absolute())) + "\n"
        ),
    }


def submit(texts: dict[str, str], output: Path) -> tuple[str, ...]:
    """Save the scripts in the result folder, and submit each to start when the one before has ended."""
    jobs: list[str] = []
    (output / LOGS).mkdir(exist_ok=True)
    for name, text in texts.items():
        (script := output.absolute() / LOGS / name).write_text(text, encoding="utf-8")
        after = [f"--dependency=afterany:{jobs[-1]}"] if jobs else []
        reply = subprocess.run(["sbatch", "--parsable", *after, script], capture_output=True, text=True)
        if reply.returncode:
            earlier = f"; job {jobs[-1]} is queued, so run `frpexp sync` after it" if jobs else ""
            raise InputError(f"cluster: Slurm refused {script}: {reply.stderr.strip()}{earlier}")
        jobs.append(reply.stdout.split()[-1].partition(";")[0])
    return tuple(jobs)


def _script(batch: Batch, options: dict[str, Any], body: str) -> str:
    options = options | {name.replace("_", "-"): value for name, value in batch.options.items()}
    directives = [
        _directive(name, value) for name, value in options.items() if value is not None and value is not False
    ]
    setup = ["set -e", *batch.setup, "set +e"] if batch.setup else []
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
