"""`exact` beside SCIP and bisection on the papers' models: the time to a proof.

Instance numbers 200 to 211; the tree was tuned on 0, 100 to 102, and 300 to 401.
"""

import statistics
from concurrent.futures import ProcessPoolExecutor

import frpexp
from benchmarks.common import Line
from frpexp.core.tolerances import equal

LIMIT = 12.0
MODELS = ("necessity_fractile", "necessity_max", "probability")
SIZES = ((100, 5), (250, 5), (500, 3), (1000, 3))
FAMILIES = {
    "correlated 0-1, n = 50, m = 5": (
        "fuzzy_knapsack",
        {"n": 50, "model": "necessity_fractile", "correlation": 0.5},
    ),
    "general integer, n = 30, up to 10": (
        "fuzzy_knapsack",
        {"n": 30, "model": "necessity_fractile", "upper": 10},
    ),
    "three objectives, 0-1, n = 30": ("multiobjective_knapsack", {"n": 30}),
    "two levels, n = 30, up to 30": ("two_level", {"model": "possibility_fractile"}),
    "production plan, integer, n = 15": ("production_plan", {"n": 15, "m": 5, "integer": True}),
    "production plan, continuous, n = 15": ("production_plan", {"n": 15, "m": 5}),
}


def measure(quick: bool) -> list[Line]:
    count = 1 if quick else 3
    with ProcessPoolExecutor(2) as pool:
        cases = [
            {"model": model, "n": n, "m": m} for model in MODELS for n, m in SIZES[: 1 if quick else None]
        ]
        binary = list(pool.map(_race, ["fuzzy_knapsack"] * len(cases), cases, range(200, 200 + len(cases))))
        lines = [
            _line(f"0-1 necessity and probability, n = 100 to {cases[-1]['n']:,}", binary, peer)
            for peer in ("minlp", "bisection")
        ]
        for name, (generator, parameters) in FAMILIES.items():
            numbers = range(200, 200 + count)
            races = pool.map(_race, [generator] * count, [parameters] * count, numbers, [False] * count)
            lines.append(_line(name, list(races), "minlp"))
    return lines


def _race(generator: str, parameters: dict, number: int, bisection: bool = True) -> dict[str, frpexp.Result]:
    """One instance by each method; `minlp` in the better of its forms."""
    problem = frpexp.generate(generator, number, **parameters)
    ours = frpexp.solve(problem, time_limit=LIMIT)
    forms = [
        frpexp.solve(problem, "minlp", parameters={"form": f}, time_limit=LIMIT) for f in ("cone", "sqrt")
    ]
    results = {
        "exact": ours,
        "minlp": min((form for form in forms if form.status != "unsupported"), key=_seconds),
    }
    if bisection:
        results["bisection"] = frpexp.solve(problem, "bisection", time_limit=LIMIT)
    sign = 1 if problem.sense == "max" else -1
    for one in (*results.values(), *forms):
        for other in results.values():
            both = one.objective is not None and other.bound is not None
            if both and sign * one.objective > sign * other.bound and not equal(one.objective, other.bound):
                raise AssertionError(f"{generator} {parameters} #{number}: {one} refutes {other}")
    return results


def _seconds(result: frpexp.Result) -> float:
    """A run without a proof counts as the limit, which understates its time."""
    return result.runtime if result.status == "optimal" else LIMIT


def _line(work: str, races: list[dict[str, frpexp.Result]], peer: str) -> Line:
    def described(method: str) -> str:
        proved = sum(race[method].status == "optimal" for race in races)
        mean = statistics.geometric_mean(_seconds(race[method]) for race in races)
        return f"{mean:.3f} s, {proved}/{len(races)} proved"

    ratios = [_seconds(race[peer]) / _seconds(race["exact"]) for race in races]
    censored = "at least " * any(race[peer].status != "optimal" for race in races)
    outcome = f"{censored}{statistics.geometric_mean(ratios):.0f}× (worst instance {min(ratios):.1f}×)"
    return Line(f"`exact`: {work}", described("exact"), f"`{peer}`: {described(peer)}", outcome)
