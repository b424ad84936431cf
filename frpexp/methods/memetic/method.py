"""The method `memetic` and its parameters. Numba is loaded only when it runs."""

from collections.abc import Mapping
from typing import Any

from frpexp.core.parameters import Count
from frpexp.core.run import Run
from frpexp.methods import relaxation
from frpexp.program import Program


def memetic(program: Program, run: Run, *, evaluations: Count | None = None) -> None:
    """Our best heuristic for every integer model: a genetic algorithm with local search on a core."""
    from frpexp.methods.memetic.search import search

    search(program, run, evaluations)


def warm_up(program: Program, parameters: Mapping[str, Any]) -> None:
    if program.integer.all():
        from frpexp.methods.memetic.search import load_kernel

        load_kernel()
        relaxation.warm_up(program, parameters)
