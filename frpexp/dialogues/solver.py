"""The solves of a dialogue. Each is made once, so that going back costs nothing."""

import json
from collections.abc import Callable, Mapping
from typing import Annotated, Any, TypeVar, cast

from frpexp.core import statuses
from frpexp.core.errors import InputError
from frpexp.core.execution import execute
from frpexp.core.parameters import Range, check_value
from frpexp.core.result import Result
from frpexp.core.run import Run
from frpexp.core.tolerances import equal
from frpexp.methods import METHODS
from frpexp.methods.exact.payoff import Payoff, needs_goals, payoff_table
from frpexp.models import build_program
from frpexp.problem import Problem
from frpexp.program import Program
from frpexp.text.units import seconds

Cached = TypeVar("Cached")

_INFORMING_SHARE = 0.1
"""The share of the time limit for what only informs: an end of a range, or a table that sets no goal."""


class CachingSolver:
    """`saved` holds the rounds of a dialogue that is being resumed, by their number."""

    def __init__(
        self,
        method: str | Callable[..., None],
        parameters: Mapping[str, Any],
        time_limit: float | str,
        seed: int,
    ) -> None:
        self.plugin = METHODS.find(method)
        # A function is saved by its dotted path, by which a replay finds it again.
        self.target = method if isinstance(method, str) else f"{method.__module__}.{self.plugin.name}"
        self.parameters = self.plugin.check(parameters, self.plugin.name)
        self.time_limit = seconds(time_limit, "time_limit")
        self.seed = check_value(seed, Annotated[int, Range(0)], "seed")
        self.saved: list[Mapping[str, Any]] = []
        self._cache: dict[str, Any] = {}

    def decide(self, problem: Problem, changes: Mapping[str, Any], number: int) -> Result:
        """Round `number`, from 0. `changes` is all that sets `problem` apart from the dialogue's file."""

        def solve() -> Result:
            program = build_program(problem)
            result = self._restored(program, number) or self._run(program, self.time_limit)
            if result.status == "unsupported":
                raise InputError(
                    f"the method '{self.plugin.name}' cannot take this problem: {result.message}"
                )
            return result

        return self._cached(["round", changes], solve)

    def extreme(self, program: Program, what: str, changes: Mapping[str, Any]) -> Result:
        """One end of a range: by the method, or by `exact` where the method has no answer to that."""

        def solve() -> Result:
            limit = _INFORMING_SHARE * self.time_limit
            result = self._run(program, limit)
            if result.status in (*statuses.PROVED, statuses.FEASIBLE) or self.plugin.name == "exact":
                return result
            return execute(program, METHODS.find("exact"), {}, time_limit=limit, seed=0)

        return self._cached([what, changes], solve)

    def payoff(self, problem: Problem, changes: Mapping[str, Any]) -> Payoff | InputError | None:
        """The payoff table, why there is none, or None if the problem is infeasible."""
        limit = self.time_limit * (1.0 if needs_goals(problem) else _INFORMING_SHARE)

        def solve() -> Payoff | InputError | None:
            try:
                return payoff_table(problem, limit)
            except InputError as reason:
                return reason

        return self._cached(["payoff", changes], solve)

    def _cached(self, what: list[Any], solve: Callable[[], Cached]) -> Cached:
        key = json.dumps(what, sort_keys=True, default=str)
        if key not in self._cache:
            self._cache[key] = solve()
        return cast(Cached, self._cache[key])

    def _run(self, program: Program, limit: float) -> Result:
        return execute(program, self.plugin, self.parameters, time_limit=limit, seed=self.seed)

    def _restored(self, program: Program, number: int) -> Result | None:
        """The saved point, rechecked: a search that a time limit ended would not find it again."""
        saved = self.saved[number] if number < len(self.saved) else {}
        if saved.get("x") is None or saved.get("status") == statuses.OPTIMAL:
            # A proof is not taken on trust; the same solve gives it again.
            return None
        run = Run(program)
        if not run.offer(saved["x"]) or saved.get("min_satisfaction") != program.min_satisfaction:
            return None
        result, then = run.result(runtime=0.0, cpu_time=0.0), saved.get("objective")
        # If an answer was edited since, the point belongs to another round.
        return result if isinstance(then, int | float) and equal(then, result.objective or 0.0) else None
