"""`frpexp archive`: pack a study, so that a reviewer can check and repeat it."""

import argparse
import shlex
from pathlib import Path

from frpexp.cli.output import reserved_stdout


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments."""
    add = parser.add_argument
    add("folder", metavar="DIR", type=Path, help="an experiment's output folder")
    add("--output", metavar="FILE.zip", type=Path, help="default: the folder's name with .zip, here")
    add(
        "--include",
        action="append",
        default=[],
        metavar="PATH",
        type=Path,
        help="a further file or folder, such as one that your code opens by itself",
    )


def main(arguments: argparse.Namespace) -> int:
    """Write the archive, and print where it is."""
    from frpexp import analysis
    from frpexp.runners.review.archive import write_archive

    output = arguments.output or Path(f"{arguments.folder.resolve().name}.zip")
    with reserved_stdout():
        write_archive(arguments.folder, output, analysis.report, arguments.include)
    print(f"Archive: {output} ({output.stat().st_size / 2**20:,.1f} MB)")
    print(f"To check it: frpexp verify {shlex.quote(str(output))}")
    return 0
