"""The run: what a method is given to spend, and what it reports to."""

import math
import traceback
from array import array
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import perf_counter
from typing import Any

import numpy as np

from frpexp.core import counting, statuses
from frpexp.core.arrays import Array
from frpexp.core.checker import Checker
from frpexp.core.errors import EvaluationError, Infeasible
from frpexp.core.instance import check_instance, copier, is_instance
from frpexp.core.instance_checker import InstanceChecker
from frpexp.core.record import Event, Record
from frpexp.core.threads import allowed_threads
from frpexp.core.tolerances import equal

_HEARTBEAT_SECONDS = 0.25
"""How often the count of evaluations goes to the listener, which keeps it for a run that is killed."""

_NOTHING = object()


class Run(Record):
    """The budget and the random stream of one solve, and the way to report what it finds.

    The framework makes one for each call of a method. Every point is rechecked, so no method marks its
    own work. Make one yourself only to call a method directly, as in a test.

    Args:
        program: The instance: a Program, or any object with a `sense` and an `evaluate`.
        time_limit: Seconds, from now.
        seed: The seed of `rng`.
        listener: Called with each event, so that another process can keep a copy of the record.
        evaluations: The budget of evaluations. Points past it are not kept.
        target: An objective. The run is done once it has a point as good.
        checker: What checks the points, if it is not to be made from the instance.

    Attributes:
        rng: A NumPy generator, seeded for this run. A method should draw from nothing else.
        evaluations: The number of evaluations counted so far. It never passes the budget.
        evaluation_limit: The budget of evaluations, or infinity.
        time_limit: The limit in seconds, or infinity.
        threads: The cores that this solve may use: 1, unless the experiment sets `threads`.

    Raises:
        InputError: If `program` is not an instance.

    Example:
        >>> import frpexp
        >>> class Parabola:
        ...     sense = "min"
        ...     def evaluate(self, x):
        ...         return (x - 3) ** 2
        >>> run = frpexp.Run(Parabola(), evaluations=3)
        >>> [run.evaluate(x) for x in (0, 1, 2, 3)]
        [9.0, 4.0, 1.0, 0.0]
        >>> run.done, run.evaluations, run.x
        (True, 3, 2)
    """

    def __init__(
        self,
        program: Any,
        *,
        time_limit: float | None = None,
        seed: Any = 0,
        listener: Callable[[Event], None] | None = None,
        evaluations: int | None = None,
        target: float | None = None,
        checker: Checker | None = None,
    ) -> None:
        super().__init__(checker or checker_of(program))
        self.program = program
        self.time_limit = math.inf if time_limit is None else time_limit
        self.evaluation_limit = math.inf if evaluations is None else evaluations
        self.threads = allowed_threads()
        self.rng = np.random.default_rng(seed)
        self._target, self._at_target = target, False
        self._listener = listener
        # What `offer` does not count again: the last solutions with their scores, or the last points.
        self._last_solution = _NOTHING
        self._last_score: float | None = None
        self._last_batch: list[tuple[Any, float | None]] = []
        self._point_hashes, self._last_points = array("q"), 0
        self._batch_counted_at = self._points_counted_at = 0
        self._start = perf_counter()
        self._next_heartbeat = self._start + _HEARTBEAT_SECONDS
        if not is_instance(program):
            counting.attach(program, self)
        self._record("start", self.time_limit)

    @property
    def elapsed(self) -> float:
        """Seconds since the clock started."""
        return perf_counter() - self._start

    @property
    def remaining(self) -> float:
        """Seconds left: infinity without a time limit, and 0 once the run is `done`."""
        if self._at_target or self.evaluations >= self.evaluation_limit:
            return 0.0
        return max(0.0, self.time_limit - (perf_counter() - self._start))

    @property
    def done(self) -> bool:
        """Whether the time limit, the budget of evaluations or the target of `stop_at` is reached."""
        return self.remaining == 0

    def evaluate(self, solution: Any) -> Any:
        """Count one evaluation, and keep the solution if it is the best valid one so far.

        Args:
            solution: A solution, or a batch: an array with a solution in each row.

        Returns:
            Its objective, or the worst infinity if it is not valid. For a batch, an array of those.
            A solution past the budget is still evaluated, but is neither counted nor kept.
        """
        checker = self._checker
        if checker.is_batch(solution):
            return self._evaluate_batch(solution)
        # This path is a method's inner loop, so it repeats a little of `count` to save the call.
        score = self._score(solution)
        if self.evaluations < self.evaluation_limit:
            self.evaluations += 1
            self._last_solution, self._last_score = solution, score
            if score is not None and (score > self.score or self.x is None):
                self._keep(solution, score)
            elif perf_counter() > self._next_heartbeat:
                self._heartbeat()
        return self._worst_objective() if score is None else checker.objective_of(score)

    def offer(self, x: Any) -> bool:
        """Hand in one solution, which is kept if it is the best valid one so far.

        It counts as an evaluation, unless that solution has just been counted.

        Returns:
            Whether it is valid.
        """
        score = self._score(x)
        is_kept = self._was_just_counted(x, score)
        if not is_kept and (is_kept := self.count() == 1):
            self._last_solution, self._last_score = x, score
        if score is None:
            return False
        # A method may hand in its best point only at the end, when the budget is spent.
        if (score > self.score or self.x is None) and (is_kept or _point_hash(x) in self._point_hashes):
            self._keep(x, score)
        return True

    def bound(self, value: float) -> None:
        """Claim that no valid point has a better objective than `value`."""
        self.bound_score(self._checker.score_of(value))

    def relaxed(self, x: Any) -> None:
        """Hand in a relaxation's fractional point."""
        try:
            self._record("relaxed", self._checker.freeze_relaxed(x))
        except Infeasible as reason:
            self._reject(reason)

    def infeasible(self) -> None:
        """Claim that no valid point exists."""
        self._record(statuses.INFEASIBLE)

    def unbounded(self) -> None:
        """Claim that valid points exist with ever better objectives."""
        self._record(statuses.UNBOUNDED)

    def note(self, **values: Any) -> None:
        """Keep figures about the search, such as `restarts=12`, with the result."""
        self._record("note", {key: v.item() if isinstance(v, np.generic) else v for key, v in values.items()})

    def remark(self, message: str) -> None:
        """Say something about the result to whoever reads it."""
        self._record("remark", message)

    def doubt(self, message: str) -> None:
        """Say why there may be no proof. It is shown only if the run ends without one."""
        self._record("doubt", message)

    def count(self, evaluations: int = 1) -> int:
        """Count evaluations that the method made by itself, as in a compiled loop.

        Returns:
            How many of them were within the budget.
        """
        within = int(min(evaluations, self.evaluation_limit - self.evaluations))
        if within > 0:
            self.evaluations += within
            self._last_solution, self._last_points = _NOTHING, 0
            if perf_counter() > self._next_heartbeat:
                self._heartbeat()
        return max(within, 0)

    def count_points(self, points: Array) -> None:
        """Count a vector, or each row of a batch, and remember them so that `offer` does not count again."""
        rows = points.reshape(-1, points.shape[-1])
        if within := self.count(len(rows)):
            if self.evaluation_limit == math.inf:
                # Older points matter only to an offer that comes after the budget is spent.
                del self._point_hashes[:]
            self._point_hashes.extend(hash(row.tobytes()) for row in rows[:within] + 0.0)
            self._last_points, self._points_counted_at = within, self.evaluations

    def offer_counted(self, x: Any) -> bool:
        """`offer`, for a point whose evaluation the method has reported with `count`."""
        score = self._score(x)
        if score is not None and (score > self.score or self.x is None):
            self._keep(x, score)
        return score is not None

    def bound_score(self, score: float) -> None:
        """`bound`, on the scale of `score`."""
        if score < self.score_bound or (score == math.inf and not self.has_bound):
            self._record("bound", score)

    def prefer(self, x: Any) -> None:
        """Keep a valid point in place of one that is as good, unless that would lose the proof."""
        try:
            score = self._checker.score(x)
        except Infeasible:
            return
        # An equal score is one that the other, taken as a bound, would prove optimal.
        rival = self.score_bound if self.is_proved else self.score
        as_good = score >= self.score or self._checker.proves(self._checker.freeze(x), score, rival)
        if as_good and (self.x is None or not self._checker.same(x, self.x)):
            self._keep(x, score)

    @contextmanager
    def shortened(self, seconds: float) -> Iterator[None]:
        """Inside, the time is up after `seconds` at the latest."""
        whole, self.time_limit = self.time_limit, min(self.time_limit, self.elapsed + seconds)
        try:
            yield
        finally:
            self.time_limit = whole

    def _score(self, solution: Any) -> float | None:
        """The score of a solution, or None if it is not valid."""
        try:
            return self._checker.score(solution)
        except Infeasible as reason:
            self._reject(reason)
            return None
        except Exception as error:
            self._fail(error)
            raise

    def _worst_objective(self) -> float:
        return -math.inf if self._checker.sense == "max" else math.inf

    def _evaluate_batch(self, solutions: Any) -> Array:
        objectives, counted = [], []
        for solution in solutions:
            before = self.evaluations
            objectives.append(self.evaluate(solution))
            if self.evaluations > before:
                counted.append((solution, self._last_score))
        if counted:
            self._last_batch, self._batch_counted_at = counted, self.evaluations
        return np.array(objectives, dtype=float)

    def _was_just_counted(self, solution: Any, score: float | None) -> bool:
        if not self.evaluations:
            return False
        recent = [] if self._last_solution is _NOTHING else [(self._last_solution, self._last_score)]
        if self._last_batch and self._batch_counted_at == self.evaluations:
            recent = self._last_batch
        # Those are not copies. One that the method has since changed in place shows by its score.
        if any(score == known and self._checker.same(solution, other) for other, known in recent):
            return True
        if self._last_points and self._points_counted_at == self.evaluations:
            return _point_hash(solution) in self._point_hashes[-self._last_points :]
        return False

    def _keep(self, solution: Any, score: float) -> None:
        try:
            frozen = self._checker.freeze(solution)
        except EvaluationError as error:
            self._fail(error)
            raise
        self._record("point", (frozen, score))
        if self._target is not None:
            is_better = score >= self._checker.score_of(self._target)
            self._at_target = is_better or bool(equal(self._checker.objective_of(score), self._target))

    def _heartbeat(self) -> None:
        self._next_heartbeat = perf_counter() + _HEARTBEAT_SECONDS
        self._record("count")

    def _reject(self, reason: Infeasible) -> None:
        if "rejected" not in self._reports:
            self._record("rejected", str(reason) or "evaluate raised Infeasible")

    def _fail(self, error: Exception) -> None:
        """Record a fault of the user's problem, which stands even if the method catches the exception."""
        if "failure" not in self._reports:
            is_ours = isinstance(error, EvaluationError)
            self._record("failure", str(error) if is_ours else "".join(traceback.format_exception(error)))

    def _record(self, kind: str, payload: Any = None) -> None:
        event = Event(kind, self.elapsed, payload, self.evaluations)
        self.replay(event)
        if self._listener is not None:
            self._listener(event)


def checker_of(instance: Any, rebuild: Callable[[], Any] | None = None) -> Checker:
    """The checker that a kind of instance brings as `_checker()`, or else one that calls its `evaluate`."""
    if not is_instance(instance) and hasattr(instance, "_checker"):
        checker: Checker = instance._checker()
        return checker
    check_instance(instance)
    return InstanceChecker(copier(instance, rebuild))


def _point_hash(solution: Any) -> int | None:
    """The hash that `count_points` took of this solution, if it is a vector."""
    try:
        return hash((np.asarray(solution, dtype=float) + 0.0).tobytes())
    except (TypeError, ValueError):
        return None
