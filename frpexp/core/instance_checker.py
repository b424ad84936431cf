"""Checking solutions of a user's own problem by its `evaluate`."""

import math
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from frpexp.core.checker import Checker
from frpexp.core.errors import EvaluationError, Infeasible, shown
from frpexp.core.instance import sense_of, source_place
from frpexp.core.solutions import NotStorable, Stored, restore, store
from frpexp.core.tolerances import NOISE, ROUNDING, equal

_RAISES, _INFEASIBLE, _VALID = range(3)


def same_objective(one: float, other: float) -> bool:
    """Whether two calls of `evaluate` agree, but for rounding. Whole numbers must agree exactly."""
    # The terms of the user's sum are not known, so near 0 they are taken to be of the order of 1.
    close = math.isclose(one, other, rel_tol=ROUNDING, abs_tol=NOISE)
    return close and not (abs(one - other) >= 1 and abs(one) < 2**53 and float(one).is_integer())


class InstanceChecker(Checker):
    """`fresh` gives a new copy of the instance at each call, which no method has seen."""

    def __init__(self, fresh: Callable[[], Any]) -> None:
        self._fresh = fresh
        instance = fresh()
        self._evaluate = instance.evaluate
        self.sense = sense_of(instance)
        self._sign = 1.0 if self.sense == "max" else -1.0
        self._solution_ndim: int | None = getattr(instance, "solution_ndim", None)

    def score(self, solution: Any) -> float:
        value = self._evaluate(solution)
        try:
            # float() would also take text, and the sum refuses it.
            score: float = self._sign * float(value + 0)
        except (TypeError, ValueError, OverflowError):
            raise self._bad_value(value, solution) from None
        if -math.inf < score < math.inf:
            return score
        if score == -math.inf:
            raise Infeasible(f"evaluate returned {float(value)}")
        raise self._bad_value(value, solution)

    def freeze(self, solution: Any) -> Stored:
        try:
            if solution is None:
                raise NotStorable("it is None")
            return store(solution)
        except NotStorable as reason:
            raise EvaluationError(
                f"{_calling_place()}: the solution cannot be stored, since {reason}. "
                "Use numbers, text, lists, tuples, dicts and NumPy arrays."
            ) from None

    def thaw(self, frozen: Stored) -> Any:
        return restore(*frozen)

    def same(self, one: Any, other: Any) -> bool:
        try:
            return one is other or bool(store(one).value == store(other).value)
        except NotStorable:
            return False

    def is_batch(self, solutions: Any) -> bool:
        # Lists are never batches: a list of lists is the usual solution of a routing problem.
        if not isinstance(solutions, np.ndarray) or solutions.ndim < 2:
            return False
        if self._solution_ndim is None:
            self._solution_ndim = self._infer_solution_ndim(solutions)
        return solutions.ndim > (self._solution_ndim or solutions.ndim) or not len(solutions)

    def objective_of(self, score: float) -> float:
        return self._sign * score + 0.0

    def score_of(self, objective: float) -> float:
        return self._sign * float(objective)

    def proves(self, solution: Any, score: float, bound: float) -> bool:
        return bound <= score or bool(equal(score, bound))

    def refutes(self, solution: Any, score: float, bound: float) -> bool:
        return score > bound and not equal(score, bound)

    def reproduces(self, solution: Any, objective: float, stored: float) -> bool:
        return same_objective(objective, stored)

    def recheck(self, frozen: Stored, score: float) -> str | None:
        """Evaluate the stored solution on a new copy of the instance, as a reviewer would."""
        # The old copy is let go first, so that a large instance is not held once more.
        del self._evaluate
        self._evaluate = self._fresh().evaluate
        try:
            # Twice, since a new copy repeats the first draws of a random stream that the instance holds.
            again = self.score(self.thaw(frozen))
            if same_objective(score, again):
                again = self.score(self.thaw(frozen))
        except Exception as error:
            outcome = f"raised {error!r}"
        else:
            if same_objective(score, again):
                return None
            outcome = f"gave {self.objective_of(again)!r}"
        return (
            f"{source_place(self._evaluate)}: evaluate is not repeatable. "
            f"It gave {self.objective_of(score)!r} for the best solution, and {outcome} when that was "
            "checked again. It must depend on the instance and the solution alone, and change neither."
        )

    def _infer_solution_ndim(self, array: Any) -> int | None:
        """Whether the rows of `array` are solutions, or all of it is one, by trying `evaluate` on both.

        None if it finds both infeasible, which tells nothing.
        """
        whole, rows = self._outcome(array), _RAISES
        for row in array:
            if (rows := max(rows, self._outcome(row))) != _INFEASIBLE:
                break
        if whole == rows == _INFEASIBLE or not len(array):
            return None
        if whole == rows == _VALID:
            # A sum over a vector also runs over a batch of any height. A matrix has one right height.
            is_one = self._outcome(np.concatenate([array, array])) != _VALID
        else:
            is_one = whole > rows
        return int(array.ndim if is_one else array.ndim - 1)

    def _outcome(self, solution: Any) -> int:
        try:
            self.score(solution.copy())
        except Infeasible:
            return _INFEASIBLE
        except Exception:
            return _RAISES
        return _VALID

    def _bad_value(self, value: Any, solution: Any) -> EvaluationError:
        what = "NaN" if isinstance(value, float | np.floating) and math.isnan(value) else shown(value)
        return EvaluationError(
            f"{source_place(self._evaluate)}: evaluate returned {what} for the solution {shown(solution)}. "
            "It must return a finite number, or raise frpexp.Infeasible."
        )


def _calling_place() -> str:
    """`FILE, line N` of the innermost call from outside this package."""
    ours = str(Path(__file__).parent)
    frame = next(
        frame for frame in reversed(traceback.extract_stack()) if not frame.filename.startswith(ours)
    )
    return f"{frame.filename}, line {frame.lineno}"
