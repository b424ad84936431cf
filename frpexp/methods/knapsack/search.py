"""The route `knapsack` of `exact`: the dynamic program that suits the program's one row."""

from collections.abc import Generator
from functools import cache

import numpy as np

from frpexp.core.run import Run
from frpexp.methods.knapsack import chance_row, linear_row
from frpexp.methods.knapsack.expanding_core import SLICE, expanding_core
from frpexp.methods.knapsack.items import Incumbent, Items
from frpexp.methods.knapsack.state_relaxation import state_relaxation
from frpexp.program import Program


def search(program: Program, run: Run) -> Generator[None, None, None]:
    """Search until the run is settled or the memory is full, pausing every few milliseconds."""
    yield from (linear_row if program.is_linear else chance_row).search(program, run)


@cache
def compile_kernels() -> None:
    """Compile both dynamic programs, or load them from the disk cache, on a knapsack of two items."""
    items = Items.of(np.array([2.0, 3.0]), np.array([1.0, 2.0]), 2.0, np.zeros(2), np.ones(2))
    list(expanding_core(items, Incumbent(2.0, None, 1.0, np.inf), SLICE))
    list(state_relaxation(items, Incumbent(2.0, None, 1.0, np.inf)))
