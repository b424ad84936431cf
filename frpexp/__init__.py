"""Computational experiments in optimisation under fuzzy and random uncertainty.

The names in `__all__` and in `frpexp.analysis.__all__` are the public interface. Each is imported on
first use, so that the command line and Ray's workers start quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from frpexp.errors import InputError, InputWarning, Unsupported
    from frpexp.parameters import Range
    from frpexp.problem import Problem
    from frpexp.program import Program
    from frpexp.reporting import Run
    from frpexp.result import Result
    from frpexp.solving import prepare, solve

__version__ = "0.1.0"

_HOMES = {
    "InputError": "errors",
    "InputWarning": "errors",
    "Problem": "problem",
    "Program": "program",
    "Range": "parameters",
    "Result": "result",
    "Run": "reporting",
    "Unsupported": "errors",
    "load": "analysis",
    "prepare": "solving",
    "read_problem": "formats",
    "read_problems": "formats",
    "report": "analysis",
    "run": "api",
    "simulate": "simulation",
    "solve": "solving",
    "status": "api",
    "submit": "api",
    "sync": "api",
    "ui": "api",
    "write_problem": "formats",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'frpexp' has no attribute '{name}'")
    value = globals()[name] = getattr(import_module(f"frpexp.{_HOMES[name]}"), name)
    return value
