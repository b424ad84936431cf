"""The one seam between the framework and the optimisation library.

The rest of `runners` needs of an instance only what `frpexp.core` describes. All that it must know of our
own kind, the Problem, is in this file: the built-in methods and generators, the file formats, the payoff
table, and the reduction to a Program.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

from frpexp.core.instance import best_known_of, features_of, sense_of, sizes_of
from frpexp.formats import read_problems, referenced_files
from frpexp.formats.arrays import find_array
from frpexp.formats.best_known import read_best_known
from frpexp.formats.own_reader import READERS, read_with
from frpexp.formats.problem_file import with_files_replaced
from frpexp.generators import GENERATORS
from frpexp.generators.drawing import draw
from frpexp.methods import METHODS
from frpexp.methods.command.method import PLACEHOLDERS as COMMAND_PLACEHOLDERS
from frpexp.methods.command.method import check_argv
from frpexp.methods.exact.payoff import needs_goals, payoff_goals
from frpexp.models import build_program
from frpexp.problem import Problem
from frpexp.solving import changed

__all__ = [
    "COMMAND_PLACEHOLDERS",
    "GENERATORS",
    "METHODS",
    "READERS",
    "Prepared",
    "changed",
    "check_argv",
    "draw",
    "find_array",
    "lacks_goals",
    "payoff_goals",
    "prepare",
    "read_best_known",
    "read_problems",
    "read_with",
    "referenced_files",
    "with_files_replaced",
]


class Prepared(NamedTuple):
    """An instance that is ready for its runs.

    Attributes:
        instance: What a method is called with: a Problem's Program, or the user's own object.
        facts: What the journal says of it in each run's header, `sense` and `best_known` among it.
        sizes: The numbers that a limit by size can use.
    """

    instance: Any
    facts: dict[str, Any]
    sizes: dict[str, float]


def lacks_goals(instance: Any) -> bool:
    """Whether the instance cannot be prepared before its payoff table is solved."""
    return isinstance(instance, Problem) and needs_goals(instance)


def prepare(instance: Any, goals: Mapping[str, Any] | None = None) -> Prepared:
    """Make an instance ready for its runs. `goals` are those of its payoff table, if it lacked them."""
    facts: dict[str, Any] = {"sense": sense_of(instance), "best_known": best_known_of(instance)}
    if isinstance(instance, Problem):
        facts |= {"model": instance.model, "variables": int(instance.n), "constraints": int(instance.m)}
        return Prepared(build_program(instance.changed(goals or {})), facts, sizes_of(instance))
    name = getattr(instance, "name", None)
    features = ({"name": name} if isinstance(name, str) else {}) | features_of(instance)
    return Prepared(instance, facts | {"features": features or None}, sizes_of(instance))
