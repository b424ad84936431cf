"""The rounds of the memetic algorithm, each on a fresh core around the best point so far."""

import math
from functools import cache

import numpy as np

from frpexp.backends.tightening import without_big_m
from frpexp.core.arrays import Array
from frpexp.core.run import Run
from frpexp.methods.heuristics.pacing import offer_found, slices
from frpexp.methods.heuristics.preparation import feasible_point, integer_box
from frpexp.methods.heuristics.scoring import aim_of
from frpexp.methods.memetic.bits import unpacked
from frpexp.methods.memetic.breeding import Population, breed, population_of
from frpexp.methods.memetic.core import Core, core_of
from frpexp.methods.memetic.duals import BoxedProgram, duals_at
from frpexp.methods.memetic.initialisation import initialise
from frpexp.methods.memetic.regions import Regions
from frpexp.methods.memetic.schedule import Schedule
from frpexp.methods.memetic.steps import Steps, cheapest_steps
from frpexp.methods.memetic.tabu_tables import TabuTables, tabu_tables_of
from frpexp.methods.proving.queries import offer_if_valid
from frpexp.models import build_program
from frpexp.problem import Problem
from frpexp.program import Program


def search(program: Program, run: Run, evaluations: int | None) -> None:
    program = without_big_m(program)
    boxed = BoxedProgram.of(program, integer_box(program))
    duals, centre = initialise(boxed, run)
    aim, forms = aim_of(program)
    regions, row_duals = Regions(boxed), duals.outcome.duals
    schedule = Schedule(
        len(boxed.limits) if row_duals is None else int(np.count_nonzero(row_duals)), regions.are_needed
    )
    budget, spent = evaluations or _usual_budget(boxed, run), 0
    while spent < budget and run.remaining > 0 and not _is_over(run):
        steps = cheapest_steps(boxed, duals, centre, regions.draw(run.rng), schedule, run.rng)
        if not len(steps.sizes):
            break
        core, before = core_of(boxed, duals, steps, aim, forms), run.score
        population = population_of(core, steps, schedule, run.rng)
        found = _run_round(
            run, core, tabu_tables_of(core, steps, schedule.penalty_factor), steps, population, budget - spent
        )
        spent += int(population.progress[0]["evaluations"])
        if run.x is None and schedule.rounds == 0:
            offer_if_valid(run, feasible_point(program, run))
        schedule.advance(run.score > before, population.progress[0])
        centre = found if run.x is None else run.x
        if not program.is_linear and (centre != duals.level_set.at).any():
            duals = duals_at(boxed, centre, run.remaining / 4)
    run.note(evaluations=spent, rounds=schedule.rounds)


@cache
def load_kernel() -> None:
    """Compile the kernel, or read it from disk. One signature serves every problem."""
    problem = Problem(
        variables={"count": 2, "type": "binary"},
        objectives=[{"sense": "max", "coefficients": [4, 5]}],
        constraints=[{"coefficients": [2, 2], "rhs": 3}],
    )
    program = build_program(problem)
    search(program, Run(program), 1)


def _usual_budget(boxed: BoxedProgram, run: Run) -> int:
    """All that the run allows, or without a limit about a second's work; far less in a small box."""
    points = 2 ** min(np.log2(boxed.upper - boxed.lower + 1).sum(), 56)
    is_limited = math.isfinite(min(run.time_limit, run.evaluation_limit))
    usual = 2**62 if is_limited else min(10_000 * len(boxed.lower), 1_000_000)
    return int(min(usual, 5000 + 50 * points))


def _is_over(run: Run) -> bool:
    """A membership or a degree cannot rise above the top of its span, so reaching that is a proof too."""
    if run.x is not None and run.score >= run.program.aim.span[1]:
        run.bound_score(run.score)
    return run.is_settled


def _run_round(
    run: Run, core: Core, tables: TabuTables, steps: Steps, population: Population, budget: int
) -> Array:
    """Breed until the round, the budget or the time ends. Returns its best point, valid or not."""
    progress = population.progress[0]

    def best() -> Array:
        return steps.point(unpacked(population.bits[progress["best"]], len(steps.sizes)))

    offered = run.score
    for count in slices(run, 64):
        before = int(progress["evaluations"])
        # A child costs up to `moves` + 1 evaluations. Near the run's budget, make one child at a time.
        count = int(min(count, max(1, run.evaluation_limit - run.evaluations - population.moves)))
        breed(core, tables, population, min(before + count, budget))
        made = int(progress["evaluations"]) - before
        if run.count(made) < made:
            return best()  # The last child's tabu search went past the budget, so its point does not count.
        if (fitness := population.fitness[progress["best"]]) > offered:
            offered = fitness
            offer_found(run, best())
        if progress["done"] or progress["evaluations"] >= budget:
            break
    offer_found(run, best())
    return best()
