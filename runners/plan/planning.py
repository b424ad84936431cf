"""From an experiment to its grid, and from the grid to the runs that are still to do."""

import random
import re
from array import array
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from frpexp.core import limits
from frpexp.core.errors import InputError, located, shown
from frpexp.runners.config.experiment import Experiment
from frpexp.runners.plan.grid import Grid, run_key
from frpexp.runners.plan.instances import InstanceEntry
from frpexp.runners.plan.methods import MethodEntry
from frpexp.runners.plan.recipes import WINDOW, Call, Recipe


class Shard(NamedTuple):
    """The runs whose key leaves the remainder `number` when divided by `total`."""

    number: int
    total: int

    @staticmethod
    def parse(text: str) -> "Shard":
        """`I/N`. N/N is 0/N, so that schedulers that count from 1 work as well."""
        match = re.fullmatch(r"(\d{1,9})/(\d{1,9})", text.strip())
        if not match or int(match[1]) > int(match[2]) or not int(match[2]):
            raise InputError(f"--shard: expected I/N with I from 0 to N, as in 3/10, got {shown(text)}")
        return Shard(int(match[1]) % int(match[2]), int(match[2]))

    def has(self, key: str) -> bool:
        return int(key, 16) % self.total == self.number


@dataclass(frozen=True)
class Plan:
    """`recipes` and `calls` lie beside the grid's instances and methods."""

    experiment: Experiment
    grid: Grid
    recipes: list[Recipe]
    calls: list[Call]


def make_plan(experiment: Experiment) -> Plan:
    """Check every entry and expand the grid. The modules beside the experiment must be importable."""
    with located(experiment.source):
        methods = [MethodEntry(label, experiment) for label in experiment.config["methods"]]
        instances = [InstanceEntry(label, experiment) for label in experiment.config["instances"]]
        size = sum(entry.size for entry in instances) * sum(entry.size for entry in methods)
        if size > limits.RUNS:
            raise InputError(f"the grid has {size:,} runs, and the limit is {limits.RUNS:,}; split it")
        plan = Plan(experiment, Grid([], []), [], [])
        for method, call in (point for entry in methods for point in entry):
            plan.grid.methods.append(method)
            plan.calls.append(call)
        bases: dict[str, str] = {}
        for instance, recipe in (point for entry in instances for point in entry):
            # Two entries may hold variants of one instance; the statistics must count it once.
            base = bases.setdefault(recipe.source, instance.base)
            plan.grid.instances.append(instance if base == instance.base else instance._replace(base=base))
            plan.recipes.append(recipe)
        _check_labels("methods", [method.label for method in plan.grid.methods])
        _check_labels("instances", [instance.label for instance in plan.grid.instances])
    return plan


class MissingRuns:
    """The runs of a plan that have no result in `statuses`, or one of a status to `retry`."""

    def __init__(
        self, plan: Plan, statuses: Mapping[str, str], retry: Collection[str] = (), shard: Shard | None = None
    ) -> None:
        grid = plan.grid
        self._columns = [(at, seed) for at, method in enumerate(grid.methods) for seed in method.seeds]
        self._positions, self._starts = array("I"), array("I", [0])
        self.instances = array("I")
        rows = {(item.key, repr(item.limits), item.published): at for at, item in enumerate(grid.instances)}
        # Entries that differ in their labels alone, or in limits that do not apply, share their runs.
        repeated = {key for key, count in Counter(row[0] for row in rows).items() if count > 1}
        seen: set[str] = set()
        for row in rows.values():
            instance = grid.instances[row]
            method_keys = [method.key_on(instance) for method in grid.methods]
            may_repeat = instance.key in repeated or len(set(method_keys)) < len(method_keys)
            for position, (at, seed) in enumerate(self._columns):
                key = run_key(instance.key, method_keys[at], seed)
                status = statuses.get(key)
                if (
                    (status is None or status in retry)
                    and (shard is None or shard.has(key))
                    and key not in seen
                ):
                    self._positions.append(position)
                    if may_repeat:
                        seen.add(key)
            if len(self._positions) > self._starts[-1]:
                self._starts.append(len(self._positions))
                self.instances.append(row)

    def __len__(self) -> int:
        return len(self._positions)

    def by_instance(self) -> Iterator[tuple[int, Counter[int]]]:
        """Each instance that has runs to do, with their number for each method."""
        for at, row in enumerate(self.instances):
            positions = self._positions[self._starts[at] : self._starts[at + 1]]
            yield row, Counter(self._columns[position][0] for position in positions)

    def shuffled(self) -> Iterator[tuple[int, int, int | None]]:
        """The instance, the method and the seed of each, so that no method has the machine at its best."""
        order = array("I", range(len(self.instances)))
        chance = random.Random()
        chance.shuffle(order)
        for start in range(0, len(order), WINDOW):
            runs = [
                (self.instances[at], *self._columns[position])
                for at in order[start : start + WINDOW]
                for position in self._positions[self._starts[at] : self._starts[at + 1]]
            ]
            chance.shuffle(runs)
            yield from runs


def _check_labels(section: str, labels: list[str]) -> None:
    seen = set()
    for label in labels:
        if label in seen:
            raise InputError(f"{section}: two would have the label {shown(label)}")
        seen.add(label)
