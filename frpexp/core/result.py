"""The outcome of one solve."""

from dataclasses import dataclass, field, fields
from typing import Any

from frpexp.core.solutions import store


@dataclass(frozen=True, eq=False)
class Result:
    """What a method achieved, as rechecked. A field is None where there is nothing to say.

    `ratio` is Δ = μ₂/μ₁, for two objectives. `trace` has (seconds, objective, bound) at each improvement.
    `objective_tolerance` is how much of `objective` may be owed to rounding or to the tolerance of the rows.
    """

    status: str
    objective: float | None = None
    bound: float | None = None
    gap: float | None = None
    runtime: float = 0.0
    cpu_time: float = 0.0
    x: Any = None
    criteria: list[float] | None = None
    memberships: list[float] | None = None
    ratio: float | None = None
    message: str = ""
    trace: list[tuple[float, float | None, float | None]] = field(default_factory=list, repr=False)
    notes: dict[str, Any] = field(default_factory=dict)
    evaluations_counted: int | None = None
    trace_evaluations: list[int] = field(default_factory=list, repr=False)
    objective_tolerance: float | None = field(default=None, repr=False)

    def to_dict(self) -> dict[str, Any]:
        """Every field, in plain lists and numbers."""
        values = {item.name: getattr(self, item.name) for item in fields(self)}
        return values | {"x": store(self.x).value}
