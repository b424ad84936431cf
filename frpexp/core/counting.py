"""Which runs are charged when a method evaluates points on its instance directly, as by `program.score`."""

from typing import Any, Protocol
from weakref import WeakKeyDictionary, WeakSet

from frpexp.core.arrays import Array


class Counter(Protocol):
    """A run, as far as counting goes."""

    def count_points(self, points: Array) -> None: ...


# Kept beside the instances, which are immutable and are pickled. Neither side keeps the other alive.
_COUNTERS: "WeakKeyDictionary[Any, WeakSet[Counter]]" = WeakKeyDictionary()


def attach(instance: Any, run: Counter) -> None:
    """Charge `run` from now on for the points that are evaluated on `instance`."""
    _COUNTERS.setdefault(instance, WeakSet()).add(run)


def detach(instance: Any) -> None:
    """Charge nobody from now on."""
    _COUNTERS.pop(instance, None)


def charge(instance: Any, points: Array) -> None:
    """Count a point, or each row of a batch, in every run on `instance`."""
    for run in _COUNTERS.get(instance, ()):
        run.count_points(points)
