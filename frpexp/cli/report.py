"""`frpexp report`: compare methods, from result folders, CSV files or workbooks."""

import argparse
import re
from dataclasses import fields

from frpexp.analysis.options import Options, checked_options
from frpexp.cli.output import print_json
from frpexp.core.errors import InputError
from frpexp.text.units import seconds


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments."""
    add = parser.add_argument
    add(
        "sources",
        nargs="+",
        metavar="DIR_OR_CSV",
        help="result folders, or long or wide tables as CSV or .xlsx",
    )
    add(
        "--output", metavar="DIR", help="where to write (default: the one result folder given, else ./report)"
    )
    add("--json", action="store_true", help="print comparison.json instead of the findings")
    add("--metric", metavar="COLUMN", help="what to compare (default: deviation, or a wide table's cells)")
    add("--maximize", action="store_true", default=None, help="larger is better")
    add("--where", action="append", metavar="COLUMN=VALUE", help="use only these rows; may be repeated")
    add("--sheet", metavar="NAME", help="the sheet of a workbook (default: the first with a table)")

    add = parser.add_argument_group("tables").add_argument
    add("--aggregate", choices=("mean", "median", "best"), help="how seeds are joined (default: mean)")
    add(
        "--by",
        action="append",
        metavar="COLUMN",
        help="what makes a class (default: the family and its axes)",
    )
    add("--label", action="append", metavar="OLD=NEW", help="a name for print; may be repeated")
    add("--published", action="append", metavar="FILE", help="other people's results, to quote beside these")

    add = parser.add_argument_group("tests").add_argument
    add("--tolerance", type=float, metavar="SHARE", help="values within this fraction of each other tie")
    add("--test", choices=("wilcoxon", "nemenyi"), help=f"the test of each pair (default: {Options.test})")
    add("--control", metavar="METHOD", help="compare each method with this one only")
    add("--alpha", type=float, help=f"the level of the tests (default: {Options.alpha})")

    add = parser.add_argument_group("times").add_argument
    add(
        "--target",
        type=float,
        metavar="SHARE",
        help=f"the target's deviation, a fraction (default: {Options.target})",
    )
    add(
        "--shift",
        type=float,
        metavar="S",
        help=f"of geometric means, in seconds (default: {Options.shift:g})",
    )
    add("--penalty", type=float, metavar="K", help=f"the k of PAR-k (default: {Options.penalty:g})")
    add("--time-limit", metavar="S", help="what an unsolved run counts as (default: the instance's limit)")

    add = parser.add_argument_group(
        "the columns of a long CSV, where their names are not the usual"
    ).add_argument
    for role in ("instance", "method", "seed", "status", "time"):
        add(f"--{role}-column", metavar="NAME")


def main(arguments: argparse.Namespace) -> int:
    """Write the report, and print its findings and summary."""
    given = {field.name: getattr(arguments, field.name) for field in fields(Options)}
    given["where"] = _conditions(arguments.where) if arguments.where else None
    given["label"] = dict(map(_label, arguments.label)) if arguments.label else None
    if arguments.time_limit is not None:
        given["time_limit"] = seconds(arguments.time_limit, "--time-limit")
    given = {name: value for name, value in given.items() if value is not None}
    checked_options(given)  # A mistake is named before pandas is loaded.

    from frpexp.analysis.statistics.evaluation import evaluate

    evaluation = evaluate(arguments.sources, given)

    from frpexp.analysis.reporting.terminal import print_findings
    from frpexp.analysis.reporting.writer import output_folder, write_report

    path = write_report(evaluation, output_folder(arguments.sources, arguments.output))
    if arguments.json:
        print_json(evaluation.to_dict())
    else:
        print_findings(evaluation, path)
    return 0


def _label(word: str) -> tuple[str, str]:
    """OLD and NEW. An equals sign within brackets, as in `ga[population=50]=GA`, belongs to the name."""
    match = re.fullmatch(r"((?:\[[^\]]*\]|[^=])+)=(.+)", word, re.DOTALL)
    if not match or ("[" in match[1] and "]" not in match[1] and "]" in match[2]):
        raise InputError(f"--label: expected OLD=NEW, got '{word}'")
    return match[1].strip(), match[2]


def _conditions(words: list[str]) -> dict[str, list[str]]:
    conditions: dict[str, list[str]] = {}
    for word in words:
        column, equals, value = word.partition("=")
        if not equals:
            raise InputError(f"--where: expected COLUMN=VALUE, got '{word}'")
        conditions.setdefault(column.strip(), []).append(value.strip())
    return conditions
