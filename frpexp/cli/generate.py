"""`frpexp generate`: write a generator's instances as problem files."""

import argparse

from frpexp.cli.output import print_json, reserved_stdout


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments."""
    parser.add_argument(
        "generator", metavar="GENERATOR", help="a name from `frpexp list generators`, or a dotted path"
    )
    parser.add_argument(
        "parameters", nargs="*", metavar="KEY=VALUE", help="its parameters; count=N writes N instances"
    )
    parser.add_argument("--output", default=".", metavar="DIR", help="where to write them (default: here)")
    parser.add_argument(
        "--format",
        default="yaml",
        choices=("yaml", "json", "mps", "lp"),
        help="of the files (default: yaml); mps and lp hold linear problems only",
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def main(arguments: argparse.Namespace) -> int:
    """Write the files, and print their paths."""
    from frpexp.core.errors import InputError
    from frpexp.generators.files import write_instances
    from frpexp.text.documents import parse_assignment

    parameters = {}
    for key, value in map(parse_assignment, arguments.parameters):
        if key in parameters:
            raise InputError(f"{key}: it is given twice")
        parameters[key] = value
    count = parameters.pop("count", 1)
    with reserved_stdout():
        paths = write_instances(
            arguments.generator, parameters, count=count, output=arguments.output, format=arguments.format
        )
    if arguments.json:
        print_json({"files": [str(path) for path in paths]})
    else:
        print(*paths, sep="\n")
    return 0
