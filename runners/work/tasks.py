"""What the driver asks of a worker, and what comes back."""

import time
from typing import Any, Literal, NamedTuple

from frpexp.runners.plan.assets import Asset
from frpexp.runners.plan.recipes import Call, Recipe
from frpexp.runners.store.journal import encode

MESSAGE_RATE = 250
"""The replies a second that all workers together aim to stay under."""


class Task(NamedTuple):
    """A run; or without a `call`, the payoff table of the instance, whose key it then has."""

    key: str
    instance: str
    recipe: Recipe
    call: Call | None
    seed: int | None
    time_limit: float
    attempt: int = 0
    goals: dict[str, Any] | None = None

    @property
    def assets(self) -> tuple[Asset, ...]:
        return (*self.recipe.assets, *(self.call.assets if self.call else ()))


class Outcome(NamedTuple):
    """What became of a task.

    `finished`: `value` is its line of the journal. `goals`: it is the goals. `no_goals`: it is the reason.
    `lost`: it is the cause, which lay outside the run. `needs_goals` and `returned`: it was not begun.
    `preparing` is only news: the worker still has the task, and is slow to reach its method.
    """

    key: str
    kind: Literal["finished", "goals", "no_goals", "lost", "needs_goals", "returned", "preparing"]
    value: Any = None
    status: str | None = None
    seconds: float = 0.0
    warnings: tuple[str, ...] = ()


class Pace(NamedTuple):
    """How a worker batches, in seconds.

    It replies at most once in `gather`, unless it runs dry, and holds `ahead` of work beyond its current
    run. Once a run has taken `hoard`, the tasks behind it go back for other workers to take.
    """

    gather: float
    ahead: float
    hoard: float

    @staticmethod
    def of(workers: int) -> "Pace":
        """A message costs the driver far more than a run, so many workers must each send fewer."""
        gather = max(0.02, workers / MESSAGE_RATE)
        ahead = max(0.1, 2 * gather)
        return Pace(gather, ahead, 5 * ahead)


class Setting(NamedTuple):
    """What all the runs of a sweep share. `assets` is the folder in which they are staged."""

    assets: str
    memory_limit: int | None
    directory: str
    import_path: tuple[str, ...]


def finished(task: Task, header: dict[str, Any], body: dict[str, Any]) -> Outcome:
    identity = {"key": task.key, "instance_key": task.instance, "attempt": task.attempt}
    known = {name: value for name, value in header.items() if value is not None}
    line = encode(identity | known | {"finished": round(time.time(), 4)}, body)
    return Outcome(task.key, "finished", line, header["status"])


def failed(task: Task, message: str, status: str = "error") -> Outcome:
    """The outcome of a task that ended before its method had begun."""
    if task.call is None:
        return Outcome(task.key, "no_goals", message)
    return finished(task, {"status": status, "message": message}, {})
