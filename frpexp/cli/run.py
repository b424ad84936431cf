"""`frpexp run`: run an experiment, or what is missing of it."""

import argparse
import os
import shlex
import sys
import warnings
from contextlib import suppress
from typing import TYPE_CHECKING

from frpexp.cli.output import reserved_stdout
from frpexp.core.errors import InputError
from frpexp.core.redaction import HIDDEN, HIDDEN_VARIABLE, secrets_in, without_secrets
from frpexp.core.statuses import ERROR
from frpexp.runners.stopping import Interrupted, Stopped

if TYPE_CHECKING:
    from frpexp.api import Preview, Status

_LISTED = 40


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments."""
    add = parser.add_argument
    add("experiment", metavar="EXPERIMENT", help="a shipped experiment's name, or a YAML file")
    add("overrides", nargs="*", metavar="OVERRIDE", help="as in seeds=5 or methods.ga.population=50,100")
    add("--dry-run", action="store_true", help="print the grid, its size and its worst-case time")
    add("--retry", default=(), metavar="STATUSES", help="run these again, as in error,timeout")
    add("--shard", metavar="I/N", help="do share I of N and only journal it; `frpexp sync` merges the shares")
    add(
        "--pdb",
        action="store_true",
        help="run in this process, failed runs too, and debug the first exception",
    )


def main(arguments: argparse.Namespace) -> int:
    """Run, and print the table by method and where the outputs are."""
    restart_without_secrets(arguments)
    from frpexp import api
    from frpexp.cli.status import print_outcome

    if arguments.dry_run:
        print_preview(
            api.preview(
                arguments.experiment, arguments.overrides, retry=arguments.retry, shard=arguments.shard
            )
        )
        return 0
    try:
        with reserved_stdout():
            status = _debug(arguments) if arguments.pdb else _run(arguments)
    except (Interrupted, Stopped) as stop:
        print(f"{stop}\nTo resume:\n  {resume_command('run', arguments)}", file=sys.stderr)
        return stop.exit_status
    if status is None:
        return 1
    print_outcome(status, merged=arguments.shard is None)
    if ERROR in status.statuses:
        print(f"To run the errors again: {resume_command('run', arguments)} --retry error", file=sys.stderr)
    return 1 if len(status.failures) else 0


def _run(arguments: argparse.Namespace) -> "Status":
    from frpexp import api

    return api.run(arguments.experiment, arguments.overrides, retry=arguments.retry, shard=arguments.shard)


def _debug(arguments: argparse.Namespace) -> "Status | None":
    import pdb
    import traceback

    from frpexp import api

    overrides, retry = [*arguments.overrides, "workers=0"], arguments.retry or ERROR
    try:
        return api.run(arguments.experiment, overrides, retry=retry, shard=arguments.shard, reraise=True)
    except (InputError, Stopped):
        raise
    except Exception as error:
        traceback.print_exc()
        pdb.post_mortem(error.__traceback__)
        return None


def resume_command(name: str, arguments: argparse.Namespace) -> str:
    """The command line of `run` or `tune` again, without its secrets."""
    options = {"--retry": arguments.retry, "--shard": arguments.shard}
    given = [word for flag, value in options.items() if value for word in (flag, value)]
    overrides = without_secrets(arguments.overrides, _secrets(arguments))
    return shlex.join(["frpexp", name, arguments.experiment, *map(_as_typed, overrides), *given])


def _as_typed(override: str) -> str:
    """An override that was moved to the environment, as the user wrote it but for its secret."""
    if not override.startswith(f"env:{HIDDEN_VARIABLE}"):
        return override
    text = os.environ.get(override.removeprefix("env:"), "")
    return hidden if (hidden := without_secrets(text)) != text else f"{text.partition('=')[0]}={HIDDEN}"


def _secrets(arguments: argparse.Namespace) -> set[str]:
    """Those of the overrides. A value of `vars` shows itself as one only where the experiment uses it."""
    known = secrets_in(arguments.overrides)
    if any(text.lstrip("+").startswith("vars") for text in arguments.overrides):
        from frpexp.runners.config.experiment import read_experiment

        with suppress(InputError), warnings.catch_warnings(action="ignore"):
            known |= secrets_in(read_experiment(arguments.experiment, arguments.overrides).config)
    return known


def restart_without_secrets(arguments: argparse.Namespace) -> None:
    """If this process's own command line holds a password, replace the process by one whose line does not.

    Any user of the machine can read that line for as long as the sweep lasts, and Ray records it.
    """
    overrides = arguments.overrides
    if os.name == "posix" and set(overrides) <= set(sys.orig_argv) and (known := _secrets(arguments)):
        from frpexp.runners.cluster.job_secrets import JobSecrets

        secrets = JobSecrets(known)
        words = [secrets.override(word) if word in overrides else word for word in sys.orig_argv[1:]]
        if secrets.variables:
            os.execve(sys.executable, [sys.executable, *words], os.environ | secrets.variables)


def print_preview(preview: "Preview") -> None:
    """What a dry run prints."""
    from frpexp.runners.progress import format_duration

    print(f"{preview.name}, into {preview.folder}\n\nInstances:")
    for family, labels in preview.instances.items():
        shown = labels if len(labels) <= 3 else [*labels[:2], "…", labels[-1]]
        print(f"  {family}: {len(labels):,} ({', '.join(shown)})")
    print("Methods:")
    for label, seeds in list(preview.methods.items())[:_LISTED]:
        print(f"  {label}: {'once' if seeds == 1 else f'{seeds:,} seeds'}")
    if len(preview.methods) > _LISTED:
        print(f"  and {len(preview.methods) - _LISTED:,} more")
    print(f"\nRuns: {preview.total:,}, of which {preview.missing:,} to do")
    cores = "1 core" if preview.cores == 1 else f"{preview.cores:,} cores"
    core_hours = f"{preview.core_seconds / 3600:,.2f} core hours"
    print(f"Worst case: {format_duration(preview.worst_case)} on {cores} ({core_hours})")
    if preview.untimed:
        print(
            f"That leaves out {preview.untimed:,} runs that have a budget of evaluations and no time limit."
        )
