"""The user's modules and input files of a study, and a config that names them where an archive has them."""

import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from frpexp.core.errors import InputError
from frpexp.core.keys import normal_key
from frpexp.runners import library
from frpexp.runners.plan.assets import shipped_files
from frpexp.runners.plan.grid import Grid
from frpexp.runners.plan.recipes import Call
from frpexp.runners.review.reopening import ReopenedStudy

_OPERATIONAL = ("workers", "output", "tracking_uri", "ray_address", "cluster", "vars", "size", "sizes")
"""Keys that say where a study ran. `vars` has been resolved into the others."""

_EXTERNAL = "external"
"""The folder for inputs that do not lie under the experiment's own."""


class Inputs:
    """Collects what a study reads.

    Attributes:
        files: Each original, by its path relative to the experiment file of the archive.
        renamed: The new spelling of each path that the config had in another.
        config: The resolved config, with the new spellings and without the operational keys.
    """

    def __init__(self, study: ReopenedStudy, grid: Grid, extra: Iterable[Path]) -> None:
        self._experiment = experiment = study.experiment
        self._home = Path(os.path.abspath(experiment.folder))
        self._outside: dict[Path, str] = {}
        self.files: dict[str, Path] = {}
        self.renamed: dict[str, str] = {}
        calls: dict[tuple[str, str], dict[str, Call]] = {}
        listed: dict[str, dict[Path, bool]] = {}
        for instance in grid.instances:
            recipe = study.instance_now(instance)[1]
            calls.setdefault(("instances", instance.family), {}).update(
                (each.key, each) for each in recipe.calls
            )
            if isinstance(recipe.origin, Path):
                listed.setdefault(instance.family, {})[recipe.origin] = recipe.reader is None
        for method, call in study.methods:
            calls.setdefault(("methods", method.entry), {})[call.key] = call
        for call in {call.target: call for entry in calls.values() for call in entry.values()}.values():
            self._add_modules(call)
        self.config = {
            key: value
            for key, value in experiment.config.items()
            if key not in _OPERATIONAL and value is not None
        }
        for section in ("instances", "methods"):
            self.config[section] = {
                label: self._entry(
                    section, label, entry or {}, calls.get((section, label), {}).values(), listed
                )
                for label, entry in experiment.config[section].items()
            }
        for key in self.config.keys() & {"published", "report"}:
            self.config[key] = self._with_tables(self.config[key])
        for path in extra:
            self._add(
                [file for file in sorted(path.rglob("*")) if file.is_file()] if path.is_dir() else [path]
            )

    def _entry(
        self,
        section: str,
        label: str,
        entry: Mapping[str, Any],
        calls: Iterable[Call],
        listed: Mapping[str, Mapping[Path, bool]],
    ) -> dict[str, Any]:
        names = {}
        for shipped in (file for call in calls for file in shipped_files(call.parameters.values())):
            origin = shipped.asset.origin
            if shipped.written not in names:
                names[shipped.written] = self._add(
                    [origin / shipped.name, *(origin / name for name in shipped.asset.names)]
                )[0]
        self.renamed |= {old: new for old, new in names.items() if old != new}
        files = listed.get(label, {}) if section == "instances" else {}
        rewritten: dict[str, Any] = {}
        for key, value in entry.items():
            if files and normal_key(key) == "files":
                # Each by name: a glob could match other files in the archive than it did here.
                beside = [
                    each
                    for file, is_ours in files.items()
                    if is_ours
                    for each in library.referenced_files(file)
                ]
                rewritten[key] = self._add([*files, *beside])[: len(files)]
            elif files and normal_key(key) == "best_known" and value:
                rewritten[key] = self._add([self._experiment.path(value, section, label, "best_known")])[0]
            else:
                rewritten[key] = self._with_files(value, names)
        return rewritten

    def _with_tables(self, value: Any) -> Any:
        """The value of `published` or `report`, with each table's path spelt as in the archive."""
        tables = {Path(os.path.abspath(table.file)) for table in self._experiment.report.published}
        if isinstance(value, dict):
            return {key: self._with_tables(item) for key, item in value.items()}
        if isinstance(value, list):
            return [self._with_tables(item) for item in value]
        for start in (self._home, Path.cwd()) if isinstance(value, str) else ():
            if (path := Path(os.path.abspath(start / os.path.expanduser(value)))) in tables:
                return self._add([path])[0]
        return value

    def _with_files(self, value: Any, names: Mapping[str, str]) -> Any:
        """A value of the config, with each text that names an input file spelt as in the archive."""
        if isinstance(value, dict):
            return {key: self._with_files(item, names) for key, item in value.items()}
        if isinstance(value, list):
            return [self._with_files(item, names) for item in value]
        if not isinstance(value, str) or value in names:
            return names.get(value, value) if isinstance(value, str) else value
        if not os.path.isfile(path := self._home / os.path.expanduser(value)):
            return value
        if os.access(path, os.X_OK) and path.parent.name == "bin":
            # An installed program. Whoever repeats the study has their own on the PATH.
            self.renamed[value] = path.name
        elif (name := self._add([path])[0]) != Path(value).as_posix():
            # Plain text that the user's code opens by itself.
            self.renamed[value] = name
        return self.renamed.get(value, value)

    def _add(self, paths: list[Path]) -> list[str]:
        """The names of files that must keep their places relative to one another."""
        files = [Path(os.path.abspath(path)) for path in paths]
        root, prefix = self._home, ""
        if not all(file.is_relative_to(root) for file in files):
            root = Path(os.path.commonpath([file.parent for file in files]))
            prefix = self._outside.setdefault(root, f"{_EXTERNAL}/{len(self._outside) + 1}/")
        return [self._place(prefix + file.relative_to(root).as_posix(), file) for file in files]

    def _place(self, name: str, file: Path) -> str:
        if not file.is_file():
            raise InputError(f"{file}: no such file")
        if self.files.setdefault(name, file) != file:
            raise InputError(f"{file} and {self.files[name]} would both be {name} in the archive; rename one")
        return name

    def _add_modules(self, call: Call) -> None:
        """The call's module, and each neighbour that an added module names. Unrelated scripts stay out."""
        if call.modules is None:
            return
        waiting: dict[str, list[str]] = {}
        for name in call.modules.names:
            waiting.setdefault(Path(name).parts[0].partition(".")[0], []).append(name)
        named = set(re.findall(r"\w+", call.target)) & waiting.keys() or set(waiting)
        while named:
            for name in waiting.pop(named.pop()):
                file = call.modules.origin / name
                self._place(Path(name).as_posix(), file)
                named |= set(re.findall(r"\w+", file.read_text("utf-8", "replace"))) & waiting.keys()
