"""The entries under `methods`."""

from collections.abc import Iterator, Mapping
from typing import Any

from frpexp.core.errors import InputError
from frpexp.core.keys import normal_key
from frpexp.core.parameters import Count, check_value
from frpexp.core.redaction import without_secrets
from frpexp.runners.config.experiment import Experiment
from frpexp.runners.library import METHODS
from frpexp.runners.plan.axes import as_shown, point_count, point_label, points, split_entry
from frpexp.runners.plan.calls import EntryPlugin
from frpexp.runners.plan.grid import Method, MethodLimits
from frpexp.runners.plan.linked_axes import all_axes
from frpexp.runners.plan.recipes import Call
from frpexp.text.budgets import read_limit

_NEWER_KEYS = ("evaluations", "stop_at", "threads")


class MethodEntry:
    """One checked entry. Its `size` in runs an instance is known before any point is made."""

    def __init__(self, label: str, experiment: Experiment) -> None:
        self._label, self._experiment = label, experiment
        place = f"methods.{label}"
        ours = ("method", "_target_", "grid", "time_limit")
        known, fixed = split_entry(experiment.config["methods"][label], ours, place)
        self._entry_plugin = EntryPlugin(METHODS, experiment, "methods", label, known)
        plugin = self._entry_plugin.plugin
        # A method that has a parameter of such a name, as `memetic` has `evaluations`, keeps it.
        self._limit_keys = ("time_limit", *(key for key in _NEWER_KEYS if not plugin.accepts(key)))
        limits, fixed = split_entry(fixed, self._limit_keys, place)
        limits |= known
        axes, self._links, fixed = all_axes(known.get("grid"), fixed, plugin, place)
        limit_axes = {
            normal_key(name): axes.pop(name) for name in list(axes) if normal_key(name) in self._limit_keys
        }
        self._fixed, self._axes = self._entry_plugin.check(fixed, axes, self._links)
        self._limits = {
            key: _read(key, limits[key], f"{place}.{key}") for key in self._limit_keys if key in limits
        }
        for key, values in limit_axes.items():
            if key in limits:
                raise InputError(f"{place}.{key}: it has a value and is also an axis of `grid`; keep one")
            self._axes[key] = [_read(key, value, f"{place}.grid.{key}") for value in values]
        if not plugin.counts_evaluations and (self._limits.get("evaluations") or "evaluations" in limit_axes):
            raise InputError(
                f"{place}.evaluations: {plugin.name} counts no evaluations; give it a time_limit"
            )
        self._seeds = experiment.seeds if plugin.randomised else [None]
        self.size = point_count(self._axes, self._links) * len(self._seeds)

    @property
    def axes(self) -> Mapping[str, list[Any]]:
        """The checked values of each axis."""
        return self._axes

    def __iter__(self) -> Iterator[tuple[Method, Call]]:
        return map(self.at, points(self._axes, self._links))

    def at(self, point: Mapping[str, Any]) -> tuple[Method, Call]:
        """The method at one point, which gives each axis a checked value."""
        experiment, plugin = self._experiment, self._entry_plugin.plugin
        parameters = self._fixed | dict(point)
        own = self._limits | {key: parameters.pop(key) for key in self._limit_keys if key in parameters}
        threads = own.pop("threads", experiment.threads)
        call = self._entry_plugin.call(parameters)._replace(threads=threads)
        fixed = call.key, experiment.memory_limit, threads
        own = {key: value for key, value in own.items() if value is not None}
        limits = MethodLimits(fixed, experiment.limits, own, plugin.counts_evaluations)
        axes = as_shown(point)
        method = Method(
            key=limits.key(None),
            label=point_label(self._label, axes),
            entry=self._label,
            axes=axes,
            name=plugin.name,
            parameters=without_secrets(as_shown(call.parameters)),
            seeds=self._seeds,
            time_limit=limits.on(None).time_limit,
            limits=limits,
        )
        return method, call


def _read(key: str, value: Any, place: str) -> Any:
    if value is None:
        return None
    return check_value(value, Count, place) if key == "threads" else read_limit(key, value, place)
