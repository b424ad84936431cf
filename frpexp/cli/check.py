"""`frpexp check`: run the conformance suite on a method."""

import argparse
import textwrap
from collections import Counter
from dataclasses import asdict
from pathlib import Path
from typing import Any

from frpexp.cli.output import print_json, reserved_stdout
from frpexp.core.errors import InputError, users_traceback

_GENERATED = 3


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments."""
    parser.add_argument(
        "target", metavar="TARGET", help="a method's name, or a path such as my_methods.annealing"
    )
    parser.add_argument(
        "--param", action="append", default=[], metavar="KEY=VALUE", help="a parameter of the method"
    )
    parser.add_argument("--time-limit", default=0.25, metavar="S", help="for each problem (default: 0.25 s)")
    own = parser.add_argument_group("to try it on instances of your own, in place of the built-in problems")
    own.add_argument("--generator", metavar="FUNCTION", help="three instances of it, as in tsp.random_cities")
    own.add_argument(
        "--generator-param", action="append", default=[], metavar="KEY=VALUE", help="for the generator"
    )
    own.add_argument("--file", action="append", default=[], metavar="PATH", help="the instances in this file")
    own.add_argument("--reader", metavar="FUNCTION", help="your own reader of the files, as in tsp.read")
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def _instances(arguments: argparse.Namespace) -> list[Any] | None:
    """The user's own instances, or None to use the built-in problems."""
    from frpexp.formats import read_problems
    from frpexp.formats.own_reader import READERS, read_with
    from frpexp.generators.drawing import generate
    from frpexp.text.documents import parse_assignment

    if arguments.reader and not arguments.file:
        raise InputError("--reader needs a --file to read")
    if arguments.generator_param and not arguments.generator:
        raise InputError("--generator-param needs a --generator")
    instances: list[Any] = []
    if arguments.generator:
        parameters = dict(map(parse_assignment, arguments.generator_param))
        try:
            instances += [generate(arguments.generator, number, **parameters) for number in range(_GENERATED)]
        except InputError:
            raise
        except Exception as error:
            raise InputError(f"{arguments.generator} failed:\n{users_traceback(error)}") from None
    for path in map(Path, arguments.file):
        instances += (
            read_with(READERS.find(arguments.reader), path, {}) if arguments.reader else read_problems(path)
        )
    return instances or None


def main(arguments: argparse.Namespace) -> int:
    """Print each check's verdict. The exit status is 1 if one failed."""
    from frpexp.conformance import check_method
    from frpexp.text.documents import parse_assignment

    parameters = dict(map(parse_assignment, arguments.param))
    with reserved_stdout():
        outcome = check_method(
            arguments.target, parameters, arguments.time_limit, instances=_instances(arguments)
        )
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
