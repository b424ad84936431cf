"""What a run needs of its instance: a way to check a solution, and to judge a bound against it.

A *score* orders solutions as their objective does, but larger is always better. For most instances it
is the objective, negated where that is minimised. Scores spare the run any thought of the sense, and
let a kind of instance compare on a scale that loses fewer digits than its objective.
"""

from abc import ABC, abstractmethod
from typing import Any


class Checker(ABC):
    """The one definition of a valid point, for one instance. A method never marks its own work."""

    sense: str
    """`min` or `max`."""

    @abstractmethod
    def score(self, solution: Any) -> float:
        """The score of a solution. Raises `Infeasible`, with the reason, if it is not valid."""

    @abstractmethod
    def freeze(self, solution: Any) -> Any:
        """A copy of a valid solution that the method cannot change, and that can be pickled."""

    @abstractmethod
    def thaw(self, frozen: Any) -> Any:
        """A new copy of the solution that `freeze` was given."""

    @abstractmethod
    def same(self, one: Any, other: Any) -> bool:
        """Whether two solutions, valid or not, are equal."""

    @abstractmethod
    def is_batch(self, solutions: Any) -> bool:
        """Whether this holds several solutions, one in each row."""

    @abstractmethod
    def objective_of(self, score: float) -> float:
        """The objective that has this score."""

    @abstractmethod
    def score_of(self, objective: float) -> float:
        """The score of this objective."""

    @abstractmethod
    def proves(self, solution: Any, score: float, bound: float) -> bool:
        """Whether an upper bound on all scores shows that a frozen point with this score is optimal."""

    @abstractmethod
    def refutes(self, solution: Any, score: float, bound: float) -> bool:
        """Whether a frozen point with this score shows the bound to be wrong."""

    def freeze_relaxed(self, solution: Any) -> Any:
        """`freeze`, for a relaxation's point, which need not be valid."""
        return self.freeze(solution)

    def tightened(self, bound: float) -> float:
        """An upper bound on all scores, lowered to the next score that a valid point can have."""
        return bound

    def is_bounded(self) -> bool:
        """Whether the objective is known to be bounded, which refutes a claim of `unbounded`."""
        return False

    def recheck(self, frozen: Any, score: float) -> str | None:
        """Why the best point of a finished run cannot be trusted after all, or None if it can."""
        return None

    @abstractmethod
    def reproduces(self, solution: Any, objective: float, stored: float) -> bool:
        """Whether the objective of a valid solution is the stored one, but for rounding."""

    def details(self, solution: Any) -> dict[str, Any]:
        """Further fields of the `Result` that has this solution."""
        return {}
