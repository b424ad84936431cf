"""What the driver works through: runs in rounds, each of which may depend on the results of earlier ones."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, Protocol

from frpexp.runners.plan.grid import run_key
from frpexp.runners.plan.planning import MissingRuns, Plan
from frpexp.runners.work.tasks import Task


class Round(NamedTuple):
    """`size` tasks, which are made as they are taken."""

    size: int
    tasks: Iterable[Task] = ()


class Rounds(Protocol):
    """A source of rounds. They overlap: the next may begin while the last runs of this one finish."""

    @property
    def later_runs(self) -> int:
        """About how many runs are still to be handed out, so that workers are started and kept for them."""

    def next_round(self, finished: Sequence[bytes]) -> Round:
        """What can begin now that these lines are in the journal; at first there are none.

        The work is over when this is empty while no run is under way.
        """


class GridRound:
    """A grid is one round: its missing runs, shuffled. `attempts` numbers those that are repeated."""

    def __init__(self, plan: Plan, missing: MissingRuns, attempts: dict[str, int]) -> None:
        tasks = (task_of(plan, *run) for run in missing.shuffled())
        self._round = Round(
            len(missing), (task._replace(attempt=attempts.get(task.key, -1) + 1) for task in tasks)
        )

    @property
    def later_runs(self) -> int:
        return self._round.size

    def next_round(self, finished: Sequence[bytes]) -> Round:
        only, self._round = self._round, Round(0)
        return only


def task_of(plan: Plan, row: int, column: int, seed: int | None) -> Task:
    """The first attempt at the run of instance `row` and method `column` of a plan."""
    instance, method = plan.grid.instances[row], plan.grid.methods[column]
    key = run_key(instance.key, method.key_on(instance), seed)
    recipe, call, limits = plan.recipes[row], plan.calls[column], method.limits_on(instance)
    return Task(key, instance.key, recipe, call, seed, limits, published=instance.published)
