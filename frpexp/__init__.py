"""Computational experiments in optimisation under fuzzy and random uncertainty.

The names in `__all__` and in `frpexp.analysis.__all__` are the public interface. Each is imported on
first use, so that the command line and Ray's workers start quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from frpexp.analysis import load, report
    from frpexp.api import Status, Stopped, preview, run, status, submit, sync, tune, ui
    from frpexp.conformance import Conformance, check_method
    from frpexp.core.errors import Infeasible, InputError, InputWarning, Unsupported
    from frpexp.core.parameters import Range
    from frpexp.core.result import Result
    from frpexp.core.run import Run
    from frpexp.dialogues import Dialogue
    from frpexp.formats import from_pulp, read_problem, read_problems, write_problem
    from frpexp.generators.drawing import generate
    from frpexp.generators.files import write_instances
    from frpexp.listing import catalogue
    from frpexp.models.simulation import simulate
    from frpexp.pareto import Front, front
    from frpexp.problem import Problem
    from frpexp.program import Program
    from frpexp.scaffold import new_study
    from frpexp.solving import prepare, solve

__version__ = "0.1.0"

__all__ = [
    "Conformance",
    "Dialogue",
    "Front",
    "Infeasible",
    "InputError",
    "InputWarning",
    "Problem",
    "Program",
    "Range",
    "Result",
    "Run",
    "Status",
    "Stopped",
    "Unsupported",
    "catalogue",
    "check_method",
    "from_pulp",
    "front",
    "generate",
    "load",
    "new_study",
    "prepare",
    "preview",
    "read_problem",
    "read_problems",
    "report",
    "run",
    "simulate",
    "solve",
    "status",
    "submit",
    "sync",
    "tune",
    "ui",
    "write_instances",
    "write_problem",
]

_HOMES = {
    "analysis": ("load", "report"),
    "api": ("Status", "Stopped", "preview", "run", "status", "submit", "sync", "tune", "ui"),
    "conformance": ("Conformance", "check_method"),
    "dialogues": ("Dialogue",),
    "core.errors": ("Infeasible", "InputError", "InputWarning", "Unsupported"),
    "formats": ("from_pulp", "read_problem", "read_problems", "write_problem"),
    "generators.drawing": ("generate",),
    "generators.files": ("write_instances",),
    "listing": ("catalogue",),
    "core.parameters": ("Range",),
    "pareto": ("Front", "front"),
    "problem": ("Problem",),
    "program": ("Program",),
    "core.run": ("Run",),
    "core.result": ("Result",),
    "scaffold": ("new_study",),
    "models.simulation": ("simulate",),
    "solving": ("prepare", "solve"),
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            value = globals()[name] = getattr(import_module(f"frpexp.{home}"), name)
            return value
    if name == "analysis":
        return import_module("frpexp.analysis")
    raise AttributeError(f"module 'frpexp' has no attribute '{name}'")


def __dir__() -> list[str]:
    return [*__all__, "analysis"]
