"""The search on real runs: a task for each of its requests, and each record told to it in order.

The search asks for one endless sequence of runs, and the budget only says how long a beginning of it counts.
Runs may finish in any order, but they are told in that of the sequence. So neither the number of workers
nor a kill changes any decision, and there is no state to save: a new process replays the search from the
journal, and goes on where that ends.
"""

import math
import statistics
from collections import deque
from collections.abc import Collection, Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from frpexp.core import statuses
from frpexp.core.errors import InputError
from frpexp.runners.plan.grid import Instance, Method, run_key
from frpexp.runners.plan.planning import Plan
from frpexp.runners.plan.recipes import Call
from frpexp.runners.store.journal import Line, bodies, decode, precedence, records
from frpexp.runners.tuning.race import Candidate
from frpexp.runners.tuning.scoring import RunRecord, Scorer
from frpexp.runners.tuning.search import Request, Search
from frpexp.runners.tuning.settings import TIME_TO_TARGET, TuningSettings
from frpexp.runners.tuning.tuned_method import TunedMethod
from frpexp.runners.work.tasks import Task

_CAP_FACTOR = 3.0
"""A challenger's run is cut at this multiple of the elites' median time on its block. Times vary so much
from run to run that a tighter cap would cut many runs of settings that are as good as the elites."""
_LEAST_CAP = 0.05
"""Seconds. A shorter limit would be met by a pause of the machine."""


class TrainingRun(NamedTuple):
    """A run that the search has been told of: a row of tuning/runs.csv.

    `cap` is its lowered time limit, and `reference` the value whose target could end it, if it had them.
    """

    key: str
    candidate: int
    instance: str
    seed: int | None
    status: str
    objective: float | None
    runtime: float | None
    cap: float | None
    reference: float | None
    cost: float
    failed: bool
    message: str


class _Planned(NamedTuple):
    """A pending request as a run. It has no `task` if the method refuses the setting, for this `reason`."""

    instance: Instance
    task: Task | None
    cap: float | None = None
    reference: float | None = None
    reason: str = ""


