"""The grid of an experiment: every instance by every method by its seeds, and the key of each run."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from hashlib import blake2b
from typing import Any, NamedTuple

from frpexp.text.budgets import DEFAULT_TIME_LIMIT, Limits


class Instance(NamedTuple):
    """One instance of the grid.

    Attributes:
        base: Its label without its `set`.
        published: Its value in the entry's `best_known` table.
        limits: The limit keys that its entry sets.
        states_best: Whether it has, or once built may have, a `best_known` of its own. It is found out
            only where the experiment has a `stop_at`.
    """

    key: str
    label: str
    family: str
    base: str
    axes: dict[str, Any]
    published: float | None
    limits: dict[str, Any] | None = None
    states_best: bool = False


class MethodLimits(NamedTuple):
    """All that a method entry contributes to the limits of its runs, and so to their keys.

    Attributes:
        fixed: The key of the call, the memory limit and the threads, which no instance changes.
        shared: The limit keys that the experiment sets. An instance entry's replace them.
        own: The limit keys that the method entry sets. They replace both.
        counts_evaluations: Whether a budget of evaluations applies to the method.
    """

    fixed: tuple[str, int | None, int | None]
    shared: dict[str, Any]
    own: dict[str, Any]
    counts_evaluations: bool

    @property
    def goes_beyond_time(self) -> bool:
        """Whether anything but a time limit is set."""
        return any(key != "time_limit" for key in (*self.shared, *self.own))

    def on(self, instance: Instance | None) -> Limits:
        """The limits on an instance; or on one that has no limits of its own and no published value."""
        given = Limits(**self.shared | ((instance and instance.limits) or {}) | self.own)
        evaluations = given.evaluations if self.counts_evaluations else None
        has_best = instance is not None and (instance.published is not None or instance.states_best)
        time_limit = given.time_limit or (None if evaluations else DEFAULT_TIME_LIMIT)
        return Limits(time_limit, evaluations, given.stop_at if has_best else None)

    def key(self, instance: Instance | None) -> str:
        """The key of the method with its limits on an instance."""
        return _limited_key(*self.fixed, self.on(instance), instance and instance.published)


class Method(NamedTuple):
    """One point of a method entry. A deterministic method has the one seed None.

    `key` and `time_limit` hold on an instance that does not change the limits: see `key_on` and
    `limits_on`. `limits` is None in a folder of version 0.1, where no instance could.
    """

    key: str
    label: str
    entry: str
    axes: dict[str, Any]
    name: str
    parameters: dict[str, Any]
    seeds: Sequence[int | None]
    time_limit: float | str | None
    limits: MethodLimits | None = None

    def limits_on(self, instance: Instance) -> Limits:
        is_plain = not (self.limits and (instance.limits or self.limits.goes_beyond_time))
        return self.limits.on(instance) if self.limits and not is_plain else Limits(self.time_limit)

    def key_on(self, instance: Instance) -> str:
        is_plain = not (instance.limits or instance.states_best or instance.published is not None)
        return self.key if is_plain or not self.limits else self.limits.key(instance)


@dataclass(frozen=True)
class Grid:
    """What a result folder needs to know of its experiment to make tables from the journal."""

    instances: list[Instance]
    methods: list[Method]

    @property
    def size(self) -> int:
        return len(self.instances) * sum(len(method.seeds) for method in self.methods)

    def runs(self) -> Iterator[tuple[str, Instance, Method, int | None]]:
        """Each run with its key, in the order of the tables."""
        for instance in self.instances:
            for method in self.methods:
                method_key = method.key_on(instance)
                for seed in method.seeds:
                    yield run_key(instance.key, method_key, seed), instance, method, seed

    def to_json(self) -> str:
        return json.dumps({"instances": self.instances, "methods": self.methods}, default=list)

    @staticmethod
    def from_json(text: str) -> "Grid":
        stored = json.loads(text)
        methods = [Method(*fields) for fields in stored["methods"]]
        return Grid(
            [Instance(*fields) for fields in stored["instances"]],
            [each._replace(limits=each.limits and MethodLimits(*each.limits)) for each in methods],
        )


@lru_cache(maxsize=4096)
def _limited_key(
    call: str, memory_limit: int | None, threads: int | None, limits: Limits, published: float | None
) -> str:
    """A limit that is not set stays out, so that the keys of runs without it are those of version 0.1."""
    parts: list[Any] = [call, limits.time_limit, memory_limit]
    if limits.evaluations is not None:
        parts.append({"evaluations": limits.evaluations})
    if limits.stop_at is not None:
        # A value that the instance states itself is in the instance's key already.
        parts.append({"stop_at": limits.stop_at, "published": published})
    return digest(digest(*parts), {"threads": threads}) if threads else digest(*parts)


def run_key(instance: str, method: str, seed: int | None) -> str:
    return blake2b(f"{instance} {method} {seed}".encode(), digest_size=16).hexdigest()


def digest(*parts: Any) -> str:
    """A key for plain data, in which 1 and 1.0 are the same and so is any order of a mapping."""
    return blake2b(json.dumps(_canonical(parts)).encode(), digest_size=16).hexdigest()


def _canonical(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _canonical(value[key]) for key in sorted(value)}
    if isinstance(value, list | tuple):
        return [_canonical(item) for item in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value
