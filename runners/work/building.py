"""Building an instance from its recipe, with the assets that were staged for it."""

import pickle
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from frpexp.core.plugins import Plugin, Registry
from frpexp.runners import library
from frpexp.runners.plan.assets import with_paths
from frpexp.runners.plan.recipes import PARSED, Call, Recipe


class _UnreadFile(NamedTuple):
    """What travels in place of an instance that cannot be pickled: its file, for the worker to read."""

    name: str
    content: bytes


class InstanceBuilder:
    """`root` holds the staged assets. With `in_place`, users' modules are their own files, for a debugger."""

    def __init__(self, root: Path, *, in_place: bool = False) -> None:
        self._root, self._in_place = root, in_place
        self._plugins: dict[tuple[str, str], Plugin] = {}
        self._last_read: tuple[object, Sequence[Any]] = None, []

    def stage_file(self, recipe: Recipe, path: Path) -> None:
        """Read an instance from its file, here on the driver, and stage it for the workers."""
        if (self._root / recipe.source).exists():
            return
        reading = path, recipe.reader, recipe.format
        if self._last_read[0] != reading:
            self._last_read = reading, self._read(path, recipe)
        instance = self._last_read[1][recipe.number]
        try:
            parsed = pickle.dumps(instance)
        except Exception:
            # A user's instance may hold a lambda, or be of a class that is local to the reader.
            parsed = pickle.dumps(_UnreadFile(path.name, path.read_bytes()))
        (self._root / recipe.source).mkdir()
        (self._root / recipe.source / PARSED).write_bytes(parsed)

    def instance(self, recipe: Recipe) -> Any:
        """A new instance: a Problem, or an object of the user's own."""
        if isinstance(call := recipe.origin, Call):
            instance = library.draw(
                self.plugin(library.GENERATORS, call), self.parameters(call), recipe.number
            )
        else:
            instance = self._staged(recipe)
        return library.changed(instance, with_paths(recipe.changes, lambda asset: self._root / asset.key))

    def plugin(self, registry: Registry, call: Call) -> Plugin:
        if (registry.kind, call.target) not in self._plugins:
            if call.modules and not self._in_place:
                sys.path.insert(0, str(self._root / call.modules.key))
            self._plugins[registry.kind, call.target] = registry.find(call.target)
        return self._plugins[registry.kind, call.target]

    def parameters(self, call: Call) -> dict[str, Any]:
        """A fresh copy, with the path of each file that a parameter names."""
        return dict(with_paths(call.parameters, lambda asset: self._root / asset.key))

    def _read(self, path: Path, recipe: Recipe) -> Sequence[Any]:
        if (reader := recipe.reader) is None:
            return library.read_problems(path, format=recipe.format)
        return library.read_with(self.plugin(library.READERS, reader), path, self.parameters(reader))

    def _staged(self, recipe: Recipe) -> Any:
        if recipe.reader:
            # This puts the module of the instance's class within reach of pickle.
            self.plugin(library.READERS, recipe.reader)
        staged = pickle.loads((self._root / recipe.source / PARSED).read_bytes())
        if not isinstance(staged, _UnreadFile):
            return staged
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, staged.name).write_bytes(staged.content)
            return self._read(Path(folder, staged.name), recipe)[recipe.number]
