"""Choosing a back end. Whichever it is, its answers have been through `verification`."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from importlib import import_module
from typing import Any

from frpexp.backends import verification
from frpexp.backends.solvers import cutting, highs
from frpexp.backends.solvers import options as solver_options
from frpexp.backends.subproblem import Backend, Outcome, Settings, Solver, Subproblem


def automatic(subproblem: Subproblem, settings: Settings) -> Outcome:
    """HiGHS for linear rows, Clarabel for continuous convex ones, SCIP for the rest; then other routes."""
    return verification.solve(subproblem, settings)


def first_choice(is_linear: bool, has_integers: bool) -> str:
    """The name of the solver that `automatic` begins with."""
    return "highs" if is_linear else "scip" if has_integers else "clarabel"


def named(name: str, options: Mapping[str, Any] | None = None, **formulation: Any) -> Backend:
    """The back end in which only the named solver searches, under the user's `options`.

    A linear solver takes cone rows through outer approximation. `formulation` is passed on to SCIP.
    """
    name = name.lower()
    if name == "scip":
        from frpexp.backends.solvers import scip

        solver = Solver(partial(scip.solve, **formulation))
    elif name == "highs":
        solver = Solver(partial(cutting.solve, linear=highs.solve), gives_duals=True)
    else:
        from frpexp.backends.solvers import pulp_solvers

        linear = partial(pulp_solvers.solve, solver=pulp_solvers.solver_class(name))
        solver = Solver(partial(cutting.solve, linear=linear), tightens=False)
    if options:
        solver = _with_options(solver, name, solver_options.checked(name, options))
    return partial(verification.solve, solver=solver)


def _with_options(solver: Solver, name: str, options: Mapping[str, Any]) -> Solver:
    return solver._replace(
        solve=lambda subproblem, settings: solver.solve(subproblem, replace(settings, options=options)),
        is_trusted=not solver_options.weaken_proofs(name, options),
        may_retry=False,
    )


def load_nonlinear_solvers() -> None:
    """Import what `automatic` imports on demand, before a clock starts."""
    for module in ("solvers.conic", "solvers.scip", "ranges"):
        import_module(f"frpexp.backends.{module}")


def backend_names() -> list[str]:
    """Every name that `named` understands on some machine."""
    import pulp

    from frpexp.backends.solvers import pulp_solvers

    return [*pulp_solvers.solver_names(), *(name.lower() for name in pulp.listSolvers())]
