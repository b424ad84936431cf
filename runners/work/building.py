"""Building an instance from its recipe, with the assets that were staged for it."""

import pickle
import sys
from pathlib import Path
from typing import Any

from frpexp.core.plugins import Plugin, Registry
from frpexp.generators import GENERATORS
from frpexp.generators.drawing import draw
from frpexp.problem import Problem
from frpexp.runners.plan.assets import ShippedFile
from frpexp.runners.plan.recipes import PARSED, Call, Recipe


class InstanceBuilder:
    """`root` holds the staged assets. With `in_place`, users' modules are their own files, for a debugger."""

    def __init__(self, root: Path, *, in_place: bool = False) -> None:
        self._root, self._in_place = root, in_place
        self._plugins: dict[tuple[str, str], Plugin] = {}

    def problem(self, recipe: Recipe) -> Problem:
        if isinstance(call := recipe.origin, Call):
            problem = draw(self.plugin(GENERATORS, call), self.parameters(call), recipe.number)
        else:
            problem = pickle.loads((self._root / recipe.source / PARSED).read_bytes())
        return problem.changed(recipe.changes) if recipe.changes else problem

    def plugin(self, registry: Registry, call: Call) -> Plugin:
        if (registry.kind, call.target) not in self._plugins:
            if call.modules and not self._in_place:
                sys.path.insert(0, str(self._root / call.modules.key))
            self._plugins[registry.kind, call.target] = registry.find(call.target)
        return self._plugins[registry.kind, call.target]

    def parameters(self, call: Call) -> dict[str, Any]:
        """A fresh copy, with the path of each file that a parameter names."""
        return {name: self._placed(value) for name, value in call.parameters.items()}

    def _placed(self, value: Any) -> Any:
        if isinstance(value, ShippedFile):
            path = self._root / value.asset.key / value.name
            return str(path) if value.as_text else path
        if isinstance(value, list | tuple):
            return type(value)(map(self._placed, value))
        return {key: self._placed(item) for key, item in value.items()} if isinstance(value, dict) else value
