"""How a run can end. These are the words of `Result.status` and of the column `status`."""

from typing import Final

OPTIMAL: Final = "optimal"
"""A valid point, and a bound that meets it."""
INFEASIBLE: Final = "infeasible"
"""The method proved that no valid point exists."""
UNBOUNDED: Final = "unbounded"
"""The method proved that valid points exist with ever better objectives."""
SOLVED: Final = "solved"
"""The instance was settled in some way. It comes only from other programs' tables."""
FEASIBLE: Final = "feasible"
"""A valid point, without a proof that it is the best."""
RELAXED: Final = "relaxed"
"""Only the fractional point of a relaxation."""
UNSUPPORTED: Final = "unsupported"
"""The method does not take this kind of instance."""
NO_SOLUTION: Final = "no_solution"
"""The method returned without a point or a claim."""
TIMEOUT: Final = "timeout"
"""The run overran its limit and was ended. Its best point is kept."""
OUT_OF_MEMORY: Final = "out_of_memory"
"""The run passed its memory limit and was ended. Its best point is kept."""
INVALID: Final = "invalid"
"""Every point failed the recheck, or a valid point refutes a claim."""
ERROR: Final = "error"
"""The method raised or crashed, or its instance could not be built."""

PROVED: Final = (OPTIMAL, SOLVED, INFEASIBLE, UNBOUNDED)
"""The statuses of a run that settled its instance."""

FAULTY: Final = (ERROR, INVALID)
"""The statuses that show a fault in a method or an instance, and give a command the exit status 1."""

KILLED: Final = (TIMEOUT, OUT_OF_MEMORY)
"""The statuses of a run that was ended at a hard limit."""

FAILED: Final = (NO_SOLUTION, TIMEOUT, OUT_OF_MEMORY, INVALID, ERROR)
"""The statuses that count as a failure of the method."""

ORDER: Final = (*PROVED, FEASIBLE, RELAXED, UNSUPPORTED, *FAILED)
"""Every status, from the best outcome to the worst."""
