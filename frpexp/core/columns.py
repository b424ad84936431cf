"""The names of the columns that an experiment writes and the analysis reads."""

from collections.abc import Container
from typing import Any

RUN_COLUMNS = ("key", "instance", "method", "seed")
"""What identifies a run in every table."""

RESULT_COLUMNS: dict[str, Any] = {
    "instance": object,
    "method": object,
    "seed": "int64",
    "status": object,
    **dict.fromkeys(("objective", "bound", "gap", "best_known", "gap_to_best", "runtime", "cpu_time"), float),
    **dict.fromkeys(("message", "key", "instance_key", "family", "base_instance", "method_entry"), object),
    "sense": object,
    "model": object,
    "variables": "Int64",
    "constraints": "Int64",
    "time_limit": float,
    "cpu_model": object,
    "host": object,
    "finished": float,
}
"""The columns of every results table, with their types. A note or an axis of such a name is prefixed."""

EVALUATIONS_COUNTED = "evaluations_counted"
"""The evaluations that the framework counted: of the whole run in the results, and so far in the traces."""

EVALUATION_LIMIT = "evaluation_limit"
"""The run's budget of evaluations. The column is there only if some run has one."""

TARGET = "target"
"""The objective at which `stop_at` ends the run. The column is there only if some run has one."""

PEAK_MEMORY = "peak_memory"
"""The most resident memory, in bytes, of the solve's process and its children during the run."""

THREADS = "threads"
"""The cores that the solve was given. The column is there only if some run has `threads` set."""


DEVIATION = "deviation"
"""|objective − best_known| / |best_known|; the plain difference where the best known value is 0 or noise."""

TIME_TO_BEST = "time_to_best"
"""The seconds after which the run had its best point."""

PUBLISHED_BEST = "published_best"
"""The best known value before this experiment. The column is there only if some instance has one."""


OBJECTIVE_TOLERANCE = "objective_tolerance"
"""How much of the objective may be owed to rounding or to the rows' tolerance. Missing where it is 0."""


def added_column(name: str, taken: Container[str]) -> str:
    """The column for a figure of ours that is newer than `RESULT_COLUMNS`.

    A user's note or axis keeps its name, so ours becomes `run.NAME` where `name` is in `taken`.
    """
    return f"run.{name}" if name in taken else name


def our_column(name: str, columns: Container[str]) -> str:
    """Which of a table's columns holds the figure that `added_column` named."""
    return f"run.{name}" if f"run.{name}" in columns else name
