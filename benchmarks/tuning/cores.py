"""The share of the cores' time that a real tuning spends solving, with solves of half a second."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.common import Line
from frpexp.runners.store.journal import records
from frpexp.runners.work.machine import usable_cores

_EXPERIMENT = """
instances:
  random: {{_target_: tsp.random_cities, count: 20, n: 50}}
methods:
  anneal: {{_target_: tsp.anneal}}
time_limit: 0.5
tune:
  space:
    temperature: tag(log, interval(0.001, 10))
    cooling: interval(0.99, 1)
  budget: {budget}
  parallel: {parallel}
"""


def measure(quick: bool) -> Iterator[Line]:
    cores = usable_cores()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "tsp.py").write_bytes((Path(__file__).parents[2] / "examples/tsp/tsp.py").read_bytes())
        budget = (20 if quick else 120) * cores
        (folder / "busy.yaml").write_text(_EXPERIMENT.format(budget=budget, parallel=max(8, 2 * cores)))
        command = [sys.executable, "-m", "frpexp", "tune", "busy.yaml"]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
        runs = [header for header, _ in records(folder / "results/busy/journal") if "key" in header]
    span = max(run["finished"] for run in runs) - min(run["finished"] - run["runtime"] for run in runs)
    wall, cpu = (sum(run[key] for run in runs) / (cores * span) for key in ("runtime", "cpu_time"))
    work = f"{len(runs)} solves of 0.5 s on {cores} cores, with MLflow, from the first start to the last end"
    yield Line(work, f"{wall:.1%} in solves, {cpu:.1%} as their CPU time", "floor 85%, target 95%", "")
