"""`frpexp list`: show the experiments, generators, methods and models, with their parameters."""

import argparse
import json
from typing import Any

from frpexp.cli.output import print_json, reserved_stdout


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments."""
    parser.add_argument(
        "wanted",
        nargs="*",
        metavar="NAME",
        help="experiments, generators, methods or models; one by name; or a path such as mine.annealing",
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def main(arguments: argparse.Namespace) -> int:
    """Print the catalogue."""
    from frpexp.listing import catalogue

    with reserved_stdout():
        kinds = catalogue(arguments.wanted)
    if arguments.json:
        print_json(kinds)
    else:
        print("\n\n".join("\n".join(_lines(kind, entries)) for kind, entries in kinds.items()))
    return 0


def _lines(kind: str, entries: dict[str, dict[str, Any]]) -> list[str]:
    lines = [kind.capitalize()]
    for name, entry in entries.items():
        lines.append(f"  {name:32}  {entry['summary']}".rstrip())
        for key, parameter in entry["parameters"].items():
            setting = f"{key} (required)"
            if "default" in parameter:
                setting = f"{key}={json.dumps(parameter['default'], ensure_ascii=False)}".replace('"', "")
            lines.append(f"      {setting:30}  {parameter['allowed']}")
    return lines
