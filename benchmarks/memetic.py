"""`memetic` in 1 s: against HiGHS on the Chu–Beasley knapsacks, and against `minlp` on the nonlinear models.

It was tuned on the Chu–Beasley instances whose number is a multiple of 3, and on generated instances with
numbers below 100. Two solves run at a time, on one core each.
"""

import os
from concurrent.futures import Executor, ProcessPoolExecutor
from multiprocessing import get_context
from statistics import mean
from typing import Any, NamedTuple

import frpexp
from benchmarks.chu_beasley import Instance, chu_beasley
from benchmarks.common import Line, Skipped
from frpexp.core.tolerances import gap
from frpexp.generators.drawing import generate

FAMILIES: dict[str, tuple[str, dict[str, Any]]] = {
    "necessity_max, 0-1": ("fuzzy_knapsack", {"model": "necessity_max"}),
    "probability, 0-1, m = 10": ("fuzzy_knapsack", {"model": "probability", "m": 10}),
    "necessity_fractile, 0-1, correlated": (
        "fuzzy_knapsack",
        {"model": "necessity_fractile", "correlation": 0.5},
    ),
    "possibility_fractile, integer": ("fuzzy_knapsack", {"model": "possibility_fractile", "upper": 10}),
    "possibility_probability, 3 objectives": ("multiobjective_knapsack", {}),
    "probability, two levels, integer": ("two_level", {}),
    "mean_chance, cone rows, integer": ("production_plan", {"integer": True}),
}
SIZES = (100, 250, 500)


class Contest(NamedTuple):
    """The gaps of `memetic` and `minlp` to the best that they or `exact` found, and if that is proved."""

    ours: float
    peer: float | None
    is_proved: bool


def measure(quick: bool) -> list[Line]:
    # Compiled once here, so that the workers find the kernels on disk.
    for method in ("memetic", "exact"):
        frpexp.solve(generate("fuzzy_knapsack", 0), method, time_limit=0.1)
    with ProcessPoolExecutor(min(2, os.cpu_count() or 1), mp_context=get_context("spawn")) as pool:
        lines = _nonlinear(pool, quick)
        try:
            return _knapsacks(pool, quick) + lines
        except Skipped as reason:
            return [Line("Chu–Beasley instances", "", "", f"skipped: {reason}"), *lines]


def _knapsacks(pool: Executor, quick: bool) -> list[Line]:
    share = slice(1, 2) if quick else slice(None)
    instances = [each for number in range(1, 10) for each in chu_beasley(number)[share]]
    gaps = list(zip(instances, pool.map(_knapsack_gaps, instances), strict=True))
    groups = {"all": gaps, "not tuned on": [pair for pair in gaps if pair[0].number % 3]}
    for m in (5, 10, 30):
        groups[f"m = {m}"] = [pair for pair in gaps if pair[0].problem.m == m]
    lines = []
    for name, group in groups.items():
        ours, highs = (mean(pair[side] for _, pair in group) for side in (0, 1))
        published = mean(each.gap(each.published) for each, _ in group)
        lines.append(
            Line(
                f"`memetic`, 1 s, Chu–Beasley, {name} ({len(group)}): mean gap to the best known",
                f"{ours:.4%}",
                f"HiGHS in 1 s {highs:.4%}; Chu and Beasley's values {published:.4%}",
                f"at the best known on {sum(pair[0] <= 0 for _, pair in group)}; "
                f"HiGHS on {sum(pair[1] <= 0 for _, pair in group)}",
            )
        )
    return lines


def _knapsack_gaps(instance: Instance) -> tuple[float, float]:
    ours = frpexp.solve(instance.problem, "memetic", time_limit=1)
    highs = frpexp.solve(instance.problem, "exact", parameters={"backend": "highs"}, time_limit=1)
    return instance.gap(ours.objective), instance.gap(highs.objective)


def _nonlinear(pool: Executor, quick: bool) -> list[Line]:
    names, sizes = (list(FAMILIES)[:2], SIZES[:1]) if quick else (list(FAMILIES), SIZES)
    pending = {name: [pool.submit(_contest, name, n) for n in sizes] for name in names}
    groups = {name: [future.result() for future in futures] for name, futures in pending.items()}
    groups = {"all nonlinear": [each for group in groups.values() for each in group], **groups}
    return [
        _contest_line(f"{name}, n = {', '.join(map(str, sizes))}", group) for name, group in groups.items()
    ]


def _contest(family: str, n: int) -> Contest:
    generator, parameters = FAMILIES[family]
    problem = generate(generator, 100 + n, n=n, **parameters)
    limits = {"memetic": 1, "minlp": 10, "exact": 8}
    ours, peer, exact = (frpexp.solve(problem, method, time_limit=limit) for method, limit in limits.items())
    found = [each.objective for each in (ours, peer, exact) if each.objective is not None]
    best = max(found) if problem.sense == "max" else min(found)
    gaps = [None if each.objective is None else float(gap(each.objective, best)) for each in (ours, peer)]
    return Contest(1.0 if gaps[0] is None else gaps[0], gaps[1], "optimal" in (peer.status, exact.status))


def _contest_line(name: str, contests: list[Contest]) -> Line:
    peer = [each.peer for each in contests if each.peer is not None]
    proved = [each.ours for each in contests if each.is_proved]
    worse = sum(each.peer is not None and each.ours > each.peer for each in contests)
    pointless = f", and no point on {len(contests) - len(peer)}" if len(peer) < len(contests) else ""
    return Line(
        f"`memetic`, 1 s, {name}: mean gap to the best found",
        f"{mean(each.ours for each in contests):.4%}",
        f"`minlp` in 10 s {mean(peer):.4%}{pointless}" if peer else "`minlp` in 10 s has no point",
        f"worse on {worse} of {len(contests)}; "
        + (f"{mean(proved):.4%} from {len(proved)} proved optima" if proved else "no optimum proved"),
    )
