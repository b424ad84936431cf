"""Made-up problems and methods whose best settings are known, for tunings."""

import math
import os
import time
from typing import Annotated, Literal

import frpexp


class Dial:
    """A solution is its own objective, beyond a level that differs between instances."""

    def __init__(self, level, sense):
        self.level, self.sense = level, sense

    def evaluate(self, excess):
        return self.level + (excess if self.sense == "min" else -excess)


def dial(rng, *, size: int = 1, sense: str = "min"):
    return Dial(size * rng.uniform(50, 150), sense)


def bowl(
    instance,
    run,
    *,
    x: Annotated[float, frpexp.Range(0, 1)] = 0.9,
    steps: int = 5,
    kind: Literal["a", "b", "c"] = "a",
    extra: float = 0.0,
    pause: float = 0.0,
):
    """Best at x = 0.3, steps = 30, kind b and extra = 1."""
    time.sleep(pause * run.rng.random() * (os.getpid() % 3))
    penalty = {"a": 3, "b": 2 * (1 - extra) ** 2, "c": 4}[kind]
    run.note(draw=(noise := run.rng.normal(0, 0.3)))
    run.evaluate(30 * (x - 0.3) ** 2 + math.log(steps / 30) ** 2 + penalty + noise)


def idle(instance, run, *, x: float = 0.5):
    run.evaluate(run.rng.normal())


def reckless(instance, run, *, x: float):
    """The larger x the better, but above 0.6 it crashes in a third of its runs, after a splendid point."""
    run.evaluate(-10 * x)
    if x > 0.6 and run.rng.random() < 1 / 3:
        raise RuntimeError("too reckless")


def prover(instance, run, *, delay: float = 0.05, cheat: bool = False):
    """Proves the optimum after `delay` seconds; a cheat at once proves a worse point optimal."""
    run.evaluate(5)
    while not cheat and run.elapsed < delay:
        if run.done:
            return
        time.sleep(0.001)
    run.bound(run.evaluate(5 if cheat else 0))
