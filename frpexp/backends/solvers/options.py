"""A solver's own settings, as a user gives them: checked by the solver itself, and judged for their effect
on a proof.

A gap or a limit only ends the search early, and the solver's bound still holds. A tolerance or a cutoff can
make that bound false, so under one the solver's word is not taken at all.
"""

import inspect
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from difflib import get_close_matches
from typing import Any

from frpexp.core.errors import InputError, Unsupported, shown, suggestion

_WEAKENING = {
    "highs": "tolerance|objective_(bound|target)|infinite_|matrix_value|solve_relaxation|user_.*scale",
    "scip": "^numerics/|tol|eps|assume|^lp/check|^limits/(objective|primal|dual)",
}
_HARMLESS_IN_PULP = {"presolve", "cuts", "strong", "warmStart", "threads", "timeMode", "logPath", "keepFiles"}
"""Behind PuLP the bound is read off the point, so even a gap or a limit on nodes could make it false."""


def solver_for(options: Mapping[str, Any]) -> str:
    """The solver, HiGHS or SCIP, that the options belong to, for a user who has named none."""
    return "scip" if any("/" in name for name, _ in _flattened(options)) else "highs"


def checked(solver: str, options: Mapping[str, Any]) -> dict[str, Any]:
    """The options with the types that the solver wants. Raises InputError for a wrong name or value."""
    given = dict(_flattened(options))
    if solver == "highs":
        return _for_highs(given)
    if solver == "scip":
        return _for_scip(given)
    # A solver that is not installed makes its runs `unsupported`, which says so.
    with suppress(Unsupported):
        _check_names(given, _pulp_names(solver), f"PuLP's {solver}")
    return given


def weaken_proofs(solver: str, options: Mapping[str, Any]) -> bool:
    """Whether the solver's bounds may be false under these checked options."""
    if solver in _WEAKENING:
        return any(re.search(_WEAKENING[solver], name) for name in options)
    return not _HARMLESS_IN_PULP.issuperset(options)


def _flattened(options: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """SCIP's `limits/gap` may be written as nested keys, as the axis `options.limits.gap` gives it."""
    for name, value in options.items():
        if isinstance(value, Mapping):
            yield from ((f"{name}/{inner}", each) for inner, each in _flattened(value))
        elif value is not None:
            yield str(name), value


def _check_names(given: Mapping[str, Any], known: list[str], solver: str) -> None:
    for name in given:
        if name not in known:
            by_case = {each.lower(): each for each in known}
            near = get_close_matches(name.lower(), by_case, n=1)
            hint = f"did you mean '{by_case[near[0]]}'?" if near else suggestion(name, known)
            raise InputError(f"options.{name}: {solver} has no such option; {hint}")


def _like(default: Any, value: Any, name: str, solver: str) -> Any:
    """`value` in the type of the option's default. YAML reads `off` as false, and `1e-4` as text."""
    if isinstance(default, str):
        return ("on" if value else "off") if isinstance(value, bool) else str(value)
    if isinstance(default, bool):
        words = {"true": True, "on": True, "1": True, "false": False, "off": False, "0": False}
        if (truth := words.get(str(value).lower())) is not None:
            return truth
    elif not isinstance(value, bool):
        with suppress(TypeError, ValueError, OverflowError):
            if isinstance(default, float) or float(value) == int(float(value)):
                return type(default)(float(value))
    kind = {bool: "true or false", int: "a whole number", float: "a number"}[type(default)]
    raise InputError(f"options.{name}: {solver} expects {kind}, got {shown(value)}")


def _for_highs(given: dict[str, Any]) -> dict[str, Any]:
    import highspy

    solver, fine = highspy.Highs(), highspy.HighsStatus.kOk
    solver.setOptionValue("output_flag", False)
    # The attributes name most options, and HiGHS itself is asked about the rest.
    names = [name for name in {*dir(solver.getOptions()), *given} if solver.getOptionType(name)[0] == fine]
    _check_names(given, sorted(names), "HiGHS")
    options = {
        name: _like(solver.getOptionValue(name)[1], value, name, "HiGHS") for name, value in given.items()
    }
    for name, value in options.items():
        if name != "log_file" and solver.setOptionValue(name, value) != fine:
            raise InputError(f"options.{name}: HiGHS does not take the value {shown(given[name])}")
    return options


def _for_scip(given: dict[str, Any]) -> dict[str, Any]:
    import pyscipopt

    model = pyscipopt.Model()
    model.hideOutput()
    defaults = model.getParams()
    _check_names(given, list(defaults), "SCIP")
    options = {name: _like(defaults[name], value, name, "SCIP") for name, value in given.items()}
    for name, value in options.items():
        try:
            model.setParam(name, value)
        except (ValueError, TypeError, OverflowError):
            raise InputError(f"options.{name}: SCIP does not take the value {shown(given[name])}") from None
    return options


def _pulp_names(solver: str) -> list[str]:
    from frpexp.backends.solvers.pulp_solvers import solver_class

    parameters = inspect.signature(solver_class(solver).__init__).parameters.values()
    return [each.name for each in parameters if each.kind == each.POSITIONAL_OR_KEYWORD][1:]
