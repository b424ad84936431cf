"""The method entry that is tuned: its defaults, the check of its space, and its call at any setting."""

import dataclasses
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from scipy.stats import qmc

from frpexp.core.errors import InputError, located
from frpexp.core.keys import normal_key
from frpexp.core.parameters import REQUIRED
from frpexp.core.plugins import Plugin
from frpexp.runners.config.experiment import Experiment
from frpexp.runners.library import METHODS
from frpexp.runners.plan.assets import shipped_files
from frpexp.runners.plan.axes import split_entry, value_text
from frpexp.runners.plan.calls import EntryPlugin
from frpexp.runners.plan.grid import Method, digest
from frpexp.runners.plan.methods import MethodEntry
from frpexp.runners.plan.recipes import Call
from frpexp.runners.plan.space import Choice, Setting, Space
from frpexp.runners.store.search import setting_text
from frpexp.text.budgets import LIMIT_KEYS

_TRIAL_SETTINGS = 64
"""Settings that are checked as a whole before any run, since a solver's options depend on the solver."""


class TunedMethod:
    """Making one checks the space against the method's annotations.

    Attributes:
        space: The space, with its names spelt as the method declares them.
        defaults: The values of its parameters in the entry, or else in the method's signature. A solver's
            option may have none.
        invented: The parameters that need a value and have none. Their default is the middle of their range.
        experiment: The experiment, in whose entry those middles stand.
    """

    def __init__(self, experiment: Experiment, label: str, space: Space) -> None:
        self.label, place = label, f"methods.{label}"
        self._named, keys = split_entry(experiment.config["methods"][label], ("method", "_target_"), place)
        entry_plugin = EntryPlugin(METHODS, experiment, "methods", label, self._named)
        plugin = entry_plugin.plugin
        self.space = space = _respelt(space, plugin)
        _refuse_limits(space, plugin)
        self._keys, given = _without_tuned(keys, space, plugin)
        own = {name: plugin.parameters[name].default for name in space.domains if name in plugin.parameters}
        needed = [name for name in own if own[name] is REQUIRED]
        needed += entry_plugin.placeholders(self._keys | space.domains)
        self.invented = [name for name in needed if name in space.domains and name not in given]
        self._given = given | {name: space.domains[name].at(0.5) for name in self.invented}
        plain = {name: value for name, value in own.items() if isinstance(value, str | int | float | None)}
        self.defaults = space.active(plain | self._given)
        self.experiment = with_entry(experiment, label, self.entry({}))
        if len(list(MethodEntry(label, self.experiment))) > 1:
            raise InputError(f"{place}: the entry that is tuned cannot have axes; put them in tune.space")
        with _blaming_the_space(label):
            self._entry, self._checked = self._checked_entry(plugin)
        self._stream = self.at({})[1].stream
        for shares in qmc.Halton(len(space.domains), rng=0).random(_TRIAL_SETTINGS):
            with located(f"tune.space: at {setting_text(setting := space.at(shares))}"):
                self.at(setting)

    @property
    def calls_with_files(self) -> list[Call]:
        """Calls that between them name every file that some setting may need."""
        return [self.at({name: value})[1] for name, value in self._choices_with_files]

    def entry(self, setting: Setting) -> dict[str, Any]:
        """The entry of an experiment file that gives the method this setting, under any label."""
        return (self._named or {"method": self.label}) | self._keys | self._given | setting

    def at(self, setting: Setting) -> tuple[Method, Call]:
        """The method at a setting, as `entry` of that setting would give it."""
        values = self._given | setting
        method, call = self._entry.at(
            {name: self._checked.get((name, value_text(value)), value) for name, value in values.items()}
        )
        return method._replace(label=self.label, axes={}), call

    def in_race(self, setting: Setting) -> tuple[Method, Call]:
        """As `at`, but on the random streams of the defaults.

        Ordinary runs draw other numbers for each setting. Common random numbers take that noise out of the
        paired differences. The stream is then no longer implied by the parameters, so it enters the key.
        """
        method, call = self.at(setting)
        if call.stream == self._stream or method.limits is None:
            return method, call
        call = call._replace(key=digest(call.key, self._stream), stream=self._stream)
        limits = method.limits._replace(fixed=(call.key, *method.limits.fixed[1:]))
        return method._replace(key=limits.key(None), limits=limits), call

    def _checked_entry(self, plugin: Plugin) -> tuple[MethodEntry, dict[tuple[str, str], Any]]:
        """The entry with the space's examples as its grid, which checks each; and their checked values."""
        grid = {}
        for name, domain in self.space.domains.items():
            if not plugin.dotted(name):
                values = [*([self._given[name]] if name in self._given else []), *domain.examples]
                grid[name] = {value_text(value): value for value in values}
        keys = self._named | self._keys | {"grid": {name: list(each.values()) for name, each in grid.items()}}
        entry = MethodEntry(self.label, with_entry(self.experiment, self.label, keys))
        checked = {
            (name, text): value
            for name in grid
            for text, value in zip(grid[name], entry.axes[name], strict=True)
        }
        self._choices_with_files = [
            (name, value)
            for name, domain in self.space.domains.items()
            for value in (domain.values if isinstance(domain, Choice) and name in grid else ())
            if any(shipped_files([checked.get((name, value_text(value)))]))
        ]
        return entry, checked


def with_entry(experiment: Experiment, label: str, entry: Mapping[str, Any]) -> Experiment:
    """The experiment with a method entry replaced or added."""
    methods = experiment.config["methods"] | {label: dict(entry)}
    return dataclasses.replace(experiment, config=experiment.config | {"methods": methods})


@contextmanager
def _blaming_the_space(label: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        text = (
            str(error)
            .replace(f"methods.{label}.grid.", "tune.space.")
            .replace(f"methods.{label}.", "tune.space.")
        )
        if "expected a whole number" in text:
            text += "; whole numbers are written int(interval(LOW, HIGH))"
        raise InputError(text) from None


def _respelt(space: Space, plugin: Plugin) -> Space:
    declared = {normal_key(name): name for name in plugin.parameters}
    names = {name: declared.get(normal_key(name), name) for name in space.domains}
    if len(set(names.values())) < len(names):
        raise InputError("tune.space: a parameter is given twice, in two spellings")
    return Space(
        {names[name]: domain for name, domain in space.domains.items()},
        {
            names[name]: {names[parent]: allowed for parent, allowed in parents.items()}
            for name, parents in space.conditions.items()
        },
    )


def _refuse_limits(space: Space, plugin: Plugin) -> None:
    for name in space.domains:
        key = normal_key(name)
        if key == "time_limit" or (key in (*LIMIT_KEYS, "threads") and not plugin.accepts(key)):
            raise InputError(f"tune.space.{name}: a limit cannot be tuned, since all settings must share it")


def _without_tuned(keys: dict[str, Any], space: Space, plugin: Plugin) -> tuple[dict[str, Any], Setting]:
    """An entry's keys without the parameters of the space, and the values that it gave those."""
    rest, given = dict(keys), {}
    for name in space.domains:
        for key in [key for key in rest if normal_key(key) == normal_key(name)]:
            given[name] = rest.pop(key)
        if (
            (path := plugin.dotted(name))
            and isinstance(inner := rest.get(path[0]), dict)
            and path[1] in inner
        ):
            given[name] = inner[path[1]]
            rest[path[0]] = {key: value for key, value in inner.items() if key != path[1]}
    return rest, given
