"""`frpexp check`."""

import argparse
import textwrap
from collections import Counter
from dataclasses import asdict

from frpexp.cli.output import print_json, reserved_stdout


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "target", metavar="TARGET", help="a method's name, or a path such as my_methods.annealing"
    )
    parser.add_argument(
        "--param", action="append", default=[], metavar="KEY=VALUE", help="a parameter of the method"
    )
    parser.add_argument("--time-limit", default=0.25, metavar="S", help="for each problem (default: 0.25 s)")
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def main(arguments: argparse.Namespace) -> int:
    from frpexp.conformance import check_method
    from frpexp.text.documents import parse_assignment

    parameters = dict(map(parse_assignment, arguments.param))
    with reserved_stdout():
        outcome = check_method(arguments.target, parameters, arguments.time_limit)
    if arguments.json:
        print_json({"passed": outcome.passed, **asdict(outcome)})
        return 0 if outcome.passed else 1
    for check, failures in outcome.failures.items():
        print(f"{'FAILED' if failures else 'ok':8}{check}")
        for case, fault in list(failures.items())[:1]:
            others = f" and {len(failures) - 1} more" if len(failures) > 1 else ""
            print(f"{'':8}on {case}{others}:\n{textwrap.indent(fault, ' ' * 10)}")
    counts = ", ".join(
        f"{count} {status}" for status, count in Counter(outcome.statuses.values()).most_common()
    )
    verdict = "passed" if outcome.passed else "failed"
    print(f"{arguments.target} {verdict}, on {len(outcome.statuses)} problems: {counts}")
    return 0 if outcome.passed else 1
