"""How other programs spell the statuses, and which statuses rule out a point."""

import re

from frpexp.core import statuses
from frpexp.core.keys import normal_key

WITHOUT_POINT = (
    statuses.ERROR,
    statuses.NO_SOLUTION,
    statuses.UNSUPPORTED,
    statuses.INFEASIBLE,
    statuses.UNBOUNDED,
    statuses.RELAXED,
)
"""A value in such a row, like the 0 that a script writes for a crashed run, is no result."""

_SPELLINGS = {
    statuses.OPTIMAL: "opt opt. optimum optimum_found optimal_solution_found",
    statuses.SOLVED: "success successful succeeded true yes",
    statuses.FEASIBLE: "ok done finished completed suboptimal",
    statuses.UNSUPPORTED: "not_supported not_applicable not_run skipped",
    statuses.NO_SOLUTION: "false no unsolved not_solved no_solution_found nosolution no_sol not_found dnf",
    statuses.TIMEOUT: "time_out timed_out timedout time_limit timelimit time_limit_reached "
    "tle t/o to t.o. tl t.l.",
    statuses.OUT_OF_MEMORY: "oom memout mem_out memory_limit mo m.o. mle",
    statuses.ERROR: "err fail failed failure crash crashed exception segfault segmentation_fault "
    "runtime_error solver_error abort aborted killed",
}
_STATUSES: dict[str, str] = {status: status for status in statuses.ORDER} | {
    word: status for status, words in _SPELLINGS.items() for word in words.split()
}


def status_of(word: object) -> str | None:
    """The status that `word` spells, if any. A detail may follow a colon, as in `error: exit code 3`."""
    return _STATUSES.get(normal_key(str(word).partition(":")[0].partition("(")[0]))


def status_in_column(word: str) -> str | None:
    """The same for a cell of a column of statuses, where any word of a crash is one, as in `SolverError`."""
    return status_of(word) or (
        statuses.ERROR if re.search(r"(?i)(?<!no[ _])error|crash|exception|segv", word) else None
    )
