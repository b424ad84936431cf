"""What each status counts as, and how other programs spell it."""

from frpexp.core.keys import normal_key

PROVED = ("optimal", "solved", "infeasible", "unbounded")
"""The run settled its instance. `solved` comes only from other programs' tables."""

FAILED = ("no_solution", "timeout", "out_of_memory", "invalid", "error")

ORDER = (*PROVED, "feasible", "relaxed", "unsupported", *FAILED)

_SPELLINGS = {
    "optimal": "opt optimum optimum_found optimal_solution_found",
    "solved": "success successful succeeded true yes",
    "feasible": "ok done finished completed suboptimal",
    "unsupported": "not_supported not_applicable not_run skipped",
    "no_solution": "false no unsolved not_solved",
    "timeout": "time_out timed_out timedout time_limit timelimit time_limit_reached tle t/o",
    "out_of_memory": "oom memout memory_limit",
    "error": "fail failed failure crash crashed",
}
_STATUSES = {status: status for status in ORDER} | {
    word: status for status, words in _SPELLINGS.items() for word in words.split()
}


def status_of(word: object) -> str | None:
    """The status that `word` spells, if any."""
    return _STATUSES.get(normal_key(word))
