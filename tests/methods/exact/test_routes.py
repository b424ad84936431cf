"""Which search `exact` uses, how the searches take turns, and what it does before they are compiled."""

import contextlib
import json
import os
import subprocess
import sys

import numpy as np
import pytest

import frpexp
from benchmarks.families import assignment, market, portfolio, sparse_rows
from frpexp.cli import main
from frpexp.methods.exact import compilation, interleaving, method
from frpexp.methods.exact.interleaving import Interleaving
from frpexp.methods.exact.routes import ROUTES


@pytest.fixture(scope="module", autouse=True)
def _compiled():
    for route in ROUTES.values():
        route.kernels.compile()


@pytest.mark.parametrize(
    ("route", "problem"),
    [
        ("enumerate", lambda: frpexp.generate("binary_knapsack", n=10)),
        ("knapsack", lambda: frpexp.generate("binary_knapsack", n=300, m=1)),
        ("tree", lambda: frpexp.generate("integer_knapsack")),
        ("perspective", lambda: portfolio(*market(30, 0), 6)),
        ("highs", lambda: sparse_rows("covering", 60, 300, 0.03, 0)),
        ("clarabel", lambda: frpexp.generate("production_plan")),
    ],
)
def test_the_result_names_the_route_that_proved_it(route, problem):
    result = frpexp.solve(problem())
    assert (result.status, result.notes["route"]) == ("optimal", route)


@pytest.mark.parametrize("backend", ["knapsack", "perspective"])
def test_a_named_route_says_what_it_takes(backend):
    result = frpexp.solve(frpexp.generate("integer_knapsack"), parameters={"backend": backend})
    assert (result.status, result.message) == (
        "unsupported",
        f"the back end {backend} takes {ROUTES[backend].takes}",
    )


def test_identical_items_are_one_variable_to_the_tree():
    base = frpexp.prepare(frpexp.generate("binary_knapsack", n=8, m=3))
    problem = frpexp.Problem(
        variables={"count": 240, "type": "binary"},
        objectives=[{"sense": "max", "coefficients": np.tile(base.aim.gain, 30)}],
        constraints=[{"coefficients": np.tile(base.matrix.toarray(), 30), "rhs": 30 * base.row_upper + 7}],
    )
    ours, theirs = (frpexp.solve(problem, parameters={"backend": name}) for name in ("tree", "highs"))
    assert (ours.status, ours.objective) == ("optimal", theirs.objective)
    assert ours.notes["nodes"] < 2000


def test_an_unbounded_program_with_entries_of_1e_minus_9_is_proved_unbounded(data):
    assert frpexp.solve(data / "miplib" / "gas11.mps").status == "unbounded"


def idle():
    """A search that gets nowhere."""
    while True:
        yield 0.0


def with_solver(problem, searches):
    program = frpexp.prepare(problem)
    run = frpexp.Run(program, time_limit=60)
    turns = Interleaving(program, run, searches(program, run))
    turns.prove(lambda pause: method._by_solver(program, run, "auto", pause))
    return run, turns.finisher


def test_the_solver_proves_what_our_own_search_cannot():
    run, finisher = with_solver(assignment(3, 12, 0), lambda program, run: {"idle": idle()})
    assert (run.is_proved, finisher) == (True, None)


@pytest.mark.parametrize("model", ["linear", "mean_chance"])
def test_our_search_goes_on_inside_the_solver_and_stops_it(model, monkeypatch):
    # Neither HiGHS nor SCIP proves this in many seconds, and here the tree waits until they are at work.
    monkeypatch.setattr(Interleaving, "_solver_setup", lambda self: 0.0)
    monkeypatch.setattr(interleaving, "SOLVER_SHARES", dict.fromkeys(interleaving.SOLVER_SHARES, (0.3, 0.3)))
    problem = frpexp.generate("fuzzy_knapsack", n=100, m=5, model=model)

    def late_tree(program, run):
        while run.x is None:
            yield None
        yield from ROUTES["tree"].alone(program, run)

    run, finisher = with_solver(problem, lambda program, run: {"tree": late_tree(program, run)})
    assert (run.is_proved, finisher, run.remaining > 0) == (True, "tree", True)
    assert run.score == pytest.approx(frpexp.solve(problem, parameters={"backend": "tree"}).objective)


def test_an_interrupt_inside_the_solver_reaches_the_caller():
    def interrupted(program, run):
        while run.x is None:
            yield 0.0
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        with_solver(frpexp.generate("binary_knapsack"), lambda *both: {"tree": interrupted(*both)})


def test_a_first_solve_of_a_small_problem_compiles_nothing(tmp_path):
    file, cache = tmp_path / "small.json", tmp_path / "cache"
    problem = frpexp.generate("binary_knapsack", n=20, m=2)
    file.write_text(json.dumps(problem.to_dict()))
    environment = {key: value for key, value in os.environ.items() if not key.startswith("NUMBA")}
    command = [sys.executable, "-m", "frpexp", "solve", str(file), "--json"]
    done = subprocess.run(
        command, env=environment | {"NUMBA_CACHE_DIR": str(cache)}, capture_output=True, check=True
    )
    document = json.loads(done.stdout)
    assert (document["status"], document["notes"]["route"]) == ("optimal", "highs")
    assert document["objective"] == frpexp.solve(problem).objective
    assert not list(cache.rglob("*.nbc"))


@pytest.mark.parametrize(
    ("patience", "is_single", "is_compiled"), [(60, True, False), (0, True, True), (60, False, True)]
)
def test_a_route_is_compiled_before_the_clock_in_experiments_and_once_patience_ends(
    patience, is_single, is_compiled, monkeypatch
):
    monkeypatch.setattr(compilation.PERSPECTIVE, "_is_loaded", False)
    monkeypatch.setattr(compilation.PERSPECTIVE, "patience", patience)
    program = frpexp.prepare(portfolio(*market(4, 0), 2))
    with compilation.single_solve() if is_single else contextlib.nullcontext():
        method.warm_up(program, {})
    assert compilation.PERSPECTIVE.is_ready() == is_compiled


def test_after_the_command_compile_everything_is_ready(capfd):
    assert main(["compile"]) == 0
    assert len(capfd.readouterr().out.splitlines()) == 5
    assert all(
        compilation.Kernels("", each.loader).is_ready() for each in (compilation.GA, compilation.MEMETIC)
    )
