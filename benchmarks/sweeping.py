"""What the benchmarks of the runner share: a sweep of stand-in solves, timed from outside."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import yaml

_METHODS = """
import time


def trivial(program, run):
    run.offer(program.lower)


def spin(program, run, *, seconds: float):
    # By CPU time, so that whatever else takes the core counts against the runner.
    end = time.process_time() + seconds
    while time.process_time() < end:
        sum(range(1000))
    run.offer(program.lower)
"""


@dataclass(frozen=True)
class Timing:
    """One command. `began` is by the clock that stamps results; `megabytes` is its largest process's peak."""

    began: float
    seconds: float
    megabytes: float


def write_sweep(folder: Path, runs: int, seconds: float | None = None) -> None:
    """An experiment of two methods on 20 instances and two workers. Its solves are trivial, or spin."""
    method = (
        {"_target_": "stand_ins.spin", "seconds": seconds} if seconds else {"_target_": "stand_ins.trivial"}
    )
    experiment = {
        "instances": {"knapsack": {"generator": "binary_knapsack", "count": 20, "n": 20, "m": 2}},
        "methods": {"first": method | {"time_limit": 10}, "second": method | {"time_limit": 20}},
        "seeds": runs // 40,
        "workers": 2,
        "tracking": "summary",
    }
    folder.mkdir(exist_ok=True)
    (folder / "stand_ins.py").write_text(_METHODS)
    (folder / "sweep.yaml").write_text(yaml.safe_dump(experiment))


def timed(
    folder: Path,
    *words: str,
    environment: dict[str, str] | None = None,
    watch: Callable[[int], None] | None = None,
) -> Timing:
    """Run `python WORDS` in `folder`, calling `watch` with its pid until it ends."""
    inherited = {
        name: value
        for name, value in os.environ.items()
        if name not in ("RAY_ADDRESS", "MLFLOW_TRACKING_URI")
    }
    with (folder / "log.txt").open("w") as log:
        began = time.time()
        process = subprocess.Popen(
            [sys.executable, *words], cwd=folder, env=inherited | (environment or {}), stdout=log, stderr=log
        )
        while not (ended := os.wait4(process.pid, os.WNOHANG if watch else 0))[0]:
            if watch:
                watch(process.pid)
            time.sleep(0.1)
        seconds = time.time() - began
    process.returncode = os.waitstatus_to_exitcode(ended[1])
    if process.returncode:
        raise RuntimeError(f"{' '.join(words)} failed:\n{(folder / 'log.txt').read_text()[-3000:]}")
    return Timing(began, seconds, ended[2].ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))


def run_sweep(folder: Path, *words: str, watch: Callable[[int], None] | None = None) -> Timing:
    return timed(folder, "-m", "frpexp", "run", "sweep.yaml", *words, watch=watch)


def results(folder: Path, runs: int) -> pd.DataFrame:
    """The times of a sweep that has done all its runs and its report."""
    columns = ["status", "runtime", "cpu_time", "finished"]
    frame = pd.read_parquet(folder / "results/sweep/results.parquet", columns=columns)
    if (frame["status"] == "feasible").sum() != runs or not (folder / "results/sweep/report.html").is_file():
        raise RuntimeError(f"the sweep of {runs} runs is not complete")
    return frame
