"""`frpexp front`."""

import argparse
import sys
import time
from pathlib import Path

from frpexp.cli.options import problem_source
from frpexp.cli.output import print_json, reserved_stdout
from frpexp.dialogues.table import Cell, Table, cell_text
from frpexp.formats import read_problem
from frpexp.formats.naming import base_name
from frpexp.pareto import Front, front
from frpexp.pareto.hypervolume import checked_reference, is_exact
from frpexp.problem import Problem
from frpexp.text.documents import parse_assignment

SHOWN_VARIABLES = 12
"""With more variables than this, they are in the CSV file only."""

_MEANING = {
    "exact": "the whole front",
    "sampled": "a sample of the front, each one Pareto optimal",
    "partial": "not the whole front, as the search was stopped before all was proved",
    "infeasible": "the problem is infeasible",
}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a problem with two or more objectives")
    parser.add_argument(
        "--points",
        type=int,
        metavar="N",
        help="sample N points (default: all, or 25 with continuous variables)",
    )
    parser.add_argument(
        "--reference",
        metavar="V1,V2",
        help="the hypervolume's reference point (default: a tenth of each range beyond the worst values)",
    )
    parser.add_argument("--backend", default="auto", help="the solver, as for the method exact")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE", help="for the problem")
    parser.add_argument("--index", type=int, metavar="N", help="which problem of a file of many, from 0")
    parser.add_argument("--format", metavar="NAME", help="the file's format, where its content fits two")
    parser.add_argument("--time-limit", metavar="S", help="for the whole front: seconds, or such as 2min")
    parser.add_argument(
        "--output", metavar="DIR", help="for the table and plot (default: results/FILE-front)"
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def main(arguments: argparse.Namespace) -> int:
    progress, status = _Progress(), 0
    with reserved_stdout():
        source = problem_source(arguments)
        reference = None if arguments.reference is None else _reference(arguments, source)
        try:
            found = front(
                source,
                points=arguments.points,
                backend=arguments.backend,
                changes=dict(map(parse_assignment, arguments.set)),
                index=arguments.index,
                time_limit=arguments.time_limit,
                listener=progress,
            )
        except KeyboardInterrupt:
            if progress.latest is None:
                raise
            found, status = progress.latest, 130
    folder = arguments.output or Path("results") / f"{base_name(Path(arguments.file))}-front"
    # Printed first: the points took long to find, and are not lost for want of a folder.
    (_print_document if arguments.json else _print_front)(found, reference or found.reference_point)
    if found.points:
        from frpexp.analysis.studies.front_files import write_front

        print("Written:", ", ".join(map(str, write_front(found, folder))), file=sys.stderr)
    return status


def _reference(arguments: argparse.Namespace, source: Problem | str) -> list[float]:
    """Checked before the search, which may take long."""
    problem = source if isinstance(source, Problem) else read_problem(source, arguments.index)
    count = len(problem.changed(dict(map(parse_assignment, arguments.set))).objectives)
    return checked_reference(arguments.reference.split(","), count)


class _Progress:
    """Keeps the front so far, and says every few seconds how it grows."""

    def __init__(self) -> None:
        self.latest: Front | None = None
        self._said = time.monotonic()

    def __call__(self, latest: Front) -> None:
        self.latest = latest
        if time.monotonic() - self._said > 5:
            self._said = time.monotonic()
            print(f"{len(latest.points)} points so far", file=sys.stderr)


def _print_document(found: Front, reference: list[float] | None) -> None:
    document = {
        "status": found.status,
        "objectives": [objective.name for objective in found.problem.objectives],
        "names": found.problem.variables.names,
        "points": [point._asdict() for point in found.points],
        "hypervolume": found.hypervolume(reference),
        "hypervolume_is_exact": is_exact(len(found.points), len(found.senses)),
        "reference": reference,
    }
    print_json(document)


def _print_front(found: Front, reference: list[float] | None) -> None:
    names = found.problem.variables.names if found.problem.n <= SHOWN_VARIABLES else []
    rows: list[list[Cell]] = [
        [str(number), *point.criteria, *map(cell_text, point.x[: len(names)])]
        for number, point in enumerate(found.points, 1)
    ]
    if rows:
        print(Table(["point", *found.labels, *names], rows), end="\n\n")
    print(f"{len(rows)} point{'' if len(rows) == 1 else 's'}: {_MEANING[found.status]}.")
    if rows and reference:
        corner = ", ".join(f"{value:.7g}" for value in reference)
        value = found.hypervolume(reference)
        volume = f"{value:.7g}" if is_exact(len(rows), len(reference)) else f"about {value:.3g}"
        print(f"Hypervolume {volume}, from the reference point ({corner}).")
