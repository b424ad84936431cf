"""The memetic as a whole, and the bookkeeping of its kernel."""

import numpy as np
import pytest

import frpexp
from frpexp.formats.best_known import read_best_known
from frpexp.generators.drawing import generate
from frpexp.methods.heuristics.preparation import integer_box
from frpexp.methods.heuristics.scoring import aim_of
from frpexp.methods.memetic.bits import unpacked
from frpexp.methods.memetic.breeding import breed, population_of
from frpexp.methods.memetic.core import core_of
from frpexp.methods.memetic.duals import BoxedProgram
from frpexp.methods.memetic.initialisation import initialise
from frpexp.methods.memetic.moves import LOWEST_VALID
from frpexp.methods.memetic.schedule import Schedule
from frpexp.methods.memetic.steps import cheapest_steps
from frpexp.methods.memetic.tabu_tables import tabu_tables_of

FAMILIES = [
    ("binary_knapsack", {"m": 12}),
    ("integer_knapsack", {"m": 4}),
    ("fuzzy_knapsack", {"model": "necessity_max"}),
    ("fuzzy_knapsack", {"model": "probability", "correlation": 0.6}),
    ("fuzzy_knapsack", {"model": "mean_chance", "upper": 6}),
    ("multiobjective_knapsack", {}),
    ("two_level", {"m": 4}),
    ("production_plan", {"integer": True, "correlation": 0.3}),
]


def memetic(problem, evaluations):
    return frpexp.solve(problem, "memetic", parameters={"evaluations": evaluations})


@pytest.mark.parametrize(("generator", "parameters"), FAMILIES)
def test_members_are_distinct_and_their_running_totals_stay_true(generator, parameters):
    """After thousands of incremental changes, fitness and validity are those of the program itself."""
    program = frpexp.prepare(generate(generator, 0, n=120, **parameters))
    run, boxed = frpexp.Run(program), BoxedProgram.of(program, integer_box(program))
    duals, centre = initialise(boxed, run)
    steps = cheapest_steps(boxed, duals, centre, np.ones(program.n, bool), Schedule(100), run.rng)
    core = core_of(boxed, duals, steps, *aim_of(program))
    population = population_of(core, steps, Schedule(5), run.rng)
    breed(core, tabu_tables_of(core, steps, 2.0), population, 20_000)
    points = np.array([steps.point(unpacked(bits, len(steps.sizes))) for bits in population.bits])
    assert len(np.unique(points, axis=0)) == len(points)
    assert (population.fitness > LOWEST_VALID).all()
    assert program.feasible(points).all()
    scores = program.aim.score(points)
    assert population.fitness == pytest.approx(scores, rel=1e-9, abs=1e-6)


@pytest.mark.parametrize(("generator", "parameters"), FAMILIES)
def test_it_finds_the_proved_optimum_of_problems_too_large_to_enumerate(generator, parameters):
    problem = generate(generator, 100, n=12 if generator == "production_plan" else 30, **parameters)
    proved = frpexp.solve(problem, "exact")
    assert proved.status == "optimal"
    assert memetic(problem, 200_000).objective == pytest.approx(proved.objective, rel=1e-5)


def test_it_comes_close_to_the_best_known_values_of_chu_and_beasley(data):
    table, gaps = read_best_known(data / "orlib" / "best_known.csv"), []
    for number in (1, 5, 6, 7, 9):
        path = data / "orlib" / f"mknapcb{number}.txt"
        gaps.append(
            1 - memetic(frpexp.read_problem(path, 13), 300_000).objective / table.value(path, 13, None)
        )
    assert 0 <= np.mean(gaps) <= 0.0005


@pytest.mark.parametrize(("name", "optimum"), [("p0033", 3089), ("stein27", 18), ("lseu", 1120)])
def test_it_solves_covering_and_mixed_rows_too(data, name, optimum):
    assert memetic(data / "miplib" / f"{name}.mps", 500_000).objective == pytest.approx(optimum, rel=0.01)


def test_it_stops_as_soon_as_the_relaxation_proves_its_point():
    problem = frpexp.Problem(
        variables={"count": 200, "type": "binary"},
        objectives=[{"sense": "max", "coefficients": np.arange(200)}],
        constraints=[{"coefficients": np.ones(200), "rhs": 3}],
    )
    result = frpexp.solve(problem, "memetic", time_limit=1000)
    assert (result.status, result.objective, result.notes["evaluations"]) == ("optimal", 594, 0)


def test_the_work_limit_is_kept_to_within_one_child():
    assert 5000 <= memetic(generate("binary_knapsack", 0), 5000).notes["evaluations"] <= 5100
