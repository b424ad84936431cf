"""The three methods that are tuned. Each has 20 training instances and 20 others for the test."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

import frpexp
from frpexp.core.execution import execute
from frpexp.core.plugins import Plugin
from frpexp.methods import METHODS
from frpexp.runners.plan.modules import importable
from frpexp.runners.plan.space import Setting, Space, read_space

TRAINING = 20
TEST = range(TRAINING, 2 * TRAINING)
_REFERENCE_SEEDS = (10**6, 10**6 + 1)
_TEST_SEEDS = 10
"""For each test instance. Each repetition has its own, or all would share the luck of the same few."""


@dataclass(frozen=True)
class Task:
    """`cost` is that of a setting on an instance with a seed: a deviation from a fixed value."""

    name: str
    space: Space
    defaults: Setting
    cost: Callable[[Setting, int, int], float]
    truth: Callable[[Setting], float] | None = None

    def test(self, setting: Setting, repetition: int) -> float:
        """The mean cost on the test instances, without noise if that is known."""
        if self.truth:
            return self.truth(setting)
        first = 2 * 10**6 + repetition * _TEST_SEEDS
        return float(np.mean([self.cost(setting, at, first + k) for at in TEST for k in range(_TEST_SEEDS)]))


def made_up() -> Task:
    """Five parameters with a known best setting, whose cost is 0. Each instance shifts it a little."""
    given = {
        "rate": "tag(log, interval(0.0001, 1))",
        "size": "int(interval(1, 100))",
        "mix": "interval(0, 1)",
        "rule": "choice(a, b, c)",
        "depth": "interval(0, 10)",
    }

    def mean_cost(setting: Setting, shift: np.ndarray) -> float:
        z = [
            np.log10(setting["rate"] / 0.003) / 4,
            (setting["size"] - 70) / 100,
            setting["mix"] - 0.3,
        ] - shift
        rule = {"a": 0.015, "b": 0.1 * ((setting.get("depth", 0) - 7) / 10) ** 2, "c": 0.04}[setting["rule"]]
        return float(0.1 * np.log1p(4 * (z[0] - 0.5 * z[1]) ** 2 + 2 * z[1] ** 2) + 0.05 * abs(z[2]) + rule)

    def cost(setting: Setting, instance: int, seed: int) -> float:
        own = np.random.default_rng(instance)
        noise = np.random.default_rng([instance, seed, *repr(setting).encode()]).normal(0, 0.01)
        return mean_cost(setting, own.normal(0, 0.05, 3)) + own.uniform(0, 0.2) + noise

    space = read_space(given, {"depth": {"rule": "b"}}, "made-up")
    defaults = {"rate": 0.1, "size": 30, "mix": 0.5, "rule": "a"}
    return Task("made-up", space, defaults, cost, lambda setting: mean_cost(setting, np.zeros(3)))


def genetic() -> Task:
    """`ga` on integer knapsacks of 30 variables, with 1,000 evaluations."""
    given = {
        "population": "int(interval(4, 200))",
        "mutation": "tag(log, interval(0.001, 0.5))",
        "crossover": "interval(0, 1)",
        "guidance": "choice(true, false)",
        "trust": "interval(0, 1)",
    }
    space, plugin = read_space(given, {"trust": {"guidance": True}}, "ga"), METHODS.find("ga")

    @cache
    def program(at: int) -> frpexp.Program:
        return frpexp.prepare(frpexp.generate("integer_knapsack", at, n=30, m=5))

    def objective(setting: Setting, at: int, stream: int) -> float:
        result = execute(program(at), plugin, setting, time_limit=None, evaluations=1000, seed=stream)
        return result.objective * (1 if program(at).sense == "min" else -1)

    return _real("ga", space, plugin, objective)


def salesman() -> Task:
    """The example's simulated annealing on 12 random cities, with 200 evaluations."""
    with importable(Path(__file__).parents[2] / "examples" / "tsp"):
        import tsp
    given = {"temperature": "tag(log, interval(0.001, 10))", "cooling": "interval(0.9, 1)"}

    def objective(setting: Setting, at: int, stream: int) -> float:
        tour = tsp.random_cities(np.random.default_rng(at), n=12)
        tsp.anneal(tour, run := _TourRun(tour.distances.tolist(), stream, 200), **setting)
        return run.shortest

    return _real("tsp", read_space(given, None, "tsp"), METHODS.find(tsp.anneal), objective)


class _TourRun:
    """What `anneal` uses of a Run. It gives the same tours without the checks, and so faster."""

    def __init__(self, distances: list[list[float]], seed: int, evaluations: int) -> None:
        self._distances, self._left = distances, evaluations
        self.rng, self.shortest, self.done = np.random.default_rng(seed), np.inf, False

    def evaluate(self, order: np.ndarray) -> float:
        cities = order.tolist()
        length = sum(self._distances[a][b] for a, b in zip(cities, cities[1:] + cities[:1], strict=True))
        self.shortest, self._left = min(self.shortest, length), self._left - 1
        self.done = not self._left
        return length


def _real(name: str, space: Space, plugin: Plugin, objective: Callable[[Setting, int, int], float]) -> Task:
    """A task whose cost is the deviation from the defaults' mean objective on the instance."""
    defaults = space.active({key: plugin.parameters[key].default for key in space.domains})

    @cache
    def reference(at: int) -> float:
        return float(
            np.mean([objective(defaults, at, 2 * TRAINING * seed + at) for seed in _REFERENCE_SEEDS])
        )

    def cost(setting: Setting, at: int, seed: int) -> float:
        return (objective(setting, at, 2 * TRAINING * seed + at) - reference(at)) / abs(reference(at))

    return Task(name, space, defaults, cost)
