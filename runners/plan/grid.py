"""The grid of an experiment: every instance by every method by its seeds, and the key of each run."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from hashlib import blake2b
from typing import Any, NamedTuple


class Instance(NamedTuple):
    """`base` labels the instance without its `set`, and `published` is from a `best_known` table."""

    key: str
    label: str
    family: str
    base: str
    axes: dict[str, Any]
    published: float | None


class Method(NamedTuple):
    """One point of a method entry. Its key covers the limits; a deterministic one has the seed None."""

    key: str
    label: str
    entry: str
    axes: dict[str, Any]
    name: str
    parameters: dict[str, Any]
    seeds: Sequence[int | None]
    time_limit: float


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
                for seed in method.seeds:
                    yield run_key(instance.key, method.key, seed), instance, method, seed

    def to_json(self) -> str:
        return json.dumps({"instances": self.instances, "methods": self.methods}, default=list)

    @staticmethod
    def from_json(text: str) -> "Grid":
        stored = json.loads(text)
        return Grid(
            [Instance(*fields) for fields in stored["instances"]],
            [Method(*fields) for fields in stored["methods"]],
        )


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
