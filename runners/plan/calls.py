"""A method or generator of an entry: its checked parameters, the files that they name, and its key."""

import os
import re
import shutil
import sys
import sysconfig
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, get_args

from frpexp.core.errors import InputError, located, shown
from frpexp.core.keys import normal_key
from frpexp.core.plugins import Registry
from frpexp.runners.config.experiment import Experiment
from frpexp.runners.library import COMMAND_PLACEHOLDERS, referenced_files
from frpexp.runners.plan.assets import Asset, ShippedFile, asset_of, content_digest, shipped_files
from frpexp.runners.plan.axes import Axes, Links, as_shown, value_text
from frpexp.runners.plan.fingerprint import WHOLE, ReachableCode
from frpexp.runners.plan.grid import digest
from frpexp.runners.plan.modules import root_of
from frpexp.runners.plan.recipes import Call

_PLACEHOLDER = re.compile(r"\{(\w+)\}")


class EntryPlugin:
    """The plug-in of the entry `label`. `known` has the entry's `method`, `generator` or `_target_`."""

    def __init__(
        self, registry: Registry, experiment: Experiment, section: str, label: str, known: Mapping[str, Any]
    ) -> None:
        self._experiment, self._entry, self._place = experiment, (section, label), f"{section}.{label}"
        names = [known[key] for key in (registry.kind, "_target_") if known.get(key) is not None]
        if len(names) > 1:
            raise InputError(f"{self._place}: give `{registry.kind}` or `_target_`, not both")
        self._target = names[0] if names else label
        if not isinstance(self._target, str):
            raise InputError(f"{self._place}: expected the name of a {registry.kind}, got {shown(names[0])}")
        with located(self._place):
            self.plugin = registry.find(self._target)
        self._modules: Asset | None = None
        self._class_keys: dict[type, str] = {}
        self._code = self.plugin.revision or self._fingerprint()
        self._defaults = {name: _json(item.default) for name, item in self.plugin.parameters.items()}

    def check(
        self, fixed: dict[str, Any], axes: Axes, links: Links | None = None
    ) -> tuple[dict[str, Any], Axes]:
        """The fixed parameters and the axes as they are declared. Each value is checked once."""
        links = links or {}
        for name in set(map(normal_key, fixed)) & set(map(normal_key, axes)):
            raise InputError(
                f"{self._place}.{name}: it has a value and is also an axis of `{links.get(name, 'grid')}`;"
                " keep one"
            )
        first = fixed | {name: values[0] for name, values in axes.items()}
        checked = self._checked(first, self._place)
        declared = {normal_key(name): name for name in checked}
        checked_axes: Axes = {}
        for name, values in axes.items():
            if (path := self.plugin.dotted(name)) is not None:
                # `call` puts the value into its mapping, and checks the whole.
                checked[path[0]] = self.plugin.nested(fixed, self._place).get(path[0]) or {}
                checked_axes[".".join(path)] = values
                continue
            proper = name if name in checked else declared[normal_key(name)]
            link = links.get(normal_key(name))
            together = [other for other in axes if link and links.get(normal_key(other)) == link] or [name]
            rows = ({other: axes[other][at] for other in together} for at in range(len(values)))
            each = [self._checked(first | row, f"{self._place}.{link or 'grid'}") for row in rows]
            checked_axes[proper] = [self._with_files(proper, given[proper]) for given in each]
        rest = {name: self._with_files(name, checked[name]) for name in checked if name not in checked_axes}
        return rest, checked_axes

    def call(self, parameters: dict[str, Any]) -> Call:
        """The call with these checked parameters. Spelling out a default does not change its key."""
        parameters = self._checked_together(self._with_placeholders_filled(parameters))
        plain = {name: _json(value) for name, value in parameters.items()}
        defaults = self._defaults
        own = {
            name: value for name, value in plain.items() if name not in defaults or value != defaults[name]
        }
        stream = digest(self.plugin.name, own)
        code = digest(self._code, [self._executable(parameters)] if self.plugin.name == "command" else [])
        assets = tuple(dict.fromkeys(item.asset for item in shipped_files(parameters.values())))
        return Call(
            digest(stream, code),
            stream,
            self._target,
            parameters,
            self._modules,
            assets,
            counts_evaluations=self.plugin.counts_evaluations,
        )

    def placeholders(self, parameters: Mapping[str, Any]) -> list[str]:
        """The keys of a `command` that stand in its `argv` as {key}, and so are its own parameters."""
        words = parameters.get("argv") if self.plugin.name == "command" else None
        texts = [word for word in words if isinstance(word, str)] if isinstance(words, list) else []
        named = {name for text in texts for name in _PLACEHOLDER.findall(text)} - set(COMMAND_PLACEHOLDERS)
        return [name for name in parameters if name in named and name not in self.plugin.parameters]

    def _checked(self, given: dict[str, Any], place: str) -> dict[str, Any]:
        own = {name: given[name] for name in self.placeholders(given)}
        return self.plugin.check({name: given[name] for name in given if name not in own}, place) | own

    def _with_placeholders_filled(self, parameters: dict[str, Any]) -> dict[str, Any]:
        if not (own := {f"{{{name}}}": parameters[name] for name in self.placeholders(parameters)}):
            return parameters

        def filled(word: Any) -> Any:
            if isinstance(own.get(word), ShippedFile):
                return own[word]
            texts = {name: value_text(value) for name, value in as_shown(own).items()}
            is_text = isinstance(word, str)
            return _PLACEHOLDER.sub(lambda found: texts.get(found[0], found[0]), word) if is_text else word

        rest = {name: value for name, value in parameters.items() if f"{{{name}}}" not in own}
        return rest | {"argv": [filled(word) for word in parameters["argv"]]}

    def _checked_together(self, parameters: dict[str, Any]) -> dict[str, Any]:
        """The parameters with dotted keys in place. Whether an option is right may depend on the solver."""
        mappings = {path[0] for key in parameters if (path := self.plugin.dotted(key))}
        if not (mappings or self.plugin.hook("check_parameters")):
            return parameters
        checked = self.plugin.check(as_shown(parameters), self._place)
        plain = {key: value for key, value in parameters.items() if not self.plugin.dotted(key)}
        return plain | {name: checked[name] for name in mappings}

    def class_key(self, instance: Any) -> str | None:
        """The key of the code of an instance's class, which a reader may reach without naming it."""
        kind = type(instance)
        root = self._modules.origin if self._modules else None
        if root is None or root_of(kind.__module__) != root or kind.__module__.startswith("frpexp."):
            return None
        if kind not in self._class_keys:
            outermost = kind.__qualname__.partition(".")[0]
            self._class_keys[kind] = ReachableCode(root, kind.__module__, outermost).fingerprint()
        return self._class_keys[kind]

    def _fingerprint(self) -> str:
        """The key of a user's code. Unless it is an installed package, it is also marked for shipping."""
        module, _, name = self._target.rpartition(":" if ":" in self._target else ".")
        if module not in sys.modules:
            module, name = self.plugin.function.__module__, getattr(self.plugin.function, "__name__", WHOLE)
        if (root := root_of(module)) is None:
            raise InputError(f"{self._place}: '{self._target}' has no source file that workers could import")
        beside = root == self._experiment.folder
        package = None if beside else module.partition(".")[0]
        reachable = ReachableCode(root, module, name, package)
        installed = (sysconfig.get_path(name) for name in ("purelib", "platlib", "stdlib"))
        if root.name != "site-packages" and str(root) not in installed:
            self._modules = asset_of(
                [*reachable.files.values(), *_sources(root, reachable.files, beside)], root
            )
        return reachable.fingerprint()

    def _with_files(self, name: str, value: Any) -> Any:
        declared = self.plugin.parameters.get(name)
        if isinstance(value, list | tuple):
            return type(value)(self._with_files(name, item) for item in value)
        if not isinstance(value, str | Path):
            return value
        if declared and _takes_path(declared.kind):
            with located(f"{self._place}.{name}"):
                return _data_file(self._experiment.path(value, *self._entry, name), str(value))
        if self.plugin.name == "command" and value:
            with suppress(OSError, RuntimeError, ValueError):
                path = self._experiment.path(value, *self._entry, name)
                if path.is_file():
                    installed = _installed_program(path, self._experiment.folder)
                    return os.path.abspath(path) if installed else _script(path, str(value))
        return value

    def _executable(self, parameters: Mapping[str, Any]) -> str | None:
        """The key of the program that a `command` finds on its node, rather than one that is shipped."""
        words = parameters["argv"]
        found = shutil.which(words[0]) if words and isinstance(words[0], str) else None
        return content_digest([Path(found)]) if found else None


