"""The spread of the runtime of one fixed solve, repeated 200 times, with pinning and without.

The two settings take turns in blocks, so that a change in the machine's load falls on both.
"""

import tempfile
from pathlib import Path

import pandas as pd
import yaml

from benchmarks.common import Line
from benchmarks.sweeping import timed
from frpexp import api
from frpexp.runners.work.machine import usable_cores

_BLOCKS = 4
# The same search every time: the run's own stream would make each seed another search.
_METHOD = """
import numpy as np

from frpexp.methods.ga import method


def fixed(program, run):
    run.rng = np.random.default_rng(1)
    method.ga(program, run, generations=100, min_generations=100)


fixed.warm_up = lambda program: method.warm_up(program, {})
"""


def measure(quick: bool) -> list[Line]:
    lines = []
    with tempfile.TemporaryDirectory() as scratch:
        for workers in sorted({1, usable_cores()}):
            times: dict[bool, list[pd.Series]] = {True: [], False: []}
            for block in range(1 if quick else _BLOCKS):
                for pin in (True, False) if block % 2 else (False, True):
                    folder = Path(scratch, f"{workers}-{block}-{pin}")
                    times[pin].append(_runtimes(folder, workers, pin, 200 // _BLOCKS))
            pinned, free = pd.concat(times[True]), pd.concat(times[False])
            work = f"{len(pinned)} repeats on {workers} of {usable_cores()} cores"
            ratio = f"{_variation(pinned) / _variation(free):.2f}× the coefficient of variation"
            lines.append(Line(work, f"pinned: {_spread(pinned)}", f"not pinned: {_spread(free)}", ratio))
    return lines


def _runtimes(folder: Path, workers: int, pin: bool, repeats: int) -> pd.Series:
    experiment = {
        "instances": {"integer_knapsack": {"n": 100, "m": 10}},
        "methods": {"fixed": {"_target_": "repeated.fixed"}},
        "seeds": repeats,
        "workers": workers,
        "pin": pin,
    }
    folder.mkdir()
    (folder / "repeated.py").write_text(_METHOD)
    (folder / "sweep.yaml").write_text(yaml.safe_dump(experiment))
    timed(folder, "-m", "frpexp", "run", "sweep.yaml", "--shard", "0/1")
    runs = api.status(folder / "results" / "sweep").runs
    if runs["objective"].nunique() != 1 or runs["evaluations_counted"].nunique() != 1:
        raise RuntimeError("the repeats were not one and the same solve")
    return runs["runtime"]


def _variation(times: pd.Series) -> float:
    return float(times.std() / times.mean())


def _spread(times: pd.Series) -> str:
    low, median, high = 1000 * times.quantile([0.05, 0.5, 0.95])
    return f"median {median:.0f} ms, 5% to 95% {low:.0f} to {high:.0f} ms, CV {_variation(times):.1%}"
