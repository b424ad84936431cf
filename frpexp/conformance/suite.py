"""The suite: what is asked of a method, and the verdict."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass
from typing import Any

from frpexp.conformance.cases import Case, cases, own_cases
from frpexp.conformance.trials import PATIENCE, Trial, Trials
from frpexp.core.run import Run
from frpexp.core.statuses import ERROR, INFEASIBLE, INVALID, OUT_OF_MEMORY, TIMEOUT, UNBOUNDED
from frpexp.core.system import require_unix
from frpexp.methods import METHODS
from frpexp.text.units import seconds

OVERRUN = 0.5
"""Seconds by which a run may pass its limit, on top of a tenth of the limit."""
_ATTEMPTS = 3
_REPEATED = 3


@dataclass(frozen=True)
class Conformance:
    """The verdict of `check_method`.

    Attributes:
        failures: For each check, the problems that failed it, each with the reason.
        statuses: The status of the method's run on each problem.

    Example:
        >>> def idle(program, run):
        ...     pass
        >>> verdict = frpexp.check_method(idle)
        >>> verdict.passed, bool(verdict.failures["offers valid points"])
        (False, True)
    """

    failures: dict[str, dict[str, str]]
    statuses: dict[str, str]

    @property
    def passed(self) -> bool:
        """Whether no check failed."""
        return not any(self.failures.values())


def check_method(
    method: str | Callable[..., None],
    parameters: Mapping[str, Any] | None = None,
    time_limit: float | str = 0.25,
    *,
    instances: Iterable[Any] | None = None,
) -> Conformance:
    """Check that a method runs, offers valid points, keeps its limit, repeats itself and bounds truly.

    Args:
        method: A name, a dotted path or a function. It may find some problems `Unsupported`, but not all.
        parameters: The method's own parameters.
        time_limit: For each problem.
        instances: Instances of your own to try it on. By default, some twenty problems of every model.

    Returns:
        The failures of each check, and the status on each problem.

    Raises:
        InputError: If the method, a parameter or an instance is not valid.

    Example:
        >>> def idle(program, run):
        ...     pass
        >>> frpexp.check_method(idle).passed
        False
    """
    require_unix("checking a method")
    plugin = METHODS.find(method)
    limit = seconds(time_limit, "time_limit")
    # Built before the fork, so that both processes have them.
    chosen = cases() if instances is None else own_cases(instances)
    with closing(Trials(plugin, plugin.check(parameters or {}, plugin.name), limit, chosen)) as trials:
        done = list(_first_trials(trials))
        answered = [trial for trial in done if trial.offers]
        repeated = _failures(answered[:_REPEATED], lambda trial: _differs(trial, trials))
    failures = {
        "runs without an error": _failures(done, _error),
        "offers valid points": _failures(done, _invalid_points),
        "keeps the time limit": _failures(done, lambda trial: _overrun(trial, limit)),
        "repeats itself under a seed": repeated,
        "its bounds hold": _failures(done, _false_claim),
    }
    if instances is not None:
        failures["evaluate is repeatable"] = _failures(done, _unrepeatable)
    if not answered and not any(failures.values()):
        reason = done[0].result.message or "it ended without calling run.offer"
        failures["offers valid points"] = {"every problem": f"no point at all: {reason}"}
    return Conformance(failures, {trial.case.name: trial.result.status for trial in done})


def _first_trials(trials: Trials) -> Iterator[Trial]:
    """A trial of each case, until the method has to be killed."""
    attempts = _ATTEMPTS
    for case in trials.cases:
        trial = _timed(trials, case, attempts)
        yield trial
        if trial.killed:
            return
        attempts = 1 if _overrun(trial, trials.time_limit) else attempts


def _timed(trials: Trials, case: Case, attempts: int) -> Trial:
    """A first call or a busy machine can be slow; only a method that is late every time is at fault."""
    trial = trials.run(case)
    if attempts > 1 and not trial.killed and _overrun(trial, trials.time_limit):
        return _timed(trials, case, attempts - 1)
    return trial


def _failures(done: list[Trial], fault: Callable[[Trial], str | None]) -> dict[str, str]:
    return {trial.case.name: found for trial in done if (found := fault(trial))}


def _error(trial: Trial) -> str | None:
    return trial.result.message if trial.result.status in (ERROR, OUT_OF_MEMORY) else None


def _invalid_points(trial: Trial) -> str | None:
    result = trial.result
    return result.message if result.status == INVALID and not _is_about_a_claim(trial) else None


def _is_about_a_claim(trial: Trial) -> bool:
    return bool(trial.events & {"point", UNBOUNDED})


def _unrepeatable(trial: Trial) -> str | None:
    """The final recheck has taken back a point that the run had kept."""
    result = trial.result
    return (
        result.message if result.status == INVALID and "point" in trial.events and result.x is None else None
    )


def _overrun(trial: Trial, limit: float) -> str | None:
    if trial.killed:
        return f"killed {PATIENCE:g} s past a limit of {limit:g} s; stop when run.remaining is 0"
    late = trial.result.status == TIMEOUT or trial.result.runtime > 1.1 * limit + OVERRUN
    return f"it took {trial.result.runtime:.2f} s of a limit of {limit:g} s" if late else None


def _false_claim(trial: Trial) -> str | None:
    case, result = trial.case, trial.result
    if result.status == INVALID:
        return result.message if _is_about_a_claim(trial) and not _unrepeatable(trial) else None
    if result.status == INFEASIBLE and case.is_known and not (case.small and case.optimum is None):
        return "it claimed that the problem is infeasible, but it has valid points"
    if case.optimum is None or result.bound is None:
        return None
    # The bound is judged as any run's is: by whether the best point refutes it.
    judge = Run(case.program)
    judge.offer(case.best_point)
    judge.bound(result.bound)
    cuts_off = judge.result(runtime=0, cpu_time=0).status == "invalid"
    return f"its bound is {result.bound:.9g}, but enumeration finds {case.optimum:.9g}" if cuts_off else None


def _differs(first: Trial, trials: Trials) -> str | None:
    """The longer of two runs must begin as the shorter. A search steered by the clock gets a counted one."""
    if _agree(first, trials.run(first.case)):
        return None
    ticks = max(2, first.looks // 2)
    if _agree(trials.run(first.case, ticks), trials.run(first.case, ticks)):
        return None
    return "one seed gave different points; draw from run.rng only, and keep no state between runs"


def _agree(one: Trial, other: Trial) -> bool:
    pairs = list(zip(one.offers, other.offers, strict=False))
    return bool(pairs) and all(mine == theirs for mine, theirs in pairs)
