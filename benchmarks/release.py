"""This version beside frpexp 0.1, which FRPEXP_RELEASE names: proofs, heuristics and trivial sweeps.

The two take turns, so that a change in the machine's speed meets both.
"""

import statistics
import tempfile
from pathlib import Path
from typing import Any

import frpexp
from benchmarks import exact, memetic
from benchmarks.common import Line
from benchmarks.peer_release import THIS_CHECKOUT, Ask, answering, release_folder
from benchmarks.sweeping import results, timed, write_sweep
from frpexp.core.tolerances import equal

Pair = tuple[dict[str, Any], dict[str, Any]]

TRIES = 3
ITERATION_LIMITS = {"memetic": {"evaluations": 100_000}, "ga": {"generations": 200, "min_generations": 200}}


def measure(quick: bool) -> list[Line]:
    release, every = release_folder(), 4 if quick else 1
    binary = [{"model": model, "n": n, "m": m} for model in exact.MODELS for n, m in exact.SIZES]
    proofs = {
        "the 0-1 necessity and probability models": [
            frpexp.generate("fuzzy_knapsack", 200 + k, **parameters) for k, parameters in enumerate(binary)
        ],
        **{
            name: [frpexp.generate(generator, number, **parameters) for number in range(200, 203)]
            for name, (generator, parameters) in exact.FAMILIES.items()
        },
    }
    searched = [frpexp.generate(name, 200, n=250, **keys) for name, keys in memetic.FAMILIES.values()]
    searched += [frpexp.generate("binary_knapsack", 200, n=250, m=m) for m in (5, 10, 30)]
    with answering(THIS_CHECKOUT) as ours, answering(release) as theirs:
        lines = [
            _line(
                f"`exact`: {name}", [_pair(ours, theirs, each, time_limit=30) for each in problems[::every]]
            )
            for name, problems in proofs.items()
        ]
        for method, limits in ITERATION_LIMITS.items():
            pairs = [
                _pair(ours, theirs, each, method=method, parameters=limits) for each in searched[::every]
            ]
            lines.append(_line(f"`{method}` with a fixed amount of work, n = 250", pairs))
    return [*lines, _sweeps(release, 1 if quick else 11)]


def _pair(ours: Ask, theirs: Ask, problem: frpexp.Problem, **arguments: Any) -> Pair:
    """The quickest of a few tries of each. The first may have to compile."""
    tries = [[ask("solve", problem, **arguments) for ask in (ours, theirs)] for _ in range(TRIES)]
    mine, other = (min(side, key=lambda answer: answer["seconds"]) for side in zip(*tries, strict=True))
    if mine["status"] == other["status"] == "optimal" and not equal(mine["objective"], other["objective"]):
        raise AssertionError(f"{problem.name}: {mine['objective']} and {other['objective']} are both optimal")
    return mine, other


def _line(work: str, pairs: list[Pair]) -> Line:
    ours, theirs = (statistics.geometric_mean(each[side]["seconds"] for each in pairs) for side in (0, 1))
    same = f"the same point on {sum(mine['x'] == other['x'] for mine, other in pairs)} of {len(pairs)}"
    return Line(work, f"{1e3 * ours:.1f} ms", f"{1e3 * theirs:.1f} ms", f"{ours / theirs - 1:+.0%}; {same}")


def _sweeps(release: str, tries: int, runs: int = 2000) -> Line:
    pairs = [[_sweep_seconds(folder, runs) for folder in (THIS_CHECKOUT, release)] for _ in range(tries)]
    ours, theirs = map(statistics.median, zip(*pairs, strict=True))
    work = f"{runs:,} trivial runs, start to finished report, median of {tries}"
    return Line(work, f"{ours:.1f} s", f"{theirs:.1f} s", f"{ours / theirs - 1:+.0%}")


def _sweep_seconds(checkout: str, runs: int) -> float:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        write_sweep(folder, runs)
        timing = timed(folder, "-m", "frpexp", "run", "sweep.yaml", environment={"PYTHONPATH": checkout})
        results(folder, runs)
        return timing.seconds
