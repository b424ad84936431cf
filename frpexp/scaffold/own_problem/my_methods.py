"""Your methods. Each is one function; its keyword parameters can be set and swept in study.yaml."""

import math
from typing import Any

import frpexp


def random_search(instance: Any, run: frpexp.Run) -> None:
    """Try random orders."""
    while not run.done:
        run.evaluate(run.rng.permutation(instance.n))


def anneal(instance: Any, run: frpexp.Run, *, temperature: float = 50.0, cooling: float = 0.998) -> None:
    """Simulated annealing that swaps two jobs. The run keeps the best order that it is shown."""
    order = run.rng.permutation(instance.n)
    cost = run.evaluate(order)
    while not run.done:
        pair = run.rng.integers(instance.n, size=2)
        neighbour = order.copy()
        neighbour[pair] = order[pair[::-1]]
        new_cost = run.evaluate(neighbour)
        # The rule of Metropolis, without a division by a temperature that may reach 0.
        if new_cost - cost <= -temperature * math.log(1 - run.rng.random()):
            order, cost = neighbour, new_cost
        temperature *= cooling
