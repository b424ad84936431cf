"""The runner at scale: planning, cost and memory as a sweep grows, resuming, and what one driver can feed."""

import tempfile
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import psutil

from benchmarks.common import Line
from benchmarks.sweeping import results, run_sweep, timed, write_sweep
from frpexp.runners.cluster.environment import private_ray
from frpexp.runners.work.tasks import MESSAGE_RATE

_ONE_BY_ONE = """
from frpexp.cli import main
from frpexp.runners.work.tasks import Batching

Batching.of = lambda workers: Batching(0.0, 0.0, 0.0)
raise SystemExit(main())
"""


def measure(quick: bool) -> list[Line]:
    with tempfile.TemporaryDirectory() as scratch:
        root, unit = Path(scratch), 1_000 if quick else 10_000
        return [
            _planning(root / "plan", 100 * unit),
            *_growth(root, unit),
            _feeding(root / "feed", 2_000 if quick else 4_000),
        ]


def _planning(folder: Path, runs: int) -> Line:
    write_sweep(folder, 40)
    timings = [
        run_sweep(folder, "--dry-run", f"instances.knapsack.count={runs // 2 // seeds}", f"seeds={seeds}")
        for seeds in (50, 1)
    ]
    figures = [f"{timing.seconds:.1f} s, {timing.megabytes:.0f} MB" for timing in timings]
    return Line(
        f"plan a grid of {runs:,} runs",
        f"{figures[0]} over {runs // 100:,} instances; {figures[1]} over {runs // 2:,}",
        "the limits, 30 s and 1 GB",
        _verdict(all(timing.seconds < 30 and timing.megabytes < 1024 for timing in timings)),
    )


def _growth(root: Path, runs: int) -> list[Line]:
    write_sweep(root / "small", runs)
    write_sweep(root / "large", 10 * runs)
    small, large = run_sweep(root / "small"), run_sweep(root / "large")
    ends = [results(root / name, size)["finished"] for name, size in (("small", runs), ("large", 10 * runs))]
    paces = [1000 * (end.max() - end.min()) / len(end) for end in ends]
    children: set[str] = set()
    again = run_sweep(root / "small", watch=lambda pid: children.update(_children(pid)))
    started_ray = any("ray" in command or "cluster.node" in command for command in children)
    return [
        Line(
            f"{10 * runs:,} trivial runs on 2 workers, start to finished report",
            f"{large.seconds:.0f} s, {large.megabytes:.0f} MB; {paces[1]:.2f} ms a run while solving",
            f"{runs:,} runs: {small.seconds:.0f} s, {small.megabytes:.0f} MB; {paces[0]:.2f} ms a run",
            f"{paces[1] / paces[0]:.2f}× the cost a run while solving, "
            f"{large.seconds / small.seconds / 10:.2f}× in all",
        ),
        Line(
            f"rerun a finished sweep of {runs:,}",
            f"{again.seconds:.1f} s, " + ("Ray started" if started_ray else "no Ray"),
            "the limit, 5 s",
            _verdict(again.seconds < 5 and not started_ray),
        ),
        Line(
            "time to the first result, with Ray starting and a new MLflow store",
            f"{ends[0].min() - small.began:.1f} s",
            "none",
            "measured",
        ),
    ]


def _feeding(folder: Path, runs: int) -> Line:
    """Worked out from two costs: workers keep to a rate of messages, and the rest of a core is for runs."""
    message = _driver_seconds(folder, runs, "-c", _ONE_BY_ONE)
    run = _driver_seconds(folder.with_name("batched"), 4 * runs, "-m", "frpexp")
    cores = max(1 / message, (1 - MESSAGE_RATE * message) / run)
    return Line(
        "cores that one core of the driver can feed with solves of 1 s, worked out from its CPU time",
        f"{cores:,.0f}, from {1000 * message:.2f} ms a message, {MESSAGE_RATE} a second, "
        f"and {1000 * run:.3f} ms a run",
        f"the floor, 1,000; a message for each run would feed {1 / message:,.0f}",
        _verdict(cores >= 1000),
    )


def _driver_seconds(folder: Path, runs: int, *program: str) -> float:
    """The CPU time of all the driver's threads for each trivial run, in the middle of a sweep."""
    write_sweep(folder, runs)
    samples = []

    def sample(pid: int) -> None:
        with suppress(psutil.Error):
            samples.append((time.time(), sum(psutil.Process(pid).cpu_times()[:2])))

    timed(folder, *program, "run", "sweep.yaml", "tracking=off", environment=private_ray(), watch=sample)
    ends = np.sort(results(folder, runs)["finished"].to_numpy())[runs // 4 : -runs // 4]
    return float(np.diff(np.interp(ends[[0, -1]], *zip(*samples, strict=True)))[0] / (len(ends) - 1))


def _children(pid: int) -> list[str]:
    with suppress(psutil.Error):
        return [" ".join(child.cmdline()[1:4]) for child in psutil.Process(pid).children()]
    return []


def _verdict(met: bool) -> str:
    return "met" if met else "missed"
