"""Default `exact` on each family that has a route of its own, beside its other routes, HiGHS and SCIP.

Times are CPU seconds. A peer that has no proof at its limit counts with the time that it has used, so such a
ratio is a lower bound. Any point that refutes another run's bound stops the benchmark.

The searches were tuned on instance numbers 0 to 5, and are measured here from 100 on. They were also
developed on the public files, of which we have no others.
"""

import statistics
import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial

import highspy
import numpy as np

import frpexp
from benchmarks import families
from benchmarks.common import Line, Skipped, data_folder
from frpexp.core.tolerances import equal
from frpexp.methods.exact.routes import ROUTES

SEED = 100
SETTLED = ("optimal", "infeasible", "unbounded")
GENERATED = [
    *((name, {}) for name in ("binary_knapsack", "integer_knapsack", "fuzzy_knapsack")),
    *((name, {}) for name in ("multiobjective_knapsack", "two_level", "production_plan")),
    *(("binary_knapsack", {"n": n, "m": m}) for n, m in ((20, 1), (25, 100), (45, 20), (800, 2), (5000, 1))),
    ("binary_knapsack", {"n": 80, "m": 60, "family": "uncorrelated"}),
    ("binary_knapsack", {"n": 3000, "m": 2, "family": "weakly_correlated"}),
    ("binary_knapsack", {"n": 900, "m": 1, "family": "strongly_correlated", "max_weight": 10_000}),
    ("binary_knapsack", {"n": 400, "m": 4, "max_weight": 20}),
    *(("integer_knapsack", {"n": n, "m": m}) for n, m in ((20, 100), (300, 4), (2000, 1), (5000, 2))),
    ("integer_knapsack", {"n": 40, "m": 6, "upper": 50_000, "gamma": (10_000, 20_000)}),
    *(("fuzzy_knapsack", {"n": n, "m": m}) for n, m in ((25, 100), (300, 3), (5000, 1))),
    ("fuzzy_knapsack", {"n": 40, "model": "mean_chance", "correlation": 0.4}),
    ("fuzzy_knapsack", {"n": 30, "m": 3, "model": "probability", "upper": 40}),
    ("production_plan", {"n": 20, "m": 5, "integer": True}),
]
SPARSE = [
    partial(families.sparse_rows, "covering", 800, 60, 0.05),
    partial(families.sparse_rows, "covering", 250, 100, 0.04),
    partial(families.sparse_rows, "packing", 400, 40, 0.06),
    partial(families.sparse_rows, "packing", 150, 90, 0.04),
    partial(families.assignment, 5, 40),
    partial(families.assignment, 8, 60),
]


def measure(quick: bool) -> list[Line]:
    warnings.simplefilter("ignore", frpexp.InputWarning)
    for route in ROUTES.values():
        route.kernels.compile()
    every = 6 if quick else 1
    generated = [frpexp.generate(name, SEED, **parameters) for name, parameters in GENERATED[::every]]
    lines = [
        _choice("the generators' defaults and other shapes", generated),
        _choice("covering, packing and assignment", [draw(SEED) for draw in SPARSE[::every]]),
        _one_row("Pisinger's six classes", families.PISINGER_CLASSES[::every], 4.0),
        _one_row("his five harder classes", families.PISINGER_HARD_CLASSES[::every], 2.0),
        *(
            _portfolios(n, most, 1 if quick else 3, 2.0 if quick else 12.0)
            for n, most in ((30, 6), (100, 10))
        ),
        _overhead(
            "covering with 300 rows",
            [families.sparse_rows("covering", 2000, 300, 0.012, SEED + k) for k in range(3)],
        ),
        _overhead(
            "knapsacks with 5 rows and 5 continuous variables of 55", [_mixed(SEED + k) for k in range(4)]
        ),
    ]
    try:
        return [*lines, *_public_files(every)]
    except Skipped as reason:
        return [*lines, Line("the public files", "", "", f"skipped: {reason}")]


def _mixed(number: int) -> frpexp.Problem:
    types = {"variables.type": ["continuous"] * 5 + ["binary"] * 50, "variables.upper": 1}
    return frpexp.generate("binary_knapsack", number, n=55).changed(types)


