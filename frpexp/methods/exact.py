"""Our fastest way to a proved optimum."""

import math
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from typing import Annotated, Any

import numpy as np

from frpexp.backends import choice
from frpexp.core.errors import Unsupported
from frpexp.core.parameters import OneOf
from frpexp.core.run import Run
from frpexp.methods import relaxation
from frpexp.methods.enumeration import enumerate_points
from frpexp.methods.levels import offer_if_valid
from frpexp.methods.lexicographic import make_pareto_optimal
from frpexp.methods.memetic import method as heuristic
from frpexp.methods.search import optimise
from frpexp.methods.interleaving import Turns, has_knapsack_rows
from frpexp.program import Program
from frpexp.program.criteria import Fractile
from frpexp.program.lattice import log_count

FEW_POINTS = 4.4
"""Up to 10 to this power points, looking at all of them is quicker than loading any solver."""

TREE_ROWS, TREE_VARIABLES = 60, 5000
"""The tree's tableau is dense, so it is for programs up to this size."""

BackendName = Annotated[str, OneOf(("auto", "tree", "highs", "scip", "cbc"), choice.backend_names)]


def exact(program: Program, run: Run, *, backend: BackendName = "auto") -> None:
    """A proved optimum for every model; at a time limit, the best point and a valid bound."""
    prove(program, run, backend)
    if len(program.criteria) > 1 and run.is_proved and _route(program, backend) != "enumerate":
        # Where the tree cannot break a tie, the optimum that it has proved is still worth having.
        prover = partial(prove, backend="auto" if backend == "tree" else backend)
        # Among nonconvex continuous ties, a proof may never end.
        with run.shortened(math.inf if program.integer.all() else max(60.0, 20 * run.elapsed)):
            make_pareto_optimal(program, run, prover)


def warm_up(program: Program, parameters: Mapping[str, Any]) -> None:
    backend = parameters.get("backend", "auto")
    route = _route(program, backend)
    if route != "enumerate":
        relaxation.warm_up(program, parameters)
    if route == "tree":
        from frpexp.methods.tree.search import compile_kernels

        compile_kernels()
        if backend == "auto":
            heuristic.warm_up(program, {})
    elif backend != "auto":
        choice.named(backend)


def prove(program: Program, run: Run, backend: str = "auto") -> None:
    """Optimise the program's aim, with no regard to ties."""
    route = _route(program, backend)
    if route == "enumerate":
        enumerate_points(program, run)
    elif backend == "tree":
        _by_tree(program, run, alone=True)
    else:
        if route == "tree":
            try:
                _by_tree(program, run, alone=False)
            except Unsupported:
                # What the tree declines is not convex, and slow in SCIP even when small.
                with suppress(Unsupported):
                    enumerate_points(program, run, max_points=500_000)
        if not run.is_settled:
            _by_solver(program, run, backend)
    if not run.is_settled and run.score_bound == math.inf:
        run.bound_score(_bound_from_box(program))


def _route(program: Program, backend: str) -> str:
    if backend != "auto":
        return "tree" if backend == "tree" else "solver"
    if not program.integer.all():
        return "solver"
    if program.is_linear and len(program.problem.objectives) == 1:
        return "tree" if _is_hard_knapsack(program) else "solver"
    if log_count(program.lower, program.upper) <= FEW_POINTS:
        return "enumerate"
    return "tree" if _fits_tree(program) else "solver"


def _fits_tree(program: Program) -> bool:
    rows = program.matrix.shape[0] + len(program.cones)
    return bool(program.integer.all()) and rows <= TREE_ROWS and program.n <= TREE_VARIABLES


def _is_hard_knapsack(program: Program) -> bool:
    """A linear program that takes HiGHS longer than it takes to load the tree, and suits the tree.

    HiGHS stays ahead on very wide variables or coefficients, and where its presolve merges like items.
    """
    if not (program.n >= 100 and program.matrix.shape[0] >= 3 and _fits_tree(program)):
        return False
    lower, upper = program.box()
    if not has_knapsack_rows(program) or (upper - lower).max() > 1000 or abs(program.aim.guide()).max() > 1e6:
        return False
    items = np.vstack([program.matrix.toarray(), program.aim.guide()])
    return bool(np.unique(items, axis=1).shape[1] > 0.9 * program.n)


def _by_tree(program: Program, run: Run, *, alone: bool) -> None:
    from frpexp.methods.tree.search import Tree

    if not _fits_tree(program):
        raise Unsupported(f"the tree takes up to {TREE_VARIABLES} integer variables and {TREE_ROWS} rows")
    if doubt := Tree.doubt(program):
        if not alone:
            raise Unsupported(doubt)
        # The user has named the tree, so it searches, but only the relaxation's certified bound is kept.
        relaxation.pass_on_bound(relaxation.solve_relaxed(program, run.remaining / 10), run)
        side = Run(program, time_limit=run.remaining)
        with suppress(Unsupported):
            Tree(program, side).prove()
        offer_if_valid(run, side.x)
        run.doubt(doubt)
        return
    tree = Tree(program, run) if alone else Tree(program, run, Turns(program, run))
    tree.prove()
    run.note(nodes=tree.nodes)


def _by_solver(program: Program, run: Run, backend: str) -> None:
    solver = choice.automatic if backend == "auto" else choice.named(backend)
    # A search on levels, or a solver behind PuLP, has no bound to show when it is stopped.
    silent = backend not in ("auto", "highs", "scip") or not isinstance(program.aim, Fractile)
    if silent and 0 < run.remaining < math.inf and program.integer.any():
        relaxation.pass_on_bound(relaxation.solve_relaxed(program, run.remaining / 10), run)
    if not run.is_settled and run.remaining > 0:
        optimise(program, run, solver)


def _bound_from_box(program: Program) -> float:
    """What the bounds on the variables alone allow."""
    aim = program.aim
    if not isinstance(aim, Fractile) or aim.weight < 0:
        return aim.span[1]
    used = aim.gain != 0
    return float(aim.gain[used] @ np.where(aim.gain > 0, program.upper, program.lower)[used] + aim.constant)
