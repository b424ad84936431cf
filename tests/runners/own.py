"""Two problems of a user's own, with their generators, a reader and methods."""

import os
import sys
import threading
import time

import numpy as np

import frpexp


class Tour:
    sense = "min"

    def __init__(self, points, name=None):
        self.distances, self.name = np.linalg.norm(points[:, None] - points, axis=-1), name
        self.features = {"n": len(points), "kind": "plane"}

    def evaluate(self, order):
        if sorted(order) != list(range(len(self.distances))):
            raise frpexp.Infeasible("not every city once")
        return self.distances[order, np.roll(order, 1)].sum()

    def draw(self, rng):
        return rng.permutation(len(self.distances))


class Split:
    """Its solution is no vector, and it can be neither pickled nor copied."""

    sense = "max"

    def __init__(self, values):
        self.values, self.lock, self.n = np.asarray(values), threading.Lock(), len(values)

    def evaluate(self, parts):
        return self.values[parts["left"]].sum() - self.values @ parts[1] ** 2

    def draw(self, rng):
        return {"left": rng.permutation(self.n)[:2].tolist(), 1: rng.random(self.n)}


def cities(rng, *, n: int = 8):
    return Tour(rng.random((n, 2)))


def values(rng, *, evaluations: int = 4):
    return Split(rng.random(evaluations))


def read_cities(path):
    return Tour(np.loadtxt(path), path.stem)


def read_values(path):
    return [Split(row) for row in np.loadtxt(path)]


def sample(instance, run, *, pause: float = 0):
    time.sleep(pause)
    print("sampling", __file__)
    run.note(node=int(os.environ.get("NODE", 0)))
    while not run.done:
        run.evaluate(instance.draw(run.rng))
    instance.__dict__.clear()


def flood(instance, run):
    run.evaluate(instance.draw(run.rng))
    print("first words")
    for _ in range(40):
        os.write(1, b"x" * 99_999 + b"\n")
        time.sleep(0.01)
    print("last words", file=sys.stderr)
    time.sleep(1000)
