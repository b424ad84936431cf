"""`frpexp solve`: solve one problem in this process, and print the solution."""

import argparse
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from frpexp.cli.output import print_json, print_section, print_table, reserved_stdout
from frpexp.core.errors import InputError, located
from frpexp.core.instance import best_known_of, features_of
from frpexp.core.parameters import Count, check_value
from frpexp.core.result import Result
from frpexp.core.statuses import FAULTY
from frpexp.formats import read_problem
from frpexp.formats.own_reader import read_one_with
from frpexp.models import model_of
from frpexp.models.simulation import Observation, simulate
from frpexp.models.slacks import standings
from frpexp.problem import Problem
from frpexp.solving import changed, solve
from frpexp.text.documents import parse_assignment

ALL_VARIABLES = 40
"""Beyond this many variables, those at 0 are not listed."""


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments."""
    parser.add_argument("file", help="a problem file, or a benchmark, MPS or LP file")
    parser.add_argument("--method", default="exact", help="a name from `frpexp list`, or module.function")
    parser.add_argument("--param", action="append", default=[], metavar="KEY=VALUE", help="for the method")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE", help="for the problem")
    parser.add_argument("--index", type=int, metavar="N", help="which problem of a file of many, from 0")
    parser.add_argument("--format", metavar="NAME", help="the file's format, where its content fits two")
    parser.add_argument(
        "--reader", metavar="FUNCTION", help="your own reader of the file, as module.function"
    )
    parser.add_argument("--time-limit", metavar="S", help="seconds, or such as 2min")
    parser.add_argument("--evaluations", metavar="N", help="a budget of evaluations, or such as '1000 * n'")
    parser.add_argument("--stop-at", metavar="D", help="end within this deviation of the best known value")
    parser.add_argument("--seed", type=int, default=0, metavar="N")
    parser.add_argument("--simulate", type=float, metavar="N", help="check the probabilities on N samples")
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def main(arguments: argparse.Namespace) -> int:
    """Solve and print. The exit status is 1 if the run ended in `error` or `invalid`."""
    samples = None if arguments.simulate is None else check_value(arguments.simulate, Count, "--simulate")
    parameters = dict(map(parse_assignment, arguments.param))
    changes = dict(map(parse_assignment, arguments.set))
    with reserved_stdout(), located(arguments.file):
        if arguments.reader:
            problem = read_one_with(arguments.reader, Path(arguments.file), arguments.index)
        else:
            problem = read_problem(arguments.file, arguments.index, format=arguments.format)
        problem = changed(problem, changes)
        if samples is not None and not isinstance(problem, Problem):
            raise InputError("--simulate needs a frpexp.Problem, whose random parts it can draw")
        result = solve(
            problem,
            arguments.method,
            parameters=parameters,
            time_limit=arguments.time_limit,
            seed=arguments.seed,
            evaluations=arguments.evaluations,
            stop_at=arguments.stop_at,
        )
    observed = (
        None if samples is None or result.x is None else simulate(problem, result.x, samples, arguments.seed)
    )
    if arguments.json:
        print_json(_document(problem, result, observed))
    else:
        _print_summary(problem, result)
        if isinstance(problem, Problem):
            _print_details(problem, result, observed)
        elif result.x is not None:
            print(f"\nsolution  {json.dumps(result.to_dict()['x'])}")
    return int(result.status in FAULTY)


def _document(problem: Any, result: Result, observed: list[Observation] | None) -> dict[str, Any]:
    if not isinstance(problem, Problem):
        return result.to_dict() | {"best_known": best_known_of(problem), "features": features_of(problem)}
    return result.to_dict() | {
        "best_known": problem.best_known,
        "names": problem.variables.names,
        "constraints": None if result.x is None else [row._asdict() for row in standings(problem, result.x)],
        "simulation": None if observed is None else [row._asdict() for row in observed],
    }


def _print_summary(problem: Any, result: Result) -> None:
    rows = [
        ("status", result.status),
        ("objective", result.objective),
        ("bound", result.bound),
        ("gap", None if result.gap is None else f"{result.gap:.4%}"),
        ("best known", best_known_of(problem)),
        ("ratio Δ", result.ratio),
        ("runtime", f"{result.runtime:.3f} s"),
        ("evaluations counted", result.evaluations_counted),
        *result.notes.items(),
    ]
    print_table([row for row in rows if row[1] is not None])
    if result.message:
        print(f"\n{result.message}")


def _print_details(problem: Problem, result: Result, observed: list[Observation] | None) -> None:
    if result.x is None or result.criteria is None:
        return
    grades: Sequence[float | None] = result.memberships or [None] * len(result.criteria)
    labels = [f"{objective.name} ({objective.sense})" for objective in problem.objectives]
    kind = model_of(problem).criterion_name
    title = "criterion" if kind == "value" else f"criterion ({kind})"
    print_section(("objective", title, "membership"), zip(labels, result.criteria, grades, strict=True))
    owners: Sequence[str | None] = problem.variables.owners or [None] * problem.n
    rows = zip(problem.variables.names, result.x, owners, strict=True)
    listed = [row for row in rows if row[1] != 0 or problem.n <= ALL_VARIABLES]
    print_section(("variable", "value", "owner"), listed)
    if len(listed) < problem.n:
        print(f"(the other {problem.n - len(listed)} variables are 0)")
    print_section(
        ("constraint", "slack", "probability", "confidence", "membership"), standings(problem, result.x)
    )
    if observed is not None:
        print_section(("simulated", "name", "promised", "observed", "standard error"), observed)
        if not observed:
            print("\nNothing is random, so there is nothing to simulate.")
