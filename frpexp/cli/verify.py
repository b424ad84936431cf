"""`frpexp verify`: check every stored solution of a study against its instance again."""

import argparse
from dataclasses import asdict
from pathlib import Path

from frpexp.cli.output import print_json, reserved_stdout
from frpexp.core import limits

_LISTED = 20


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments."""
    parser.epilog = (
        "This runs the Python code in the archive, with your rights, so verify only what you trust. "
        f"An archive that unpacks to more than {limits.ARCHIVE_BYTES >> 30} GB "
        f"or {limits.ARCHIVE_FILES:,} files is refused. The exit status is 1 if a check fails."
    )
    parser.add_argument(
        "path", metavar="DIR_OR_ZIP", type=Path, help="a result folder, or an archive, packed or not"
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def main(arguments: argparse.Namespace) -> int:
    """Check, and print what failed."""
    from frpexp.runners.review.archive import verify

    with reserved_stdout():
        found = verify(arguments.path)
    if arguments.json:
        print_json({"passed": not found.failures, **asdict(found)})
        return int(bool(found.failures))
    for remark in found.remarks:
        print(f"note: {remark}")
    for failure in found.failures[:_LISTED]:
        print(f"FAILED {failure}")
    if len(found.failures) > _LISTED:
        print(f"and {len(found.failures) - _LISTED:,} more; --json lists all")
    verdict = (
        f"Failures: {len(found.failures):,}."
        if found.failures
        else "All are valid and have their stored objectives."
    )
    print(f"Checked {found.checked:,} solutions of {found.runs:,} runs. {verdict}")
    return int(bool(found.failures))
