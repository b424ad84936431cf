"""The columns that the analysis adds to a table of runs.

Each starts with `run.`, as `frpexp.core.columns.added_column` has it, so that none replaces a user's column.
"""

from frpexp.core import columns

DEVIATION = "run.deviation"
"""|objective − best known| / |best known|, or the plain difference where `PLAIN` is true."""
PLAIN = "run.plain"
"""Whether the instance's best known value is 0 or noise, so that no share of it can be taken."""
HIT = "run.hit"
"""Whether the run's objective ties with the best known value."""
LIMIT = "run.limit"
"""The seconds that an unsolved run counts as. All runs on an instance have the same."""
CLASS = "run.class"
"""The name of the instance's class."""
QUOTED = "run.quoted"
"""Whether the row is somebody else's published result, and no run of ours."""
CHECKED = "run.checked"
"""Whether frpexp made the run, and so rechecked its point."""
WIDE_KIND = "run.wide_kind"
"""What the cells of a wide table are: `objective`, `gap`, `time`, or `value` where nothing tells."""
WIDE_MEASURE = "run.wide_measure"
"""Which of a method's columns in a wide table is compared, such as `mean` or `best`."""
STOPPED_AT = "run.stopped_at"
"""The objective at which `stop_at` ended the runs on the instance, if there was just one such target."""
DETERMINISTIC = "run.deterministic"
"""Whether the method takes no seed. Only a result folder can tell; elsewhere it is missing."""

TIME_TO_BEST = f"run.{columns.TIME_TO_BEST}"
PUBLISHED_BEST = f"run.{columns.PUBLISHED_BEST}"
EVALUATIONS = f"run.{columns.EVALUATIONS_COUNTED}"
EVALUATION_LIMIT = f"run.{columns.EVALUATION_LIMIT}"
OBJECTIVE_TOLERANCE = f"run.{columns.OBJECTIVE_TOLERANCE}"
PEAK_MEMORY = f"run.{columns.PEAK_MEMORY}"
THREADS = f"run.{columns.THREADS}"

RECORDED = (
    TIME_TO_BEST,
    PUBLISHED_BEST,
    EVALUATIONS,
    EVALUATION_LIMIT,
    OBJECTIVE_TOLERANCE,
    PEAK_MEMORY,
    THREADS,
)
"""These are copied from the source's columns, which have no prefix unless a user took the name."""


def stated(measure: str) -> str:
    """The column for what a table states of several runs: `best`, `mean`, `std`, `hits` or `time`."""
    return f"run.stated_{measure}"


def is_internal(name: object) -> bool:
    """Whether a column is the analysis's own bookkeeping, and so is never offered to the user."""
    return name in ("line", "source") or str(name).startswith("run.")
