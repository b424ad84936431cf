"""`frpexp submit`: run an experiment as a cluster batch job."""

import argparse
import math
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
    runs = f"{made.runs:,} run{'' if made.runs == 1 else 's'} to do"
    if math.isfinite(made.core_hours):
        size = f"{runs}, which can take at most {made.core_hours:,.2f} core-hours"
    else:
        size = f"{runs}; some have no time limit, so their core-hours have no bound"
    if arguments.dry_run:
        print("\n".join(made.scripts.values()), end="")
        # As a comment, so that what is printed is still a script.
        print(f"# {size}")
        return 0
    print(size)
    for name, job in zip(made.scripts, made.jobs, strict=True):
        print(f"Submitted {name} as job {job}")
    print(f"Progress: frpexp status {shlex.quote(str(made.folder))}\nLogs:     {made.folder / 'slurm'}")
    return 0