def _json(value: Any) -> Any:
    if isinstance(value, ShippedFile):
        return value.content
    if isinstance(value, list | tuple):
        return [_json(item) for item in value]
    return value if isinstance(value, str | int | float | dict | None) else repr(value)


def _takes_path(kind: Any) -> bool:
    return kind is Path or any(map(_takes_path, get_args(kind)))


def _data_file(path: Path, written: str) -> ShippedFile:
    if not path.is_file():
        raise InputError(f"{path}: no such file")
    files = [path]
    # It need not be a problem file; if it is a faulty one, its reader will say so.
    with suppress(InputError):
        files += referenced_files(path)
    asset = asset_of(files)
    return ShippedFile(
        asset, os.path.relpath(path, asset.origin), content_digest(files), written, as_text=False
    )


def _script(path: Path, written: str) -> ShippedFile:
    imported = ReachableCode(path.parent, path.stem, WHOLE).files.values() if path.suffix == ".py" else ()
    files = list(dict.fromkeys([path, *sorted(imported)]))
    return ShippedFile(asset_of(files), path.name, content_digest(files), written, as_text=True)


def _installed_program(path: Path, folder: Path) -> bool:
    """An interpreter or a solver in a `bin` elsewhere needs its libraries, so a copy would not run."""
    elsewhere = not Path(os.path.abspath(path)).is_relative_to(folder)
    in_environment = (path.parent.parent / "pyvenv.cfg").exists()
    return os.access(path, os.X_OK) and (in_environment or (elsewhere and path.parent.name == "bin"))


def _sources(root: Path, modules: Iterable[str], beside: bool) -> list[Path]:
    """The modules that may be imported in ways that the syntax does not show."""
    packages = {root / module.partition(".")[0] for module in modules}
    files = [file for package in packages if package.is_dir() for file in package.rglob("*.py")]
    return [file for file in (*files, *(root.glob("*.py") if beside else ())) if file.is_file()]
