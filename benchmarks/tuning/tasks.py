"""The three methods that are tuned. Each has 20 training instances and 20 others for the test."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

import frpexp
from frpexp.core.execution import execute
from frpexp.methods import METHODS
from frpexp.runners.plan.modules import importable
from frpexp.runners.plan.space import Setting, Space, read_space

TRAINING = 20
TEST = range(TRAINING, 2 * TRAINING)
_TEST_SEEDS = (10**6, 10**6 + 1)


@dataclass(frozen=True)
class Task:
    """`cost` is that of a setting on an instance with a seed: a deviation from a fixed value."""

    name: str
    space: Space
    defaults: Setting
    cost: Callable[[Setting, int, int], float]
    truth: Callable[[Setting], float] | None = None

    def test(self, setting: Setting) -> float:
        """The mean cost on the test instances, without noise if that is known."""
        if self.truth:
            return self.truth(setting)
        return float(np.mean([self.cost(setting, at, seed) for at in TEST for seed in _TEST_SEEDS]))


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
    space = read_space(given, {"trust": {"guidance": True}}, "ga")
    return _real(
        "ga", space, "ga", lambda at: frpexp.prepare(frpexp.generate("integer_knapsack", at, n=30, m=5)), 1000
    )


def salesman() -> Task:
    """The example's simulated annealing on 12 random cities, with 200 evaluations."""
    with importable(Path(__file__).parents[2] / "examples" / "tsp"):
        import tsp
    given = {"temperature": "tag(log, interval(0.001, 10))", "cooling": "interval(0.9, 1)"}
    space = read_space(given, None, "tsp")
    return _real("tsp", space, tsp.anneal, lambda at: tsp.random_cities(np.random.default_rng(at), n=12), 200)


def _real(name: str, space: Space, method: object, build: Callable[[int], object], evaluations: int) -> Task:
    plugin, instance = METHODS.find(method), cache(build)
    defaults = space.active({key: plugin.parameters[key].default for key in space.domains})

    def objective(setting: Setting, at: int, seed: int) -> float:
        stream = 2 * TRAINING * seed + at
        result = execute(instance(at), plugin, setting, time_limit=None, evaluations=evaluations, seed=stream)
        return result.objective * (1 if instance(at).sense == "min" else -1)

    @cache
    def reference(at: int) -> float:
        return float(np.mean([objective(defaults, at, seed) for seed in _TEST_SEEDS]))

    def cost(setting: Setting, at: int, seed: int) -> float:
        return (objective(setting, at, seed) - reference(at)) / abs(reference(at))

    return Task(name, space, defaults, cost)
