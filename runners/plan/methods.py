"""The entries under `methods`."""

from collections.abc import Iterator

from frpexp.core.errors import InputError
from frpexp.core.keys import normal_key
from frpexp.core.parameters import Count, check_value
from frpexp.core.redaction import without_secrets
from frpexp.methods import METHODS
from frpexp.runners.config.experiment import Experiment
from frpexp.runners.plan.axes import as_shown, point_count, point_label, points, read_axes, split_entry
from frpexp.runners.plan.calls import EntryPlugin
from frpexp.runners.plan.grid import Method, digest
from frpexp.runners.plan.recipes import Call
from frpexp.text.units import seconds


class MethodEntry:
    """One checked entry. Its `size` in runs an instance is known before any point is made."""

    def __init__(self, label: str, experiment: Experiment) -> None:
        self._label, self._experiment = label, experiment
        place = f"methods.{label}"
        ours = ("method", "_target_", "grid", "time_limit")
        known, fixed = split_entry(experiment.config["methods"][label], ours, place)
        self._entry_plugin = EntryPlugin(METHODS, experiment, "methods", label, known)
        axes = read_axes(known.get("grid"), f"{place}.grid")
        limits = [axes.pop(name) for name in list(axes) if normal_key(name) == "time_limit"]
        if limits and "time_limit" in known:
            raise InputError(f"{place}.time_limit: it has a value and is also an axis of `grid`; keep one")
        # A method that takes a parameter `threads` keeps it; for any other, the name is ours.
        ours_too = () if self._entry_plugin.plugin.accepts("threads") else ("threads",)
        own, fixed = split_entry(fixed, ours_too, place)
        counts = [axes.pop(name) for name in list(axes) if normal_key(name) in ours_too]
        if counts and own:
            raise InputError(f"{place}.threads: it has a value and is also an axis of `grid`; keep one")
        self._threads = check_value(own.get("threads", experiment.threads), Count | None, f"{place}.threads")
        self._fixed, self._axes = self._entry_plugin.check(fixed, axes)
        self._sweeps_threads = bool(counts)
        if counts:
            self._axes["threads"] = check_value(counts[0], list[Count], f"{place}.grid.threads")
        if limits:
            self._axes["time_limit"] = [seconds(value, f"{place}.grid.time_limit") for value in limits[0]]
        own_limit = known.get("time_limit")
        self._limit = (
            experiment.time_limit if own_limit is None else seconds(own_limit, f"{place}.time_limit")
        )
        self._seeds = experiment.seeds if self._entry_plugin.plugin.randomised else [None]
        self.size = point_count(self._axes) * len(self._seeds)

    def __iter__(self) -> Iterator[tuple[Method, Call]]:
        for point in points(self._axes):
            parameters = self._fixed | point
            limit = parameters.pop("time_limit", self._limit)
            threads = parameters.pop("threads") if self._sweeps_threads else self._threads
            call = self._entry_plugin.call(parameters)._replace(threads=threads)
            key = digest(call.key, limit, self._experiment.memory_limit)
            key = digest(key, {"threads": threads}) if threads else key
            axes = as_shown(point)
            label, name = point_label(self._label, axes), self._entry_plugin.plugin.name
            yield (
                Method(
                    key,
                    label,
                    self._label,
                    axes,
                    name,
                    without_secrets(as_shown(parameters)),
                    self._seeds,
                    limit,
                ),
                call,
            )
