"""What a Problem asks of its model, and how a model is found by its name.

Models are plug-ins, as methods and generators are. They are built on this package, so it knows them only
through the protocol below. Each file in `frpexp/models/` that defines `MODEL` adds one.
"""

import pkgutil
from collections.abc import Mapping
from functools import cache
from importlib import import_module
from typing import Protocol

from frpexp.problem.constraint import Constraint
from frpexp.problem.objective import Objective

_PLUG_IN_PACKAGE = "frpexp.models"


class ModelRules(Protocol):
    """The part of `frpexp.models.base.Model` that checking a problem needs."""

    name: str
    position: int
    sense: str | None
    goal_key: str | None

    def check_objective(self, objective: Objective, place: str) -> None: ...

    def check_constraint(self, row: Constraint, place: str) -> None: ...


@cache
def model_rules() -> Mapping[str, ModelRules]:
    """Every model by its name, in the order of the manual."""
    files = pkgutil.iter_modules(import_module(_PLUG_IN_PACKAGE).__path__, f"{_PLUG_IN_PACKAGE}.")
    modules = [import_module(file.name) for file in files]
    models = [module.MODEL for module in modules if hasattr(module, "MODEL")]
    return {model.name: model for model in sorted(models, key=lambda model: (model.position, model.name))}
