"""The entries under `instances`. No instance is built here."""

from collections.abc import Iterator
from difflib import get_close_matches
from itertools import groupby
from pathlib import Path
from typing import Any

from frpexp.core.errors import InputError, located
from frpexp.core.keys import checked_keys
from frpexp.core.parameters import Count, check_value
from frpexp.runners.config.experiment import Experiment, mentions
from frpexp.runners.library import GENERATORS, READERS, find_array, with_files_replaced
from frpexp.runners.plan.assets import ShippedFile, asset_of, content_digest
from frpexp.runners.plan.axes import as_shown, point_count, point_label, points, split_entry
from frpexp.runners.plan.calls import EntryPlugin
from frpexp.runners.plan.files import FileProblem, file_problems
from frpexp.runners.plan.grid import Instance, digest
from frpexp.runners.plan.linked_axes import LINKING_KEYS, all_axes
from frpexp.runners.plan.recipes import Call, Recipe
from frpexp.text.budgets import LIMIT_KEYS, read_limits

_OF_FILES = ("files", "reader", "format", "select", "best_known", "grid", "set")
_OF_GENERATORS = ("generator", "_target_", "count", "grid", "set")
_SET = "set."


class InstanceEntry:
    """One checked entry. Its `size` in instances is known before any is listed."""

    def __init__(self, label: str, experiment: Experiment) -> None:
        self._label, self._place = label, f"instances.{label}"
        self._experiment = experiment
        self._may_stop = mentions(experiment.config, "stop_at")
        entry = experiment.config["instances"][label]
        from_files = "files" in split_entry(entry, ("files",), self._place)[0]
        known, fixed = split_entry(entry, _OF_FILES if from_files else _OF_GENERATORS, self._place)
        plugin = None
        if not from_files:
            if not known.keys() & {"generator", "_target_"} and label not in GENERATORS.names():
                _refuse_misspelt(fixed, self._place)
            plugin = EntryPlugin(GENERATORS, experiment, "instances", label, known)
        elif known.get("reader") is not None:
            plugin = EntryPlugin(READERS, experiment, "instances", label, known)
        axes, self._links, fixed = all_axes(
            known.get("grid"), fixed, plugin.plugin if plugin else None, self._place
        )
        self._set_axes = {name: axes.pop(name) for name in list(axes) if name.startswith(_SET)}
        self._changes = self._fixed_changes(known.get("set"), fixed)
        self._entry_plugin: EntryPlugin | None = None
        self._files: list[FileProblem] = []
        self._reader: Call | None = None
        self._format: str | None = None
        if from_files:
            for name in axes:
                raise InputError(f"{self._place}.grid.{name}: an axis over files must begin with `set.`")
            reader = None
            if plugin is None:
                self._format = check_value(known.get("format"), str | None, f"{self._place}.format")
                keys = _OF_FILES + LINKING_KEYS + LIMIT_KEYS
                checked_keys(self._without_limits(fixed, None), keys, self._place)
            else:
                fixed |= {"format": known["format"]} if "format" in known else {}
                self._reader = plugin.call(plugin.check(self._without_limits(fixed, plugin), {})[0])
                reader = plugin, self._reader
            self._files = list(file_problems(label, known, experiment, reader, self._format))
            self._fixed, self._axes, self._count = fixed, axes, len(self._files)
        elif plugin is not None:
            self._entry_plugin = plugin
            self._fixed, self._axes = plugin.check(self._without_limits(fixed, plugin), axes, self._links)
            self._count = check_value(known.get("count", 1), Count, f"{self._place}.count")
        self.size = self._count * point_count(self._axes | self._set_axes, self._links)

    def __iter__(self) -> Iterator[tuple[Instance, Recipe]]:
        combinations = points(self._axes | self._set_axes, self._links)
        for _, group in groupby(combinations, lambda axes: [repr(axes[name]) for name in self._axes]):
            variants = list(group)
            point = {name: variants[0][name] for name in self._axes}
            call = self._entry_plugin.call(self._fixed | point) if self._entry_plugin else None
            base = point_label(self._label, as_shown(point))
            for variant in ({name: axes[name] for name in self._set_axes} for axes in variants):
                axes = as_shown(point) | variant
                changes = self._changes | {name.removeprefix(_SET): value for name, value in variant.items()}
                changes, keyed = self._with_files(changes)
                label = point_label(self._label, axes)
                for source, origin, number, suffix, published, states_best in self._members(call):
                    key = digest(source, keyed) if changes else source
                    # A published value is that of the problem as it was published.
                    value = None if changes else published
                    own = label + suffix
                    states_best = "best_known" in changes or (states_best and not changes)
                    unvaried = base + suffix if variant else own
                    instance = Instance(
                        key, own, self._label, unvaried, axes, value, self._limits, states_best
                    )
                    yield instance, Recipe(source, origin, number, changes, self._reader, self._format)

    def _with_files(self, changes: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
        """The changes with each file of numbers marked for shipping, and with its content for the key."""
        shipped: dict[str, ShippedFile] = {}

        def ship(reference: str, _: str) -> ShippedFile:
            folder = self._experiment.base(reference, "instances", self._label, "set")
            file, column = find_array(reference, folder)
            name, content = file.name + f"#{column}" * bool(column), digest(content_digest([file]), column)
            return shipped.setdefault(
                reference, ShippedFile(asset_of([file]), name, content, reference, True)
            )

        with located(f"{self._place}.set"):
            marked = with_files_replaced(changes, ship)
        if not shipped:
            return changes, changes
        return marked, with_files_replaced(changes, lambda reference, _: shipped[reference].content)

    def _members(self, call: Call | None) -> Iterator[tuple[str, Call | Path, int, str, float | None, bool]]:
        if call is None or self._entry_plugin is None:
            return iter(self._files)
        # No built-in generator states a best value. Whether a user's does is not known before it is called.
        may_state_best = self._may_stop and self._entry_plugin.plugin.revision is None
        return ((digest(call.key, at), call, at, f"#{at}", None, may_state_best) for at in range(self._count))

    def _without_limits(self, fixed: dict[str, Any], entry_plugin: EntryPlugin | None) -> dict[str, Any]:
        """Take the entry's limits out of its keys. A generator or a reader keeps a name that it takes."""
        ours = tuple(key for key in LIMIT_KEYS if not (entry_plugin and entry_plugin.plugin.accepts(key)))
        limits, parameters = split_entry(fixed, ours, self._place)
        self._limits = read_limits(limits, f"{self._place}.") or None
        return parameters

    def _fixed_changes(self, given: object, fixed: dict[str, Any]) -> dict[str, Any]:
        """The entry's `set`, with keys such as `set.decision.reference` taken out of `fixed`."""
        changes = dict(check_value(given or {}, dict[str, Any], f"{self._place}.set"))
        changes |= {name.removeprefix(_SET): fixed.pop(name) for name in list(fixed) if name.startswith(_SET)}
        for name in self._set_axes:
            if name.removeprefix(_SET) in changes:
                raise InputError(f"{self._place}.{name}: it has a value and is also an axis; keep one")
        return changes


def _refuse_misspelt(keys: dict[str, Any], place: str) -> None:
    """An entry that names no generator and no files has most likely misspelt one of the two."""
    for key in keys:
        if near := get_close_matches(key.lower(), ("files", "generator", "_target_"), n=1):
            raise InputError(f"{place}.{key}: unknown key; did you mean '{near[0]}'?")