class Training:
    """A search over the instances `rows` of a plan, which takes up what the `journal` holds.

    Runs whose status is in `retry` are done again.
    """

    def __init__(
        self,
        settings: TuningSettings,
        method: TunedMethod,
        plan: Plan,
        rows: list[int],
        scorer: Scorer,
        journal: Path,
        retry: Collection[str],
    ) -> None:
        self._budget, self._method, self._plan, self._rows = settings.budget, method, plan, rows
        self.scorer = scorer
        self._is_randomised = method.at({})[0].seeds[0] is not None
        blocks = math.inf if self._is_randomised else len(rows)
        self.search = Search(method.space, method.defaults, settings.seed, blocks, settings.parallel)
        self.runs: list[TrainingRun] = []
        self.seconds = 0.0
        self._planned: deque[_Planned] = deque()
        self._calls: dict[Candidate, tuple[Method, Call]] = {}
        self._issued: set[str] = set()
        self._records = _current_records(journal)
        self._attempts = {key: record.header["attempt"] + 1 for key, record in self._records.items()}
        self._records = {
            key: each for key, each in self._records.items() if each.header["status"] not in retry
        }
        self._tell()

    @property
    def spent(self) -> float:
        """In the unit of the budget."""
        return self.seconds if self._budget.in_seconds else len(self.runs)

    @property
    def is_over(self) -> bool:
        """Whether the budget is spent, or the search has nothing left to try."""
        return self.spent >= self._budget.amount or not self.search.pending

    @property
    def runs_left(self) -> int:
        """For a budget in seconds, this is an estimate."""
        left = 0 if self.is_over else self._budget.amount - self.spent
        return math.ceil(left / self._mean_seconds if self._budget.in_seconds else left)

    def accept(self, lines: Iterable[bytes]) -> None:
        """Take the lines of finished runs, and tell the search of all that are next in its order."""
        for header, body in map(decode, lines):
            self._records[header["key"]] = RunRecord(header, partial(list, body.get("trace") or ()))
        self._tell()

    def new_tasks(self) -> list[Task]:
        """The pending runs that the budget has room for, and that are neither done nor handed out."""
        tasks = []
        for _, planned in zip(range(self.runs_left), self._planned, strict=False):
            if (task := planned.task) and task.key not in self._records and task.key not in self._issued:
                self._issued.add(task.key)
                tasks.append(task._replace(attempt=self._attempts.get(task.key, 0)))
        return tasks

    def call_key(self, candidate: Candidate) -> str | None:
        """The key of a candidate's call; None if the method refuses its setting."""
        return self._calls[candidate][1].key if candidate in self._calls else None

    @property
    def _mean_seconds(self) -> float:
        if self.runs:
            return max(self.seconds / len(self.runs), 1e-6)
        # Until a run has ended, each is taken to use its whole limit, or else a second.
        return next((each.task.time_limit for each in self._planned if each.task), 0.0) or 1.0

    def _tell(self) -> None:
        while True:
            # A task depends on the results so far, so it is made at the same step whatever runs have ended.
            pending = self.search.pending
            self._planned.extend(
                [self._plan_run(pending[at]) for at in range(len(self._planned), len(pending))]
            )
            if self.is_over:
                return
            task, reason = self._planned[0].task, self._planned[0].reason
            refusal = RunRecord({"status": statuses.ERROR, "message": reason}, list)
            if (record := self._records.get(task.key) if task else refusal) is None:
                return
            self._tell_first(record)

    def _tell_first(self, record: RunRecord) -> None:
        (instance, task, cap, reference, _), header = self._planned.popleft(), record.header
        candidate, block, *_ = self.search.pending[0]
        score = self.scorer.score(instance, record, cap, partial(self.search.race.record, candidate, block))
        self.search.tell(score)
        # A run that fails before its start takes some time too, or a budget in seconds might never end.
        self.seconds += header.get("runtime", _LEAST_CAP)
        self.runs.append(
            TrainingRun(
                key=task.key if task else "",
                candidate=candidate.number,
                instance=instance.label,
                seed=task.seed if task else None,
                status=header["status"],
                objective=header.get("objective"),
                runtime=header.get("runtime"),
                cap=cap,
                reference=reference,
                cost=score.cost + 0.0,
                failed=score.failed and not score.capped,
                message=header.get("message", ""),
            )
        )

    def _plan_run(self, request: Request) -> _Planned:
        turn, place = divmod(request.block, len(self._rows))
        instance, recipe = self._plan.grid.instances[self._rows[place]], self._plan.recipes[self._rows[place]]
        try:
            if request.candidate not in self._calls:
                self._calls[request.candidate] = self._method.in_race(request.candidate.setting)
        except InputError as error:
            return _Planned(instance, None, reason=str(error))
        method, call = self._calls[request.candidate]
        assert method.limits is not None
        own, aimed = dict(method.limits.own), instance
        if (cap := self._cap(request, instance)) is not None:
            own["time_limit"] = cap
        if (
            self.scorer.metric == TIME_TO_TARGET
            and (reference := self.scorer.reference(instance)) is not None
        ):
            # Nothing after the target counts, so the run may end there.
            own["stop_at"], aimed = self.scorer.target, instance._replace(published=reference)
        limits, seed = method.limits._replace(own=own), turn if self._is_randomised else None
        key = run_key(instance.key, limits.key(aimed), seed)
        task = Task(key, instance.key, recipe, call, seed, limits.on(aimed), published=aimed.published)
        return _Planned(instance, task, cap, None if aimed is instance else aimed.published)

    def _cap(self, request: Request, instance: Instance) -> float | None:
        """The lowered time limit of a challenger's run, where the metric is a time."""
        race, limit = self.search.race, self.scorer.time_limit(instance)
        costs = [race.cost(elite, request.block) for elite in race.elites if request.block in elite.scores]
        if not (self.scorer.is_time and request.may_cap and costs and limit):
            return None
        cap = float(f"{max(_CAP_FACTOR * math.exp(statistics.median(costs)), _LEAST_CAP):.3g}")
        return cap if cap < limit else None


def _current_records(journal: Path) -> dict[str, RunRecord]:
    current: dict[str, tuple[Mapping[str, Any], Line]] = {}
    for header, line in records(journal):
        if (key := header.get("key")) and (
            key not in current or precedence(header) > precedence(current[key][0])
        ):
            current[key] = header, line
    return {key: RunRecord(header, partial(_trace_at, line)) for key, (header, line) in current.items()}


def _trace_at(line: Line) -> list[list[Any]]:
    return list(bodies([line])[0].get("trace") or ())
