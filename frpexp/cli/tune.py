"""`frpexp tune`: find a method's best parameters, and test them on instances that the tuner never saw."""

import argparse
import sys
from typing import TYPE_CHECKING

from frpexp.cli.output import reserved_stdout
from frpexp.cli.run import print_preview, restart_without_secrets, resume_command
from frpexp.runners.stopping import Interrupted, Stopped

if TYPE_CHECKING:
    from frpexp.api import Status


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments."""
    add = parser.add_argument
    add("experiment", metavar="EXPERIMENT", help="a shipped experiment's name, or a YAML file with `tune:`")
    add("overrides", nargs="*", metavar="OVERRIDE", help="as in tune.budget=5000 or workers=4")
    add(
        "--dry-run", action="store_true", help="print the split, the number of runs and their worst-case time"
    )
    add("--retry", default=(), metavar="STATUSES", help="run these again, as in error,timeout")
    parser.set_defaults(shard=None)


def main(arguments: argparse.Namespace) -> int:
    """Tune, and print the comparison on the test instances, the verdict and the chosen setting."""
    restart_without_secrets(arguments)
    from frpexp import api
    from frpexp.cli.status import print_outcome

    if arguments.dry_run:
        print_preview(
            api.preview(arguments.experiment, arguments.overrides, retry=arguments.retry, tune=True)
        )
        return 0
    try:
        with reserved_stdout():
            status = api.tune(arguments.experiment, arguments.overrides, retry=arguments.retry)
    except (Interrupted, Stopped) as stop:
        print(f"{stop}\nTo resume:\n  {resume_command('tune', arguments)}", file=sys.stderr)
        return stop.exit_status
    print_outcome(status)
    _print_verdict(status)
    return 1 if len(status.failures) else 0


def _print_verdict(status: "Status") -> None:
    from frpexp.analysis.statistics.evaluation import evaluate
    from frpexp.analysis.tuning.verdict import tuning_finding
    from frpexp.cli.status import print_search, printable
    from frpexp.runners.store.search import BEST

    print()
    print_search(status)
    print(f"\n{printable(tuning_finding(evaluate(status.folder, {})))}")
    print(f"\nTo paste under `methods`: {status.folder / BEST}")
