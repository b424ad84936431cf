"""`frpexp submit`: run an experiment as a cluster batch job."""

import argparse
import shlex
import sys

from frpexp.runners.stopping import Stopped


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments."""
    add = parser.add_argument
    add("experiment", metavar="EXPERIMENT", help="a shipped experiment's name, or a YAML file")
    add("overrides", nargs="*", metavar="OVERRIDE", help="as in cluster=slurm cluster.nodes=4")
    add("--dry-run", action="store_true", help="print the batch scripts, and submit nothing")
    add("--retry", default=(), metavar="STATUSES", help="run these again, as in error,timeout")


def main(arguments: argparse.Namespace) -> int:
    """Submit, and print the jobs' ids."""
    from frpexp import api

    try:
        made = api.submit(
            arguments.experiment, arguments.overrides, retry=arguments.retry, dry_run=arguments.dry_run
        )
    except Stopped as stop:
        print(stop, file=sys.stderr)
        return stop.exit_status
    if arguments.dry_run:
        print("\n".join(made.scripts.values()), end="")
        return 0
    for name, job in zip(made.scripts, made.jobs, strict=True):
        print(f"Submitted {name} as job {job}")
    print(f"Progress: frpexp status {shlex.quote(str(made.folder))}\nLogs:     {made.folder / 'slurm'}")
    return 0
