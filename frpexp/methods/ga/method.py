"""The method `ga` and its parameters. Numba is loaded only when it runs."""

from collections.abc import Mapping
from typing import Annotated, Any

from frpexp.core.parameters import Count, Range, Share
from frpexp.core.run import Run
from frpexp.methods import relaxation
from frpexp.methods.ga.settings import Settings
from frpexp.program import Program

_LONGEST = 2**62


def ga(
    program: Program,
    run: Run,
    *,
    population: Annotated[int, Range(2)] = 100,
    generations: Annotated[int, Range(0)] = 1000,
    min_generations: Annotated[int, Range(0)] = 500,
    crossover: Share = 0.9,
    generation_gap: Share = 0.9,
    mutation: Share = 0.05,
    inversion: Share = 0.05,
    reproduction: Share = 0.9,
    scaling: Annotated[float, Range(1, 1000)] = 1.6,
    reference_distance: Share = 0.2,
    reference_period: Count = 100,
    penalty: Annotated[float, Range(0, 1e9)] = 5.0,
    convergence: Share = 0.01,
    guidance: bool = True,
    trust: Share = 0.9,
    spread: Annotated[float, Range(0, 1000, strict=True)] = 1.0,
) -> None:
    """The double-string genetic algorithm of Kato and Sakawa (GADSCRRSU), for every integer model."""
    from frpexp.methods.ga.search import search

    counts = (min(count, _LONGEST) for count in (population, min_generations, generations, reference_period))
    rates = (crossover, generation_gap, mutation, inversion, reproduction, scaling, reference_distance)
    others = (penalty, convergence, trust, spread)
    search(program, run, Settings._make([*counts, *map(float, rates + others)]), guidance)


def warm_up(program: Program, parameters: Mapping[str, Any]) -> None:
    if program.integer.all():
        from frpexp.methods.ga.search import load_kernel

        load_kernel()
        relaxation.warm_up(program, parameters)
