"""The searches of our own that `exact` chooses among, and the programs that each one takes.

Nothing here loads Numba, so a problem that needs no compiled search does not wait for it.
"""

import math
from collections.abc import Callable, Generator
from contextlib import suppress
from dataclasses import dataclass
from pkgutil import resolve_name

import numpy as np

from frpexp.core.errors import Unsupported
from frpexp.core.run import Run
from frpexp.methods.exact import compilation
from frpexp.methods.exact.compilation import Kernels
from frpexp.methods.memetic.method import memetic
from frpexp.methods.proving.queries import offer_if_valid
from frpexp.program import Program
from frpexp.program.lattice import log_count
from frpexp.program.variants import risks_of

FEW_POINTS = 4.0
"""Up to 10 to this power points, looking at all of them is quicker than setting up any search."""

TREE_ROWS, TREE_ENTRIES = 250, 1_000_000
"""The tree's tableau is dense. Beyond these sizes, one LP would take it longer than a turn may last."""

PERSPECTIVE_VARIABLES = 1200
"""Variables and switches together. The Newton system is dense, and at this size a node takes 0.1 s."""

NODES_A_VARIABLE = 15
"""`memetic` takes about three nodes a variable to start, so the tree first gets five times that."""

Steps = Generator[float | None, None, None]
"""A search at work on a run. It pauses every few milliseconds, and may yield its progress, from 0 to 1."""

Search = Callable[[Program, Run], Steps]


@dataclass(frozen=True)
class Route:
    """A compiled search. `fits` is a quick look; the search may still raise Unsupported.

    `takes` says in words what fits. `alone` is the search for a user who names the route as the back end.
    """

    name: str
    takes: str
    fits: Callable[[Program], bool]
    kernels: Kernels
    search: Search
    alone: Search


def has_few_points(program: Program) -> bool:
    """Whether the program is best solved by enumeration."""
    return bool(program.integer.all()) and log_count(*program.region.working_bounds) <= FEW_POINTS


def _has_one_row(program: Program) -> bool:
    cones = program.all_cones
    if program.aim.as_linear() is None or not program.integer.all():
        return False
    sides = np.isfinite(program.row_lower).sum() + np.isfinite(program.row_upper).sum()
    return bool(sides + len(cones) == 1) and all(
        cone.risk is None or (cone.risk.factor is None and 0 < cone.weight < math.inf) for cone in cones
    )


def _has_few_rows(program: Program) -> bool:
    rows = program.matrix.shape[0] + len(program.cones)
    return bool(program.integer.all()) and rows <= TREE_ROWS and (rows + 10) * program.n <= TREE_ENTRIES


def _has_switches(program: Program) -> bool:
    integer = program.integer
    if integer.all() or not integer.any() or program.n > PERSPECTIVE_VARIABLES or program.is_linear:
        return False
    risks = risks_of(program)
    return bool(program.binary[integer].all()) and len(risks) == 1 and not risks[0].variances[integer].any()


def _named(name: str) -> Search:
    """The search of that dotted name, imported when it is first called."""
    return lambda program, run: resolve_name(f"frpexp.methods.{name}")(program, run)


def _tree_with_heuristic(program: Program, run: Run) -> Steps:
    """The tree finds good points late, so `memetic` supplies them, with an evaluation for five nodes."""
    from frpexp.methods.tree.search import search

    def improve(nodes: int) -> None:
        kernels = compilation.MEMETIC
        if nodes < NODES_A_VARIABLE * program.n:
            return
        if not (kernels.is_ready() or kernels.patience < run.elapsed < run.remaining / 10):
            return
        # A run of its own and a fixed seed, so that the points are the same every time.
        side = Run(program, time_limit=run.remaining, seed=nodes)
        offer_if_valid(side, run.x)
        with suppress(Unsupported):
            memetic(program, side, evaluations=min(nodes // 5, 3_000_000))
        offer_if_valid(run, side.x)

    return search(program, run, improve)


KNAPSACK = Route(
    "knapsack",
    "integer variables, a linear objective, and one inequality with fixed or independent random weights",
    _has_one_row,
    compilation.KNAPSACK,
    *[_named("knapsack.search:search")] * 2,
)
TREE = Route(
    "tree",
    f"integer variables, up to {TREE_ROWS} rows, and up to about {TREE_ENTRIES:,} entries in a dense matrix",
    _has_few_rows,
    compilation.TREE,
    _tree_with_heuristic,
    _named("tree.search:search_alone"),
)
PERSPECTIVE = Route(
    "perspective",
    f"up to {PERSPECTIVE_VARIABLES:,} variables, continuous and 0-1, with one risk on the continuous ones",
    _has_switches,
    compilation.PERSPECTIVE,
    *[_named("perspective.search:search")] * 2,
)
ROUTES = {route.name: route for route in (KNAPSACK, PERSPECTIVE, TREE)}
"""The most specialised first, which is the order in which they lead."""
