"""`frpexp ui`: open MLflow's UI on loopback."""

import argparse
import sys

from frpexp.runners.stopping import Stopped


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments."""
    add = parser.add_argument
    add("folder", nargs="?", metavar="DIR", help="show the store that this result folder is logged to")
    add("--tracking-uri", metavar="URI", help="default: MLFLOW_TRACKING_URI, else the store in results/")
    add("--port", type=int, help="default: 5000, or a free one if that is taken")


def main(arguments: argparse.Namespace) -> int:
    """Serve until Ctrl-C."""
    from frpexp import api

    try:
        api.ui(arguments.folder, tracking_uri=arguments.tracking_uri, port=arguments.port)
    except Stopped as stop:
        print(stop, file=sys.stderr)
        return stop.exit_status
    return 0
