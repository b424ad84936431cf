"""`front` on the knapsacks of mobkp, whose fronts are published. Times are CPU seconds.

With FRPEXP_RELEASE set to a checkout of frpexp 0.1, that is timed too.
"""

import os
import time

import numpy as np

import frpexp
from benchmarks.common import Line, data_folder
from benchmarks.peer_release import answering
from frpexp.formats.mobkp import published_front
from frpexp.methods.exact import compilation
from frpexp.pareto.fronts import RANKING


def measure(quick: bool) -> list[Line]:
    for kernels in (RANKING, compilation.TREE, compilation.MEMETIC):
        kernels.compile()
    _seconds("2D_100")
    size = 100 if quick else 200
    name = f"2D_{size}"
    ours, count = min(_seconds(name) for _ in range(3))
    peers = {"one solve a point, by the tree": _seconds(name, "tree")[0]}
    if release := os.environ.get("FRPEXP_RELEASE"):
        peers["frpexp 0.1"] = _in_release(name, release)
    lines = [
        Line(
            f"two objectives, n = {size}, {count} points",
            f"{ours:.3f} s",
            f"{peer}: {theirs:.2f} s",
            f"{theirs / ours:.0f}×",
        )
        for peer, theirs in peers.items()
    ]
    for objectives, n in [(3, 20)] if quick else [(2, 500), (3, 30), (3, 50)]:
        seconds, count = _seconds(f"{objectives}D_{n}")
        work = f"{'two' if objectives == 2 else 'three'} objectives, n = {n}, {count:,} points"
        lines.append(Line(work, f"{seconds:.1f} s", "the published front", "the same points"))
    return lines


def _seconds(name: str, backend: str = "auto") -> tuple[float, int]:
    """The time of the whole front, and its size."""
    file = data_folder() / "mobkp" / f"random_{name}_1.in"
    problem, began = frpexp.read_problem(file), time.process_time()
    found = frpexp.front(problem, backend=backend)
    seconds, published = time.process_time() - began, sorted(np.array(published_front(file)).tolist())
    if found.status != "exact" or sorted(point.criteria for point in found.points) != published:
        raise AssertionError(f"{file}: not the published front")
    return seconds, len(published)


def _in_release(name: str, folder: str) -> float:
    problem = frpexp.read_problem(data_folder() / "mobkp" / f"random_{name}_1.in")
    with answering(folder) as ask:
        ask("front", problem, time_limit=0.2)
        answer = ask("front", problem)
    if answer["status"] != "exact":
        raise AssertionError(f"{name}: version 0.1 did not find the whole front")
    return answer["seconds"]
