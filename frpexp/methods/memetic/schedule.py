"""How large each round is. Nothing here looks at the clock, so a seed fixes the whole search."""

from dataclasses import dataclass
from typing import Any

# The figures in this file were tuned on multidimensional knapsacks. None affects what is valid or proved.
_PENALTY_FACTOR = 2.4
"""A violated row costs the tabu search this many times its dual value."""

_LARGEST_CORE = 255
"""With the idle step, a core then fills four words of 64 bits."""


@dataclass
class Schedule:
    """A small first round gives a good point at once. Each round that finds nothing makes the next larger.

    `binding` is how many rows bind the relaxation, and `penalty_factor` the tabu search's multiple of their
    duals. Where a round sees only a region, many small ones gain more, so there a success undoes two
    failures.
    """

    binding: int
    is_regional: bool = False
    rounds: int = 0
    failures: int = 0
    penalty_factor: float = _PENALTY_FACTOR

    @property
    def core(self) -> int:
        return min(int((50 + min(self.binding, 100)) * (1 + 0.1 * self.failures)), _LARGEST_CORE)

    @property
    def population(self) -> int:
        if self.is_regional or not self.rounds:
            return min((4 if self.is_regional else 20) + self.failures, 1000)
        return min(120 + 60 * self.failures, 1000)

    @property
    def patience(self) -> int:
        """How many children without a new best end a stage of the round."""
        return 20 * self.population

    @property
    def moves(self) -> int:
        """The length of each child's tabu search."""
        return 30

    @property
    def noise(self) -> float:
        """The random change to the duals. It grows as rounds fail, to reach cores that the true ones hide."""
        return min(0.02 * (1 + self.failures * (self.rounds % 2)), 1.0)

    def advance(self, has_improved: bool, progress: Any) -> None:
        self.failures = max(0, self.failures + (-2 * self.is_regional if has_improved else 1))
        self.rounds += 1
        # Where the relaxation underprices the rows, as it does equalities, tabu searches seldom get back
        # inside them.
        seldom_valid = progress["improving"] < 0.5 * progress["searches"]
        self.penalty_factor = (
            4 * self.penalty_factor if seldom_valid and self.penalty_factor < 100 else _PENALTY_FACTOR
        )
