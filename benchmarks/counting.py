"""What `run.evaluate` costs beyond the user's own function, when the solution is no improvement."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np

import frpexp
from benchmarks.common import Line

_ROUNDS = 7


class _Constant:
    sense = "min"
    value = np.float64(1.0)

    def evaluate(self, solution: Any) -> float:
        return self.value


def measure(quick: bool) -> list[Line]:
    calls, lines = 10_000 if quick else 100_000, []
    for name, solution in (("a list", [1, 2, 3]), ("a NumPy array", np.zeros(30))):
        instance = _Constant()
        run = frpexp.Run(instance, evaluations=10**12)
        ours, theirs = (_microseconds(each.evaluate, solution, calls) for each in (run, instance))
        outcome = f"{ours - theirs:.2f} µs more, of a limit of 2"
        lines.append(Line(f"run.evaluate of {name}", f"{ours:.2f} µs", f"evaluate: {theirs:.2f} µs", outcome))
    return lines


def _microseconds(function: Callable[[Any], Any], solution: Any, calls: int) -> float:
    """The CPU time of one call, in the best of a few rounds."""
    times = []
    for _ in range(_ROUNDS):
        start = time.process_time()
        for _ in range(calls):
            function(solution)
        times.append(time.process_time() - start)
    return 1e6 * min(times) / calls
