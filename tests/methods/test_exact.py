"""`exact` on published optima, on what enumeration cannot check, and at a time limit."""

import csv
import shutil

import numpy as np
import pytest
from scipy import sparse

import frpexp
from frpexp.generators.drawing import generate
from tests import oracle

BACKENDS = ["highs", "scip", "cbc"] + ["glpk"] * bool(shutil.which("glpsol"))


def linear(kind, objective, rows, **bounds):
    return frpexp.Problem(
        variables={"count": len(objective), "type": kind, **bounds},
        objectives=[{"sense": "max", "coefficients": objective}],
        constraints=[{"coefficients": a, "sense": sense, "rhs": b} for a, sense, b in rows],
    )


@pytest.mark.filterwarnings("ignore::frpexp.InputWarning")
def test_the_ten_published_chance_constrained_optima(data):
    with (data / "chance" / "optima.csv").open() as file:
        published = {row["file"]: float(row["value"]) for row in csv.DictReader(file)}
    results = {name: frpexp.solve(data / "chance" / name) for name in published}
    assert len(results) == 10
    assert {name: (r.status, r.objective) for name, r in results.items()} == {
        name: ("optimal", value) for name, value in published.items()
    }


def test_the_tree_proves_the_published_optima_of_chu_and_beasleys_first_file(data):
    with (data / "orlib" / "best_known.csv").open() as file:
        published = [float(row["value"]) for row in csv.DictReader(file) if row["file"] == "mknapcb1.txt"]
    results = [frpexp.solve(problem) for problem in frpexp.read_problems(data / "orlib" / "mknapcb1.txt")]
    assert [(each.status, each.objective) for each in results] == [("optimal", value) for value in published]
    assert all("nodes" in each.notes for each in results)


def test_reference_levels_pick_points_of_the_published_front(data):
    front = {tuple(row) for row in np.loadtxt(data / "multiobjective" / "knapsack.100.2.pareto")}
    found = set()
    for reference in ([1, 1], [1, 0.7], [0.7, 1], [1, 0.2], [0.1, 1]):
        result = frpexp.solve(
            data / "multiobjective" / "knapsack.100.2", changes={"decision.reference": reference}
        )
        assert result.status == "optimal"
        found.add(tuple(result.criteria))
    assert len(found) == 5
    assert found <= front


@pytest.mark.parametrize("backend", BACKENDS)
def test_every_backend_tells_optimal_infeasible_and_unbounded_apart(backend):
    def solved(problem):
        return frpexp.solve(problem, parameters={"backend": backend})

    rows = [([3, 7, 0], "<=", 20.5), ([1, 0, -3], "==", 1 / 7), ([0, 1, 1], ">=", 1)]
    mixed = solved(linear(["integer", "integer", "continuous"], [2, 5, 1], rows))
    assert (mixed.status, mixed.objective) == ("optimal", pytest.approx(14 + (2 - 1 / 7) / 3))
    assert solved(linear("integer", [1, 1], [([2, 2], "==", 3)])).status == "infeasible"
    assert solved(linear("integer", [1, 1], [([1, -1], "<=", 1)])).status == "unbounded"
    assert solved(linear("continuous", [1, 0], [([0, 1], "<=", -1)])).status == "infeasible"


@pytest.mark.parametrize("backend", ["auto", "highs", "cbc"])
def test_a_solver_stopped_by_the_limit_is_not_optimal_and_has_a_valid_bound(backend):
    problem = generate("binary_knapsack", 0, n=250, m=30)
    result = frpexp.solve(problem, parameters={"backend": backend}, time_limit=1)
    assert result.status in ("feasible", "no_solution")
    assert result.bound >= frpexp.solve(problem, "hybrid", parameters={"core": 0}, time_limit=1).objective


@pytest.mark.parametrize("model", ["necessity_fractile", "necessity_max", "probability"])
def test_a_nonlinear_search_stopped_by_the_limit_keeps_a_point_and_a_bound(model):
    problem = generate("fuzzy_knapsack", 0, n=500, m=60, tightness=0.25, model=model)
    result = frpexp.solve(problem, time_limit=1.5)
    assert result.status == "feasible"
    assert result.objective < result.bound
    assert result.bound >= frpexp.solve(problem, "memetic", parameters={"evaluations": 2000}).objective


