"""`frpexp report`: compare methods, from result folders or CSV files."""

import argparse
from dataclasses import fields

from frpexp.analysis.options import Options, checked_options
from frpexp.cli.output import print_json
from frpexp.core.errors import InputError
from frpexp.text.units import seconds


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments."""
    add = parser.add_argument
    add("sources", nargs="+", metavar="DIR_OR_CSV", help="result folders, or long or wide CSV files")
    add(
        "--output", metavar="DIR", help="where to write (default: the one result folder given, else ./report)"
    )
    add("--json", action="store_true", help="print comparison.json instead of the findings")
    add("--metric", metavar="COLUMN", help="what to compare (default: gap_to_best, or a wide table's cells)")
    add("--maximize", action="store_true", help="larger is better")
    add("--where", action="append", metavar="COLUMN=VALUE", help="use only these rows; may be repeated")

    add = parser.add_argument_group("tests").add_argument
    add("--test", choices=("wilcoxon", "nemenyi"), help=f"the test of each pair (default: {Options.test})")
    add("--control", metavar="METHOD", help="compare each method with this one only")
    add("--alpha", type=float, help=f"the level of the tests (default: {Options.alpha})")

    add = parser.add_argument_group("times").add_argument
    add(
        "--target",
        type=float,
        metavar="GAP",
        help=f"the target's gap, a fraction (default: {Options.target})",
    )
    add(
        "--shift",
        type=float,
        metavar="S",
        help=f"of geometric means, in seconds (default: {Options.shift:g})",
    )
    add("--penalty", type=float, metavar="K", help=f"the k of PAR-k (default: {Options.penalty:g})")
    add("--time-limit", metavar="S", help="what an unsolved run counts as (default: its own limit)")

    add = parser.add_argument_group(
        "the columns of a long CSV, where their names are not the usual"
    ).add_argument
    for role in ("instance", "method", "seed", "status", "time"):
        add(f"--{role}-column", metavar="NAME")


def main(arguments: argparse.Namespace) -> int:
    """Write the report, and print its findings and summary."""
    given = {field.name: getattr(arguments, field.name) for field in fields(Options)}
    given["where"] = _conditions(arguments.where or [])
    if arguments.time_limit is not None:
        given["time_limit"] = seconds(arguments.time_limit, "--time-limit")
    options = checked_options({name: value for name, value in given.items() if value is not None})

    from frpexp.analysis.statistics.evaluation import Evaluation

    evaluation = Evaluation(arguments.sources, options)

    from frpexp.analysis.reporting.terminal import print_findings
    from frpexp.analysis.reporting.writer import output_folder, write_report

    path = write_report(evaluation, output_folder(arguments.sources, arguments.output))
    if arguments.json:
        print_json(evaluation.to_dict())
    else:
        print_findings(evaluation, path)
    return 0


def _conditions(words: list[str]) -> dict[str, list[str]]:
    conditions: dict[str, list[str]] = {}
    for word in words:
        column, equals, value = word.partition("=")
        if not equals:
            raise InputError(f"--where: expected COLUMN=VALUE, got '{word}'")
        conditions.setdefault(column.strip(), []).append(value.strip())
    return conditions
