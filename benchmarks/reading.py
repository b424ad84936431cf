"""How long a large MPS or LP file takes to read, beside HiGHS's reader, which is written in C++."""

import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import highspy
import numpy as np
from scipy import sparse

import frpexp
from benchmarks.common import Line

ENTRIES_A_COLUMN = 3


def measure(quick: bool) -> list[Line]:
    columns = 10_000 if quick else 100_000
    problem = _sparse_problem(columns, columns // 5)
    lines = []
    with tempfile.TemporaryDirectory() as folder:
        for kind in ("MPS", "LP"):
            path = str(Path(folder, f"large.{kind.lower()}"))
            frpexp.write_problem(problem, path)
            highs = highspy.Highs()
            highs.silent()
            ours, peer = _cpu_seconds(frpexp.read_problem, path), _cpu_seconds(highs.readModel, path)
            work = f"{kind}, {columns:,} bounded columns of {ENTRIES_A_COLUMN} entries and a cost"
            lines.append(Line(work, f"{ours:.1f} s", f"HiGHS {peer:.2f} s", f"{ours / peer:.0f}× as long"))
    return lines


def _sparse_problem(n: int, m: int) -> frpexp.Problem:
    rng = np.random.default_rng(0)
    matrix = sparse.random_array((m, n), density=ENTRIES_A_COLUMN / m, rng=rng)
    return frpexp.Problem(
        variables={"count": n, "upper": 3},
        objectives=[{"sense": "max", "coefficients": rng.random(n)}],
        constraints=[{"coefficients": matrix, "rhs": np.full(m, 4)}],
    )


def _cpu_seconds(read: Callable[[str], object], path: str) -> float:
    began = time.process_time()
    read(path)
    return time.process_time() - began
