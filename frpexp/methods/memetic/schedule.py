"""How large each round is. Nothing here looks at the clock, so a seed fixes the whole search."""

from dataclasses import dataclass
from typing import Any

_SEVERITY = 2.4
_LARGEST_CORE = 255


@dataclass
class Schedule:
    """A small first round gives a good point at once. Each round that finds nothing makes the next larger.

    `binding` is how many rows bind the relaxation, and `severity` the walk's multiple of their prices. Where
    a round sees only a region, many small ones gain more, so there a success undoes two failures.
    """

    binding: int
    is_regional: bool = False
    rounds: int = 0
    failures: int = 0
    severity: float = _SEVERITY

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
        """The length of each child's walk."""
        return 30

    @property
    def noise(self) -> float:
        """The blur of the prices. It swings wider as rounds fail, to reach cores that true prices hide."""
        return min(0.02 * (1 + self.failures * (self.rounds % 2)), 1.0)

    def advance(self, has_improved: bool, progress: Any) -> None:
        self.failures = max(0, self.failures + (-2 * self.is_regional if has_improved else 1))
        self.rounds += 1
        # Where the relaxation underprices the rows, as it does equalities, walks seldom get back inside them.
        is_lost = progress["fruitful"] < 0.5 * progress["walks"]
        self.severity = 4 * self.severity if is_lost and self.severity < 100 else _SEVERITY