def test_a_backend_that_cannot_serve_is_unsupported_and_a_misspelt_one_is_bad_input(examples):
    assert (
        frpexp.solve(examples / "unlikely-target.yaml", parameters={"backend": "cbc"}).status == "unsupported"
    )
    assert frpexp.solve(examples / "nematian.yaml", parameters={"backend": "tree"}).status == "unsupported"
    with pytest.raises(frpexp.InputError, match="did you mean 'highs'"):
        frpexp.solve(examples / "nematian.yaml", parameters={"backend": "higs"})


@pytest.mark.parametrize("seed", range(300, 324))
def test_no_sampled_point_beats_the_optimum_with_continuous_variables(seed):
    content = oracle.draw(seed)
    variables = content["variables"]
    integer = np.arange(variables["count"]) % (2 + seed // 8 % 2 * 99) == 1
    variables |= {
        "upper": variables.get("upper", 1),
        "type": np.where(integer, "integer", "continuous").tolist(),
    }
    content |= {"objectives": content["objectives"][:1], "decision": None}
    program = frpexp.prepare(frpexp.Problem.from_dict(content))
    result = frpexp.solve(program.problem)
    rng = np.random.default_rng(seed)
    points = rng.uniform(program.lower - 0.5, program.upper + 0.5, (3000, program.n))
    if result.x is not None:
        points = np.vstack([points, result.x + rng.normal(0, 0.01, (3000, program.n))])
    points = program.rounded(points.clip(program.lower, program.upper))
    for row in content["constraints"]:
        points = points[oracle.holds(content["model"], row, points)]
    if result.status == "infeasible":
        assert not len(points)
        return
    assert result.status == "optimal"
    values, _ = oracle.criterion(content["model"], content["objectives"][0], np.vstack([result.x, points]))
    assert values[0] == pytest.approx(result.objective, abs=1e-5)
    sign = 1 if program.sense == "max" else -1
    assert (sign * (values - result.bound) <= 1e-5 * max(1, abs(result.bound))).all()


@pytest.mark.parametrize("seed", range(400, 448))
def test_a_reversed_criterion_finds_the_worst_value(seed):
    content = oracle.draw(seed)
    content |= {"objectives": content["objectives"][:1], "decision": None}
    truth, program = oracle.truth(content), frpexp.prepare(frpexp.Problem.from_dict(content))
    worst = program.aiming_at(program.criteria[0].reversed())
    for backend in ("auto", "scip"):
        plugin = frpexp.methods.METHODS.find("exact")
        result = frpexp.solving.execute(
            worst, plugin, {"backend": backend}, time_limit=None, seed=0, reraise=True
        )
        assert result.status == ("optimal" if len(truth.points) else "infeasible")
        if len(truth.points):
            assert result.objective == pytest.approx(
                truth.sign * min(truth.sign * truth.objectives), abs=1e-6
            )


@pytest.mark.parametrize("method", ["exact", "relaxation", "hybrid"])
def test_a_sparse_problem_of_100000_variables_is_never_made_dense(method):
    """Dense, this matrix would take 40 GB."""
    n = 100_000
    pairs = sparse.csr_array((np.ones(n), (np.arange(n) // 2, np.arange(n))))
    gains = np.random.default_rng(0).integers(1, 100, n)
    problem = frpexp.Problem(
        variables={"count": n, "type": "binary"},
        objectives=[{"sense": "max", "coefficients": gains}],
        constraints=[{"coefficients": pairs, "rhs": 1}],
    )
    assert frpexp.solve(problem, method).bound == pytest.approx(gains.reshape(-1, 2).max(axis=1).sum())


@pytest.mark.parametrize("backend", ["tree", "scip", "highs"])
@pytest.mark.parametrize("unit", [1e-4, 1e6])
def test_the_answer_does_not_depend_on_the_units(examples, backend, unit):
    problem, changes = frpexp.read_problem(examples / "two-level-probability.yaml"), {}
    for k, objective in enumerate(problem.objectives):
        changes[f"objectives.{k}.target"] = objective.target * unit
        changes[f"objectives.{k}.coefficients.center"] = objective.coefficients.center * unit
        changes[f"objectives.{k}.coefficients.covariance"] = objective.coefficients.covariance * unit**2
    result = frpexp.solve(problem, changes=changes, parameters={"backend": backend})
    assert (result.status, result.objective) == ("optimal", pytest.approx(0.640525, abs=1e-6))
