"""The result on the test instances of the setting that each tuner chooses."""

import shutil
import subprocess
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from scipy.stats import mannwhitneyu

from benchmarks.common import Line
from benchmarks.tuning import tasks, tuners

BUDGET = 500
BUDGETS = (BUDGET // 5, BUDGET // 3, BUDGET // 2, BUDGET)
PEERS = {
    "random search": (tuners.random_search, (BUDGET // 2, BUDGET // 5)),
    "plain Optuna": (tuners.plain_optuna, (BUDGET, BUDGET // 3)),
    "irace": (tuners.irace, (BUDGET, BUDGET // 2)),
}
"""Each peer, and our budgets for the floor and for the target."""


def measure(quick: bool) -> Iterator[Line]:
    for task in (tasks.made_up(), tasks.genetic(), tasks.salesman()):
        seeds = range(2 if quick else 20 if task.truth else 10)
        ours = np.array(
            [[task.test(each, seed) for each in tuners.ours(task, BUDGETS, seed)] for seed in seeds]
        )
        for name, (peer, _) in PEERS.items():
            if peer is tuners.irace and not _has_irace():
                yield Line(task.name, "", name, "skipped: Rscript with irace 4 is not on the PATH")
                continue
            theirs = [task.test(peer(task, BUDGET, seed), seed) for seed in seeds]
            yield from compared(task.name, dict(zip(BUDGETS, ours.T, strict=True)), name, theirs)


def compared(
    task: str, ours: Mapping[int, Sequence[float]], peer: str, theirs: Sequence[float]
) -> Iterator[Line]:
    """A line for the floor and one for the target, each with the two-sided p of Mann and Whitney's test."""
    for goal, budget in zip(("floor", "target"), PEERS[peer][1], strict=True):
        side = "better" if np.mean(ours[budget]) < np.mean(theirs) else "worse"
        outcome = f"{side}, p = {mannwhitneyu(ours[budget], theirs).pvalue:.3f}"
        yield Line(
            f"{task}, {goal}", _shown(ours[budget], budget), f"{peer} {_shown(theirs, BUDGET)}", outcome
        )


def _shown(results: Sequence[float], budget: int) -> str:
    error = np.std(results, ddof=1) / np.sqrt(len(results))
    digits = 2 if error >= 1e-4 else 4
    return f"{100 * np.mean(results):.{digits}f} ± {100 * error:.{digits}f}% in {budget} runs"


def _has_irace() -> bool:
    check = ["Rscript", "-e", 'stopifnot(packageVersion("irace") >= "4")']
    return bool(shutil.which("Rscript")) and not subprocess.run(check, capture_output=True).returncode