def _solved(problem: frpexp.Problem, backend: str = "auto", limit: float = 30.0) -> frpexp.Result:
    """The quickest of three tries if one is short, since the machine's noise is then a large part of it."""
    solve = partial(frpexp.solve, problem, parameters={"backend": backend}, time_limit=limit)
    first = solve()
    again = [solve(), solve()] if first.status in SETTLED and first.cpu_time < 0.3 else []
    return min([first, *again], key=lambda result: result.cpu_time)


def _agree(problem: frpexp.Problem, *results: frpexp.Result) -> None:
    sign = 1 if problem.sense == "max" else -1
    for one in results:
        for other in results:
            both = one.objective is not None and other.bound is not None
            if both and sign * one.objective > sign * other.bound and not equal(one.objective, other.bound):
                raise AssertionError(f"{one} refutes {other}")


def _choice(name: str, problems: list[frpexp.Problem]) -> Line:
    """A route is cut off once it is slower than the default, since it then cannot be the best."""
    pairs = []
    for problem in problems:
        program = frpexp.prepare(problem)
        ours = _solved(program.problem)
        if ours.status != "optimal":
            raise AssertionError(f"{problem.name}: {ours}")
        names = [route.name for route in ROUTES.values() if route.fits(program)]
        names += ["highs" if program.is_linear else "scip"]
        others = [_solved(program.problem, name, 1.5 * ours.runtime + 0.05) for name in names]
        _agree(problem, ours, *others)
        best = min(result.cpu_time for result in (ours, *others) if result.status == "optimal")
        pairs.append((ours.cpu_time, best))
    ours, best = np.array(pairs).T
    within = f"{(ours <= 2 * best + 0.01).sum()} within 2× + 10 ms, {(ours <= 1.2 * best).sum()} within 1.2×"
    return Line(
        f"default `exact` on {len(problems)} of {name}",
        _mean(ours),
        f"the best route on each: {_mean(best)}",
        f"{statistics.geometric_mean(ours / best):.2f}×, at worst {(ours / best).max():.2f}×; {within}",
    )


def _mean(seconds: np.ndarray | list[float]) -> str:
    mean = statistics.geometric_mean(seconds)
    return f"{1e3 * mean:.1f} ms" if mean < 0.1 else f"{mean:.2f} s"


def _race(
    work: str,
    problems: list[frpexp.Problem],
    peer: str,
    solve: Callable[..., frpexp.Result],
    limit: float = 30.0,
) -> Line:
    races = [(_solved(problem, limit=limit), solve(problem)) for problem in problems]
    for problem, race in zip(problems, races, strict=True):
        _agree(problem, *race)

    def described(side: int) -> str:
        proved = sum(race[side].status == "optimal" for race in races)
        return f"{_mean([race[side].cpu_time for race in races])}, {proved}/{len(races)} proved"

    ratios = [theirs.cpu_time / ours.cpu_time for ours, theirs in races]
    censored = "at least " * any(theirs.status != "optimal" for _, theirs in races)
    outcome = f"{censored}{statistics.geometric_mean(ratios):.0f}× (worst instance {min(ratios):.1f}×)"
    slowest = max(ours.cpu_time for ours, _ in races)
    return Line(work, f"{described(0)}, slowest {slowest:.3f} s", f"{peer}: {described(1)}", outcome)


def _one_row(name: str, kinds: tuple[str, ...], limit: float) -> Line:
    sizes = [(n, largest) for n in (1000, 10_000) for largest in (1000, 100_000)]
    problems = [families.pisinger(kind, *size, SEED) for kind in kinds for size in sizes]
    highs = partial(frpexp.solve, parameters={"backend": "highs"}, time_limit=limit)
    return _race(f"one row, {name}, n = 1,000 and 10,000", problems, "HiGHS", highs, limit)


def _portfolios(n: int, most: int, count: int, limit: float) -> Line:
    """A factor model's covariance, and in turn those of 4n and of 2n sampled returns."""
    markets = [families.market(n, SEED + k, (0, 4 * n, 2 * n)[k]) for k in range(count)]
    problems = [families.portfolio(*market, most) for market in markets]
    minlp = partial(frpexp.solve, method="minlp", time_limit=limit)
    return _race(f"the best {most} of {n} correlated assets", problems, "`minlp`", minlp)


