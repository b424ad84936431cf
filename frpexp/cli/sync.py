"""`frpexp sync`: catch the tables, the report and MLflow up with a result folder's journal."""

import argparse
import sys

from frpexp.runners.stopping import Interrupted, Stopped


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments."""
    parser.add_argument("folder", metavar="DIR", help="an experiment's output folder")
    parser.add_argument(
        "--tracking-uri", metavar="URI", help="default: the store that the experiment ran with"
    )


def main(arguments: argparse.Namespace) -> int:
    """Merge, report and log, and print the table by method."""
    from frpexp import api
    from frpexp.cli.status import print_outcome

    try:
        status = api.sync(arguments.folder, arguments.tracking_uri)
    except (Interrupted, Stopped) as stop:
        print(f"{stop}\nThe same command does the rest.", file=sys.stderr)
        return stop.exit_status
    print_outcome(status)
    return 1 if len(status.failures) else 0
