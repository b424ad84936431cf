"""Choosing a back end. Whichever it is, its answers have been through `verification`."""

from functools import partial
from importlib import import_module

from frpexp.backends import verification
from frpexp.backends.solvers import cutting, highs
from frpexp.backends.subproblem import Backend, Outcome, Settings, Solver, Subproblem


def automatic(subproblem: Subproblem, settings: Settings) -> Outcome:
    """HiGHS for linear rows, Clarabel for continuous convex ones, SCIP for the rest; then other routes."""
    return verification.solve(subproblem, settings)


def first_choice(is_linear: bool, has_integers: bool) -> str:
    """The name of the solver that `automatic` begins with."""
    return "highs" if is_linear else "scip" if has_integers else "clarabel"


def named(name: str) -> Backend:
    """The back end that a user names. A linear solver takes cone rows through outer approximation."""
    return using(solver_named(name))


def using(solver: Solver) -> Backend:
    """The back end in which only `solver` searches."""
    return partial(verification.solve, solver=solver)


def solver_named(name: str) -> Solver:
    name = name.lower()
    if name == "scip":
        from frpexp.backends.solvers import scip

        return Solver(scip.solve)
    if name == "highs":
        return Solver(partial(cutting.solve, linear=highs.solve), gives_duals=True)
    from frpexp.backends.solvers import pulp_solvers

    linear = partial(pulp_solvers.solve, solver=pulp_solvers.solver_class(name))
    return Solver(partial(cutting.solve, linear=linear), tightens=False)


def load_nonlinear_solvers() -> None:
    """Import what `automatic` imports on demand, before a clock starts."""
    for module in ("solvers.conic", "solvers.scip", "ranges"):
        import_module(f"frpexp.backends.{module}")


def backend_names() -> list[str]:
    """Every name that `named` understands on some machine."""
    import pulp

    from frpexp.backends.solvers import pulp_solvers

    return [*pulp_solvers.solver_names(), *(name.lower() for name in pulp.listSolvers())]
