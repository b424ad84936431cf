"""`frpexp show`: one run of a result folder, as it is stored or done again."""

import argparse
import json
from pathlib import Path
from typing import Any

from frpexp.cli.output import print_json, print_section, print_table, reserved_stdout
from frpexp.core import statuses
from frpexp.core.columns import EVALUATIONS_COUNTED, our_column
from frpexp.core.errors import InputError

_TRACE_ENDS = 15
"""The improvements shown from the start of a long trace, and again from its end."""


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments."""
    add = parser.add_argument
    add("folder", metavar="DIR", type=Path, help="an experiment's output folder")
    add("key", metavar="KEY", help="the run's key in results.csv, or a start of it that no other has")
    add("--rerun", action="store_true", help="do the run again in this process, on the same random stream")
    add("--pdb", action="store_true", help="as --rerun, and debug an exception")
    add("--json", action="store_true", help="print one JSON object")


def main(arguments: argparse.Namespace) -> int:
    """Print the run. Only a run that is done again and fails gives the exit status 1."""
    from frpexp.runners.review.one_run import find_run, rerun

    stored = find_run(arguments.folder, arguments.key)
    document = stored.document
    if again := arguments.rerun or arguments.pdb:
        with reserved_stdout():
            try:
                document = rerun(arguments.folder, stored, reraise=arguments.pdb)
            except Exception as error:
                if isinstance(error, InputError) or not arguments.pdb:
                    raise
                import pdb
                import traceback

                traceback.print_exc()
                pdb.post_mortem(error.__traceback__)
                return 1
    if arguments.json:
        print_json(document)
    else:
        _print(document)
    return int(again and document["status"] in statuses.FAULTY)


def _print(run: dict[str, Any]) -> None:
    rows = [(name, run[name]) for name in ("key", "instance", "method", "seed")]
    rows += [(f"instance.{name}", value) for name, value in run["axes"].items()]
    rows += [(f"method.{name}", value) for name, value in run["parameters"].items()]
    rows += run["limits"].items()
    measures = ("status", "objective", "bound", "gap", "best_known", "runtime", "cpu_time")
    rows += [(name, run.get(name)) for name in (*measures, our_column(EVALUATIONS_COUNTED, run), "host")]
    rows += run["notes"].items()
    if stored := run.get("stored"):
        rows += [("stored status", stored["status"]), ("stored objective", stored["objective"])]
        rows += [("same solution", "yes" if stored["x"] == run["x"] else "no")]
        rows += [("edited since", ", ".join(run["edited"]) or None)]
    print_table([row for row in rows if row[1] is not None])
    if run["message"]:
        print(f"\n{run['message']}")
    if run["x"] is not None:
        print(f"\nsolution  {json.dumps(run['x'])}")
    trace = [list(point.values()) for point in run["trace"]]
    if (hidden := len(trace) - 2 * _TRACE_ENDS) > 1:
        trace[_TRACE_ENDS:-_TRACE_ENDS] = [[f"({hidden:,} more)", None, None, None]]
    if trace:
        print_section(list(run["trace"][0]), trace)
    if run["output"]:
        print(f"\noutput:\n{run['output'].rstrip()}")