def _public_files(every: int) -> Iterator[Line]:
    data = data_folder()
    runs = _published(data / "jooken", every, "combo_seconds")
    yield Line(
        f"{len(runs)} files of Jooken et al., proved in 3 s each",
        f"{sum(ours <= 3 for _, ours, _ in runs)}, slowest {max(ours for _, ours, _ in runs):.2f} s",
        f"Combo, published: {sum(theirs <= 3 for *_, theirs in runs)}",
        "every published optimum matched",
    )
    runs = _published(data / "chance-large", every, "dp_seconds")
    minlp = partial(frpexp.solve, method="minlp", parameters={"form": "sqrt"}, time_limit=2.0)
    yield _race("large chance-constrained knapsacks", [problem for problem, *_ in runs], "`minlp`", minlp)
    yield Line(
        "the same",
        _mean([ours for _, ours, _ in runs]),
        f"the authors' dynamic program, published: {_mean([theirs for *_, theirs in runs])}",
        f"at worst {max(ours / theirs for _, ours, theirs in runs):.1%} of the published time",
    )
    result = _solved(frpexp.read_problem(data / "portfolio" / "pard200_a.txt"))
    known = "published: between 185.9805 and 185.999197"
    yield Line("pard200_a", f"{result.cpu_time:.2f} s", known, f"{result.status}, {result.objective:.4f}")
    files = [*sorted((data / "miplib").glob("*.mps")), *sorted((data / "miplib").glob("*.lp"))][::every]
    # Semi-integer variables are not supported.
    files = [file for file in files if file.stem != "semi-integer"]
    problems = [frpexp.read_problem(file) for file in (*files, data / "covering" / "scp41.txt")]
    yield _overhead("MIPLIB, netlib and scp41", problems)
    mixed = [problem for problem in problems if not frpexp.prepare(problem).integer.all()]
    yield _overhead("those of them with continuous variables", mixed)


def _published(folder, every: int, column: str) -> list[tuple[frpexp.Problem, float, float]]:
    """Each problem with our seconds, infinite without a proof, and the published ones."""
    header, *rows = (line.split(",") for line in (folder / "optima.csv").read_text().split())
    runs = []
    for row in (dict(zip(header, cells, strict=True)) for cells in rows[::every]):
        problem = frpexp.read_problem(folder / row["file"])
        result = _solved(problem)
        if result.objective != float(row["value"]):
            raise AssertionError(f"{row}: {result}")
        runs.append((problem, result.cpu_time if result.status == "optimal" else np.inf, float(row[column])))
    return runs


def _overhead(name: str, problems: list[frpexp.Problem]) -> Line:
    pairs, unsettled = [], []
    for problem in problems:
        ours, program = _solved(problem), frpexp.prepare(problem)
        if ours.status not in SETTLED:
            unsettled.append(problem.name)
        pairs.append(
            (ours.cpu_time, min(_bare_highs(program) for _ in range(3 if ours.cpu_time < 0.3 else 1)))
        )
    ours, theirs = np.array(pairs).T
    worst = int(np.argmax(ours - theirs))
    loss = f"the largest loss is {1e3 * ours[worst]:.0f} ms to {1e3 * theirs[worst]:.0f} ms"
    outcome = f"{ours.sum() / theirs.sum() - 1:+.1%}; {loss}" + "".join(
        f"; no proof for {n}" for n in unsettled
    )
    return Line(
        f"{len(problems)} of {name}, in all", f"{ours.sum():.3f} s", f"highspy: {theirs.sum():.3f} s", outcome
    )


def _bare_highs(program: frpexp.Program) -> float:
    """CPU seconds of highspy, called directly, to the same gap."""
    began = time.process_time()
    solver = highspy.Highs()
    gap = 0.0 if program.is_integral else 5e-7
    for option, value in {"output_flag": False, "threads": 1, "mip_rel_gap": gap}.items():
        solver.setOptionValue(option, value)
    columns, matrix = np.arange(program.n), program.matrix
    solver.addVars(program.n, program.lower, program.upper)
    solver.changeColsIntegrality(program.n, columns, program.integer.astype(np.uint8))
    solver.changeColsCost(program.n, columns, -program.aim.guide())
    rows = program.row_lower, program.row_upper, matrix.nnz, matrix.indptr, matrix.indices, matrix.data
    solver.addRows(matrix.shape[0], *rows)
    solver.run()
    return time.process_time() - began
