"""The outcome of one solve."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from typing import Any

from frpexp.core.display import html_table
from frpexp.core.solutions import store


@dataclass(frozen=True, eq=False)
class Result:
    """What a method achieved in one solve, as frpexp rechecked it. A field is None where it does not apply.

    Attributes:
        status: How the run ended, such as `optimal`, `feasible` or `infeasible`.
        objective: The objective of `x`.
        bound: A value that no valid point beats.
        gap: The distance between `objective` and `bound`, divided by the larger of their magnitudes.
        runtime: Seconds on the clock, without reading and compiling.
        cpu_time: Seconds of CPU time.
        x: The best valid point; for the status `relaxed`, a fractional one.
        criteria: The value of each objective's criterion at `x`.
        memberships: The membership of each criterion in its goal.
        ratio: Δ = μ₂/μ₁, for two objectives.
        message: Why the run failed or has no proof, or what else its user should know.
        trace: The seconds, the objective and the bound at each improvement.
        notes: What the method recorded with `run.note`.
        evaluations_counted: The number of evaluations of the objective.
        trace_evaluations: That number at each entry of `trace`.
        objective_tolerance: How much of `objective` may be owed to rounding or to the tolerance of the rows.

    Example:
        >>> result = frpexp.solve("examples/hybrid-misses.yaml", "enumerate")
        >>> result.status, round(result.objective, 4)
        ('optimal', 0.6078)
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

    def _repr_html_(self) -> str:
        shown = {item.name: getattr(self, item.name) for item in fields(self) if item.repr}
        rows = [
            (name, value)
            for name, value in shown.items()
            if value is not None and str(value) not in ("", "{}")
        ]
        return html_table("Result", [], rows)


def time_to_best(objective: float | None, trace: Sequence[Sequence[Any]]) -> float | None:
    """The first moment at which a run's trace has the objective that the run ended with, if it has any."""
    found = [point for point in trace if point[1] is not None] if objective is not None else []
    return next((float(point[0]) for point in found if point[1] == found[-1][1]), None)
