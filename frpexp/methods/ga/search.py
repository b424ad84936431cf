"""Setting the genetic algorithm up, and running it against the clock."""

from dataclasses import replace
from functools import cache

import numpy as np

from frpexp.backends.tightening import without_big_m
from frpexp.core.arrays import Array
from frpexp.core.errors import Unsupported
from frpexp.core.run import Run
from frpexp.core.tolerances import TOLERANCE
from frpexp.methods.compiled.simd_rows import aligned
from frpexp.methods.ga.decoding import decoder_of
from frpexp.methods.ga.evolution import BEST, PROGRESS, Evaluator, Population, evolve
from frpexp.methods.ga.form_values import stacked
from frpexp.methods.ga.operators import CENTRE, CENTRE_SPREAD, Strings
from frpexp.methods.ga.settings import Settings
from frpexp.methods.heuristics.pacing import offer_found, slices
from frpexp.methods.heuristics.preparation import feasible_point, integer_box, relaxed_point
from frpexp.methods.heuristics.random_stream import new_stream
from frpexp.methods.heuristics.scoring import PART, Aim, aim_of, shortfall_of
from frpexp.methods.proving.queries import offer_if_valid
from frpexp.models import build_program
from frpexp.problem import Problem
from frpexp.program import Program

_LARGEST_GENE = 2**31 - 1
"""Genes are 32-bit integers."""


def search(program: Program, run: Run, settings: Settings, guidance: bool) -> None:
    program = without_big_m(program)
    box = integer_box(program)
    if (wide := box[1] - box[0] > _LARGEST_GENE).any():
        name = program.names[int(np.argmax(wide))]
        raise Unsupported(f"a gene spans at most {_LARGEST_GENE:,} units, and the bounds of {name} are wider")
    origin = np.clip(0.0, *box)
    offer_if_valid(run, origin)
    relaxed = relaxed_point(program, run, box, 0.5) if guidance else None
    reference = None if run.claim else _first_reference(program, run, origin)
    if reference is None:
        return
    offer_if_valid(run, reference)
    if relaxed is None:
        settings = settings._replace(trust=0.0)
        if guidance:
            run.remark("no solution of the relaxation was found, so the search was not guided")
    decoder, evaluator = decoder_of(program, origin, reference), evaluator_of(program)
    population = first_population(box, relaxed, settings, run.rng)
    progress, offered = population.progress[0], -np.inf
    before = run.evaluations
    progress["budget"] = min(run.evaluation_limit - before, np.iinfo(np.int64).max)
    for count in slices(run, evaluations_each=settings.population):
        evolve(decoder, evaluator, population, settings, count)
        if progress["best"] > offered:
            offered = progress["best"]
            # The trace is to show the count at which the point was found, not that at the end of the call.
            run.count(before + int(progress["best_at"]) - run.evaluations)
            offer_found(run, population.points[BEST])
        run.count(before + int(progress["evaluations"]) - run.evaluations)
        if progress["finished"]:
            break
    decoded = int(progress["decoded"])
    run.note(evaluations=decoded * settings.population, generations=max(decoded - 1, 0))


@cache
def load_kernel() -> None:
    """Compile the kernel, or read it from disk. One signature serves every problem."""
    objective = {"sense": "max", "coefficients": [1]}
    program = build_program(Problem(variables={"count": 1, "type": "binary"}, objectives=[objective]))
    search(program, Run(program), Settings(2, 0, 0, 1, *[0.0] * 11), guidance=True)


def _first_reference(program: Program, run: Run, origin: Array) -> Array | None:
    """The origin, or else a solver's point. It need not reach δ, which is left to the penalty."""
    constrained = replace(program, min_satisfaction=None)
    return origin if constrained.feasible(origin) else feasible_point(constrained, run)


def evaluator_of(program: Program) -> Evaluator:
    aim, forms = aim_of(program)
    shortfall = Aim(np.zeros(0, dtype=PART), np.zeros((0, 3)))
    if program.min_satisfaction is not None:
        shortfall, more = shortfall_of(program.memberships[0], program.min_satisfaction - 0.99 * TOLERANCE)
        forms += more
    stack = stacked(forms, program.n)
    return Evaluator(aim, shortfall, stack, np.zeros(3 * len(forms)), aligned(stack.factors.shape[1]))


def first_population(
    box: tuple[Array, Array], relaxed: Array | None, settings: Settings, rng: np.random.Generator
) -> Population:
    """Step 1: random orders, and genes around the relaxation's solution, or uniform without one."""
    size, n, origin = settings.population, len(box[0]), np.clip(0.0, *box)
    box, relaxed = (box[0] - origin, box[1] - origin), None if relaxed is None else relaxed - origin
    domains = _domains(box, relaxed, settings.spread)
    strings = Strings(np.zeros((2 * size + 1, n), np.uint32), np.zeros((2 * size + 1, n), np.int32))
    strings.orders[:size] = rng.permuted(np.broadcast_to(np.arange(n, dtype=np.uint32), (size, n)), axis=1)
    if relaxed is None:
        strings.genes[:size] = rng.integers(box[0].astype(int), box[1].astype(int) + 1, (size, n))
    else:
        drawn = np.clip(np.round(rng.normal(domains[:, CENTRE], domains[:, CENTRE_SPREAD], (size, n))), *box)
        stays = (np.abs(relaxed) <= TOLERANCE) & (rng.random((size, n)) < settings.trust)
        strings.genes[:size] = np.where(stays, 0, drawn)
    progress = np.zeros(1, dtype=PROGRESS)
    progress["best"] = progress["elite"] = -np.inf
    extent = float(np.sum(box[1] - box[0]))
    scratch = np.zeros(size, dtype=np.int64), np.zeros(n, dtype=np.uint32)
    return Population(
        strings, np.zeros(size), aligned(4, n), domains, extent, *scratch, new_stream(rng), progress
    )


def _domains(box: tuple[Array, Array], relaxed: Array | None, spread: float) -> Array:
    """A gene's bounds, the relaxation's value, and the deviations of a draw near that and near the gene."""
    tenth = (box[1] - box[0]) / 10
    centre = box[0] if relaxed is None else relaxed
    return np.column_stack([*box, centre, spread * np.clip(tenth, 0.3, 1.0), spread * np.maximum(tenth, 1.0)])
