"""The route `knapsack` of `exact`: the dynamic program that suits the program's one row."""

from collections.abc import Generator

from frpexp.core.run import Run
from frpexp.methods.knapsack import chance_row, linear_row
from frpexp.program import Program


def search(program: Program, run: Run) -> Generator[None, None, None]:
    """Search until the run is settled or the memory is full, pausing every few milliseconds."""
    yield from (linear_row if program.is_linear else chance_row).search(program, run)
