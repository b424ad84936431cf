"""What the driver asks of a worker, and what comes back."""

import time
from typing import Any, Literal, NamedTuple

from frpexp.core import statuses
from frpexp.core.redaction import secrets_in, without_secrets
from frpexp.runners.plan.assets import Asset
from frpexp.runners.plan.recipes import Call, Recipe
from frpexp.runners.store.journal import encode
from frpexp.text.budgets import Limits

MESSAGE_RATE = 250
"""The replies a second that all workers together aim to stay under."""


class Task(NamedTuple):
    """A run; or without a `call`, the payoff table of the instance, whose key it then has."""

    key: str
    instance: str
    recipe: Recipe
    call: Call | None
    seed: int | None
    limits: Limits
    attempt: int = 0
    goals: dict[str, Any] | None = None
    published: float | None = None

    @property
    def time_limit(self) -> float:
        """The time limit where it is known before the instance is built, and else 0."""
        return 0.0 if isinstance(self.limits.time_limit, str | None) else self.limits.time_limit

    @property
    def threads(self) -> int | None:
        """The run's cores, if its experiment sets them."""
        return self.call.threads if self.call else None

    @property
    def assets(self) -> tuple[Asset, ...]:
        return (*self.recipe.assets, *(self.call.assets if self.call else ()))


class Outcome(NamedTuple):
    """What became of a task.

    `finished`: `value` is its line of the journal. `goals`: it is the goals. `no_goals`: it is the reason.
    `lost`: it is the cause, which lay outside the run. `needs_goals` and `returned`: it was not begun.
    `preparing` is only news: the worker still has the task, and is slow to reach its method.
    So is `unpinned`: the worker found no free core for the task.
    """

    key: str
    kind: Literal["finished", "goals", "no_goals", "lost", "needs_goals", "returned", "preparing", "unpinned"]
    value: Any = None
    status: str | None = None
    seconds: float = 0.0
    warnings: tuple[str, ...] = ()
    peak_memory: int = 0


class Batching(NamedTuple):
    """How a worker batches, in seconds.

    A worker replies at most once in `reply_interval`, unless its queue is empty, and holds `prefetch`
    seconds of work beyond its current run. Once a run has taken `return_after`, the tasks that wait behind
    it go back to the driver, for other workers to take.
    """

    reply_interval: float
    prefetch: float
    return_after: float

    @staticmethod
    def of(workers: int) -> "Batching":
        """A message costs the driver far more than a run, so many workers must each send fewer."""
        reply_interval = max(0.02, workers / MESSAGE_RATE)
        prefetch = max(0.1, 2 * reply_interval)
        return Batching(reply_interval, prefetch, 5 * prefetch)


class WorkerSettings(NamedTuple):
    """What all the runs of a sweep share. `assets` is the folder in which they are staged."""

    assets: str
    memory_limit: int | None
    directory: str
    import_path: tuple[str, ...]
    cores: int = 1
    pin: bool = True


def finished(task: Task, header: dict[str, Any], body: dict[str, Any]) -> Outcome:
    identity = {"key": task.key, "instance_key": task.instance, "attempt": task.attempt}
    known = {name: value for name, value in header.items() if value is not None}
    # A traceback or a solver's output may quote a password.
    for part, name in ((known, "message"), (body, "texts"), (body, "output")):
        if part.get(name):
            part[name] = without_secrets(part[name], secrets_in(task.call and task.call.parameters))
    line = encode(identity | known | {"finished": round(time.time(), 4)}, body)
    return Outcome(task.key, "finished", line, header["status"])


def failed(task: Task, message: str, status: str = statuses.ERROR, output: str = "") -> Outcome:
    """The outcome of a task that ended before its method had begun."""
    if task.call is None:
        return Outcome(task.key, "no_goals", message)
    return finished(task, {"status": status, "message": message}, {"output": output} if output else {})
