"""The experiment behind a result folder, set up again so that its instances can be built."""

import contextlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any

from frpexp.core.errors import InputError, located
from frpexp.runners import library
from frpexp.runners.config.experiment import Experiment, stored_experiment
from frpexp.runners.library import Prepared
from frpexp.runners.plan.assets import stage
from frpexp.runners.plan.grid import Instance, Method
from frpexp.runners.plan.instances import InstanceEntry
from frpexp.runners.plan.methods import MethodEntry
from frpexp.runners.plan.modules import importable
from frpexp.runners.plan.recipes import Call, Recipe
from frpexp.runners.scratch import scratch_folder
from frpexp.runners.store.folder import Folder
from frpexp.runners.store.origin import read_origin
from frpexp.runners.work.building import InstanceBuilder
from frpexp.text.documents import read_document


class ReopenedStudy:
    """The folder's config, with the user's code and files as they are now.

    An instance or a method of the folder is found by its key. If it has been edited since, it is found by
    its label, and the key that comes back shows the edit. Entries are read only when they are asked for,
    so the instances can be checked where a method's library is not installed.
    """

    def __init__(self, folder: Folder, experiment: Experiment, assets: Path) -> None:
        self.folder, self.experiment, self.assets = folder, experiment, assets
        self._builder = InstanceBuilder(assets, in_place=True)
        self._families: dict[str, dict[str, tuple[Instance, Recipe]]] = {}
        self._staged: set[str] = set()

    @cached_property
    def methods(self) -> list[tuple[Method, Call]]:
        """Every point of every method entry."""
        with located(self.experiment.source):
            labels = self.experiment.config["methods"]
            return [point for label in labels for point in MethodEntry(label, self.experiment)]

    def instance_now(self, stored: Instance) -> tuple[Instance, Recipe]:
        """An instance of the folder's grid, as its entry gives it now."""
        if stored.family not in self._families:
            with located(self.experiment.source):
                points = list(InstanceEntry(stored.family, self.experiment))
            self._families[stored.family] = {
                name: each for each in points for name in (each[0].label, each[0].key)
            }
        family = self._families[stored.family]
        if (found := family.get(stored.key) or family.get(stored.label)) is None:
            raise InputError(f"instances.{stored.family} no longer has the instance {stored.label}")
        return found

    def method_now(self, stored: Method) -> tuple[Method, Call]:
        """A method of the folder's grid, as its entry gives it now."""
        with located(self.experiment.source):
            points = list(MethodEntry(stored.entry, self.experiment))
        by_name = {name: each for each in points for name in (each[0].label, each[0].key)}
        if found := by_name.get(stored.key) or by_name.get(stored.label):
            return found
        raise InputError(f"methods.{stored.entry} no longer has the method {stored.label}")

    def stage(self, *needed: Recipe | Call) -> None:
        """Put the files of recipes and calls where an executor with these `assets` looks for them."""
        for item in needed:
            calls, named = ((item,), ()) if isinstance(item, Call) else (item.calls, item.changed_files)
            for asset in (*named, *(asset for call in calls for asset in call.files)):
                if asset.key not in self._staged:
                    self._staged.add(asset.key)
                    stage(asset, self.assets)
            if isinstance(item, Recipe) and isinstance(item.origin, Path):
                self._builder.stage_file(item, item.origin)

    def build(self, recipe: Recipe) -> Any:
        """A new instance from its recipe."""
        self.stage(recipe)
        return self._builder.instance(recipe)

    def prepare(self, stored: Instance) -> Prepared:
        """An instance of the folder's grid, with the payoff goals that its runs had."""
        return library.prepare(self.build(self.instance_now(stored)[1]), self.folder.goals(stored.key))


@contextmanager
def reopened(path: Path) -> Iterator[ReopenedStudy]:
    """Inside, the user's modules can be imported, and the working directory is the one that the runs had."""
    folder = Folder.open(path.absolute())
    origin = read_origin(folder.path)
    file = folder.path / "config.yaml"
    with located(file):
        experiment = stored_experiment(str(file), origin.folder, read_document(file), origin.typed)
    with scratch_folder() as assets, contextlib.chdir(origin.directory), importable(origin.folder):
        yield ReopenedStudy(folder, experiment, assets)
