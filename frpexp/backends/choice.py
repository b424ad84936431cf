"""Choosing a backend."""

from functools import partial
from importlib import import_module

from frpexp.backends import cutting, highs
from frpexp.backends.subproblem import Backend, Outcome, Settings, Subproblem


def automatic(subproblem: Subproblem, settings: Settings) -> Outcome:
    """HiGHS for linear rows, Clarabel for continuous convex ones, and SCIP for the rest."""
    if not subproblem.cones:
        return highs.solve(subproblem, settings)
    if not (settings.tight or subproblem.integer.any()) and all(cone.weight > 0 for cone in subproblem.cones):
        from frpexp.backends import conic

        outcome = conic.solve(subproblem, settings)
        if outcome.status != "stopped" or settings.remaining == 0:
            return outcome
    from frpexp.backends import scip

    return scip.solve(subproblem, settings)


def named(name: str) -> Backend:
    """The backend that a user names. A linear solver takes cone rows through outer approximation."""
    name = name.lower()
    if name == "scip":
        from frpexp.backends import scip

        return scip.solve
    if name == "highs":
        return partial(cutting.solve, linear=highs.solve)
    from frpexp.backends import pulp_solvers

    return partial(cutting.solve, linear=partial(pulp_solvers.solve, solver=pulp_solvers.solver_class(name)))


def load_nonlinear_solvers() -> None:
    """Import what `automatic` imports on demand, before a clock starts."""
    for module in ("conic", "scip", "ranges"):
        import_module(f"frpexp.backends.{module}")


def backend_names() -> list[str]:
    """Every name that `named` understands on some machine."""
    import pulp

    from frpexp.backends import pulp_solvers

    return [*pulp_solvers.solver_names(), *(name.lower() for name in pulp.listSolvers())]
