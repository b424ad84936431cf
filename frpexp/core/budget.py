"""What a run may spend, and when it may stop early."""

import math
from typing import NamedTuple

STALL_SECONDS = 600.0
"""A run without a time limit is taken to hang once it has counted no evaluation for this long."""


class Budget(NamedTuple):
    """The limits of one run, each None where there is none. The run is done at the first that it reaches.

    `target` is an objective: a valid point that is as good ends the run.
    """

    time_limit: float | None = None
    evaluations: int | None = None
    target: float | None = None


def target_of(best_known: float | None, stop_at: float | None, sense: str) -> float | None:
    """The worst objective that is within the deviation `stop_at` of a published value.

    The deviation is relative to the value, or the plain difference where the value is 0.
    """
    if best_known is None or stop_at is None or not math.isfinite(best_known):
        return None
    allowance = stop_at * (abs(best_known) or 1.0)
    return best_known - allowance if sense == "max" else best_known + allowance
