"""The cost of a report: time, peak memory and page size, as the number of runs grows tenfold."""

import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from benchmarks.common import Line
from tests.analysis.made_up import grid, plain, runs_of, write_folder

# A child's peak memory starts from its parent's, which here has made the runs. So a small Python in
# between starts the command, and reports the peak of its only child.
_LAUNCHER = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024))
"""


@dataclass(frozen=True)
class Cost:
    """What one `frpexp report` took, from the start of Python to its end."""

    runs: int
    seconds: float
    cpu_seconds: float
    memory: float
    page: float

    def __str__(self) -> str:
        sizes = f"{self.memory / 1e6:.0f} MB, page {self.page / 1e6:.1f} MB"
        return f"{self.seconds:.1f} s ({self.cpu_seconds:.1f} s CPU), {sizes}"


def measure(quick: bool) -> list[Line]:
    """Made-up runs with traces and solutions: few methods on many instances, and a grid of 40."""
    largest = 10_000 if quick else 100_000
    few = plain("exact", "hybrid", "ga")
    many = plain("exact", "hybrid", "memetic", "annealing") | grid(
        "ga", population=[25, 50, 100, 200], mutation=[0.01, 0.05, 0.1], crossover=[0.5, 0.7, 0.9]
    )
    small = _cost(few, 200)
    lines = [Line(f"report, 3 methods, {small.runs:,} runs", str(small), "", "the fixed cost")]
    for methods in (few, many):
        tenth, whole = _cost(methods, largest // 10), _cost(methods, largest)
        within = whole.seconds < 30 and whole.memory < 1e9 and whole.page < 1e7
        lines.append(
            Line(
                f"report, {len(methods)} methods, {whole.runs:,} runs",
                str(whole),
                f"a tenth of the runs: {tenth}",
                f"{whole.seconds / tenth.seconds:.1f}× the time; "
                f"{'within' if within else 'NOT within'} 30 s, 1 GB and a page of 10 MB",
            )
        )
    return lines


def _cost(methods: dict[str, tuple[str, dict[str, float]]], count: int) -> Cost:
    seeds = 5
    runs = runs_of(methods, -(-count // (1 + seeds * (len(methods) - 1))), seeds, failures=0.01)
    with tempfile.TemporaryDirectory() as scratch:
        folder = write_folder(Path(scratch), runs)
        command = [sys.executable, "-c", _LAUNCHER, sys.executable, "-m", "frpexp", "report", str(folder)]
        start = time.perf_counter()
        cpu_seconds, memory = map(float, subprocess.check_output(command).split())
        seconds = time.perf_counter() - start
        return Cost(len(runs), seconds, cpu_seconds, memory, os.path.getsize(folder / "report.html"))
