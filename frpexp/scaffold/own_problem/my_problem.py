"""Your problem: a class with a `sense` and an `evaluate`, and ways to get instances of it."""

from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

import frpexp


class Schedule:
    """Order the jobs of one machine for the least weighted tardiness. A solution is the order."""

    sense = "min"

    def __init__(self, durations: ArrayLike, weights: ArrayLike, due_dates: ArrayLike) -> None:
        self.durations, self.weights, self.due_dates = map(np.asarray, (durations, weights, due_dates))
        self.n = len(self.durations)
        self.features = {"n": self.n}  # These become columns of the results.

    def evaluate(self, order: list[int]) -> float:
        if sorted(order) != list(range(self.n)):
            raise frpexp.Infeasible("not every job once")
        tardiness = np.maximum(np.cumsum(self.durations[order]) - self.due_dates[order], 0)
        return float(self.weights[order] @ tardiness)


def random_jobs(rng: np.random.Generator, *, n: int = 20) -> Schedule:
    """A generator. It draws from `rng` and from nothing else."""
    durations = rng.integers(1, 100, n)
    return Schedule(durations, rng.integers(1, 10, n), rng.integers(0, durations.sum() * 0.7, n))


def read(path: Path) -> Schedule:
    """A reader, for files with a line for each job: its duration, its weight and its due date."""
    return Schedule(*np.loadtxt(path, ndmin=2).T)
