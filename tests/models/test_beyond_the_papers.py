"""Flexible rows, fuzzy rows, risk measures and the variance: published values, errors, and their reach."""

import csv
import json
import re

import numpy as np
import pytest
from scipy import optimize

import frpexp
from frpexp.cli import main
from frpexp.models.slacks import standings
from tests.models import definitions

ROWS = [
    {"coefficients": [1.875, -1.5], "rhs": 4, "tolerance": 5},
    {"coefficients": [4.75, 2.125], "rhs": 14.5, "tolerance": 6},
]
BLOCK = [{key: [row[key] for row in ROWS] for key in ROWS[0]}]


def fuzzy_lp(constraints=ROWS):
    """The example in the manual of R's FuzzyLP, by Villacorta, Rabelo, Pelta and Verdegay."""
    objective = {"sense": "max", "coefficients": [3, 1]}
    return frpexp.Problem(variables={"count": 2}, objectives=[objective], constraints=constraints)


@pytest.mark.parametrize("constraints", [ROWS, BLOCK])
@pytest.mark.parametrize(
    ("changes", "value", "digits"),
    [
        ({"constraints.*.level": 0.5}, 10.992968, 6),
        ({"objectives.0.goal": {"zero": 12, "one": 14}}, 0.1636364, 7),
        ({}, 0.5080818, 7),
    ],
    ids=["Verdegay", "Zimmermann", "Werners"],
)
def test_the_values_of_fuzzy_lp(constraints, changes, value, digits):
    result = frpexp.solve(fuzzy_lp(constraints), changes=changes)
    assert (result.status, round(result.objective, digits)) == ("optimal", value)


def test_a_flexible_row_shows_its_membership():
    result = frpexp.solve(fuzzy_lp())
    assert result.memberships == [pytest.approx(result.objective)]
    for constraints in (ROWS, BLOCK):
        rows = standings(fuzzy_lp(constraints), result.x)
        assert [row.membership for row in rows] == pytest.approx([result.objective] * 2)
        assert [row.slack for row in rows] == pytest.approx([5 * result.objective, 6 * result.objective])


@pytest.mark.parametrize("is_block", [False, True])
@pytest.mark.parametrize(("sense", "value"), [("max", 12), ("min", 8)])
def test_a_flexible_equality_gives_way_to_both_sides_in_a_written_file_too(sense, value, is_block, tmp_path):
    row = {
        "coefficients": [[1]] if is_block else [1],
        "sense": "==",
        "rhs": 10,
        "tolerance": 20,
        "level": 0.9,
    }
    objective = {"sense": sense, "coefficients": [1]}
    problem = frpexp.Problem(
        variables={"count": 1, "type": "integer"}, objectives=[objective], constraints=[row]
    )
    frpexp.write_problem(problem, tmp_path / "row.mps")
    assert frpexp.solve(problem).objective == frpexp.solve(tmp_path / "row.mps").objective == value


def test_a_goal_that_is_met_in_full_still_gets_the_best_point():
    result = frpexp.solve(fuzzy_lp(), changes={"objectives.0.goal": {"zero": 1, "one": 2}})
    crisp = frpexp.solve(fuzzy_lp(), changes={"constraints.*.tolerance": None})
    assert (result.objective, result.criteria) == (pytest.approx(1), [pytest.approx(crisp.objective)])


def test_without_a_point_at_level_one_the_goal_is_asked_for():
    problem = fuzzy_lp([*ROWS, {"coefficients": [1, 0], "sense": ">=", "rhs": 3.5}])
    with pytest.raises(frpexp.InputError, match=r"objectives\[0\].*flexible rows in full.*'goal'"):
        frpexp.solve(problem)
    assert frpexp.Dialogue(problem).question.key == "objectives.0.goal"
    assert frpexp.solve(problem, changes={"objectives.0.goal": {"zero": 9, "one": 14}}).status == "optimal"


def test_a_dialogue_proposes_the_goal_of_werners_and_shows_the_rows():
    dialogue = frpexp.Dialogue(fuzzy_lp())
    dialogue.auto()
    assert dialogue.rounds[0].result.objective == pytest.approx(0.5080818, abs=1e-7)
    assert re.search(r"membership c2 +0.508082", str(dialogue.table))


def test_a_dialogue_asks_for_the_level_of_a_fuzzy_row():
    row = {"name": "oven", "coefficients": {"triangle": [[1, 2, 4]]}, "rhs": 30, "measure": "necessity"}
    content = {"model": "mean_value", "variables": {"count": 1}, "constraints": [row]}
    dialogue = frpexp.Dialogue(content | {"objectives": [{"sense": "max", "coefficients": [1]}]})
    assert dialogue.question.text == "Necessity level for the constraint oven"
    dialogue.answer(0.5)
    assert dialogue.rounds[0].result.objective == pytest.approx(10)


@pytest.mark.parametrize(
    "seed", [seed for seed in range(60) if len(definitions.draw(seed)["objectives"]) == 2]
)
def test_a_front_is_that_of_the_definitions_with_open_rows_at_their_limit(seed):
    content = definitions.draw(seed)
    points, model = definitions.valid_points(content, 0), content["model"]
    found = frpexp.front(frpexp.Problem.from_dict(content))
    if not len(points):
        assert found.status == "infeasible"
        return

    def merits(x):
        return np.column_stack([definitions.criterion(model, each, x)[1] for each in content["objectives"]])

    every, ours = (
        merits(points).clip(-1e9, 1e9),
        merits(np.array([point.x for point in found.points])).clip(-1e9, 1e9),
    )
    assert found.status == "exact"
    assert all((points == point.x).all(axis=1).any() for point in found.points)
    assert (
        (ours[None] >= every[:, None] - 1e-5 * np.maximum(1, abs(every[:, None])))
        .all(axis=2)
        .any(axis=1)
        .all()
    )
    assert not (every[None] > ours[:, None] + 1e-3).all(axis=2).any()


def portfolio(data):
    numbers = np.array((data / "portfolio" / "port1.txt").read_text().split(), dtype=float)
    (means, deviations), (i, j, correlation) = numbers[1:63].reshape(-1, 2).T, numbers[63:].reshape(-1, 3).T
    matrix = np.zeros((31, 31))
    matrix[i.astype(int) - 1, j.astype(int) - 1] = matrix[j.astype(int) - 1, i.astype(int) - 1] = correlation
    coefficients = {"center": means, "covariance": matrix * np.outer(deviations, deviations)}
    return frpexp.Problem(
        model="variance",
        variables={"count": 31},
        objectives=[{"sense": "max", "coefficients": coefficients, "target": 0}],
        constraints=[{"coefficients": np.ones(31), "sense": "==", "rhs": 1}],
    )


def test_the_variance_follows_the_published_efficient_frontier(data):
    problem, frontier = portfolio(data), np.loadtxt(data / "portfolio" / "portef1.txt")
    # The file rounds the mean to ten decimals too, which moves the variance by the frontier's slope.
    slopes = np.abs(np.gradient(frontier[:, 1], frontier[:, 0]))
    for k in np.linspace(0, len(frontier) - 1, 20).astype(int):
        result = frpexp.solve(problem, changes={"objectives.0.target": frontier[k, 0]})
        assert result.status == "optimal"
        assert result.objective == pytest.approx(frontier[k, 1], abs=1e-10 * (1 + slopes[k]), rel=0)


@pytest.mark.parametrize("sense", ["max", "min"])
def test_a_singular_sample_covariance_is_ordinary(sense):
    samples = np.random.default_rng(1).normal(0.01, 0.02, (4, 9)) + np.linspace(-0.02, 0.02, 9)
    s, means = 1 if sense == "max" else -1, samples.mean(axis=0)
    target = s * np.sort(s * means)[-2]
    problem = frpexp.Problem(
        model="variance",
        variables={"count": 9},
        objectives=[{"sense": sense, "coefficients": {"samples": samples}, "target": target}],
        constraints=[{"coefficients": np.ones(9), "sense": "==", "rhs": 1}],
    )
    rows = [
        optimize.LinearConstraint(np.ones(9), 1, 1),
        optimize.LinearConstraint(s * means * 100, s * target * 100),
    ]
    peer = optimize.minimize(
        lambda x: 1e4 * np.var(samples @ x, ddof=1),
        np.ones(9) / 9,
        bounds=[(0, 1)] * 9,
        constraints=rows,
        tol=1e-13,
    )
    result = frpexp.solve(problem)
    assert (problem.sense, frpexp.prepare(problem).sense, result.status) == ("min", "min", "optimal")
    assert result.objective == pytest.approx(peer.fun / 1e4, rel=1e-5)
    variance, mean = frpexp.simulate(problem, result.x)
    assert (variance.promised, mean.kind, mean.promised) == (result.objective, "target", target)
    assert variance.observed == pytest.approx(variance.promised, abs=4 * variance.standard_error)
    assert s * (mean.observed - target) > -4 * mean.standard_error


def test_a_perfect_hedge_is_proved_to_have_no_variance():
    samples = np.random.default_rng(2).normal(0.01, 0.02, (3, 12))
    problem = frpexp.Problem(
        model="variance",
        variables={"count": 12},
        objectives=[{"sense": "max", "coefficients": {"samples": samples}, "target": 0}],
        constraints=[{"coefficients": np.ones(12), "sense": "==", "rhs": 1}],
    )
    result = frpexp.solve(problem)
    assert (result.status, result.objective) == ("optimal", pytest.approx(0, abs=1e-18))


def test_chebyshev_gives_the_published_optimum_of_a_robust_knapsack(data):
    name = "RKP_00100_00100_1_01.txt"
    header, *items = (data / "chance" / name).read_text().strip().splitlines()
    profits, means, variances = np.loadtxt(items).T
    row = {"coefficients": {"center": means, "std": np.sqrt(variances)}, "rhs": float(header.split()[1])}
    problem = frpexp.Problem(
        model="mean_chance",
        variables={"count": len(items), "type": "binary"},
        objectives=[{"sense": "max", "coefficients": profits}],
        constraints=[row | {"confidence": 0.95, "risk_measure": "chebyshev"}],
    )
    with (data / "chance" / "optima.csv").open() as file:
        (published,) = [float(line[-1]) for line in csv.reader(file) if line[0] == name]
    result = frpexp.solve(problem)
    assert (result.status, result.objective) == ("optimal", published)


PLAN = {
    "model": "mean_chance",
    "variables": {"count": 2},
    "objectives": [{"sense": "max", "coefficients": {"triangle": [[1, 2, 3], [2, 3, 5]]}}],
    "constraints": [
        {"coefficients": {"trapezoid": [[1, 2, 3, 4], [1, 1, 1, 1]]}, "rhs": {"triangle": [8, 10, 11]}},
        {"coefficients": [1, 3], "rhs": {"center": 20, "std": 2}, "confidence": 0.9},
        {"coefficients": [[1, 0], [0, 1]], "rhs": 9},
    ],
}
C = "objectives.0.coefficients"
BAD = [
    ({f"{C}.triangle.1": [2, 6, 5]}, "coefficients.triangle[1]: the points must be in order"),
    (
        {"constraints.0.rhs.trapezoid": [1, 3, 2, 4]},
        "constraints[0].rhs.trapezoid: the points must be in order",
    ),
    ({f"{C}.triangle.0": [1, 2]}, "coefficients.triangle[0]: expected 3 numbers, got 2"),
    ({f"{C}.triangle": [1, 2, 3]}, "expected 2 lists of 3 points, one for each variable"),
    ({f"{C}.triangle": [[1, 2, 3]]}, "triangle: expected 2 list(s) of 3 points, got 1"),
    ({f"{C}.left": 1}, "give 'triangle' or 'left', not both"),
    ({f"{C}.samples": [[1, 2], [3, None]]}, "coefficients.samples[1][1]: expected a number"),
    ({f"{C}.samples": [[1, 2], [3, 4, 5]]}, "coefficients.samples[1]: expected 2 numbers, got 3"),
    ({f"{C}.samples": [[1, 2], [3, 4]], f"{C}.std": 1}, "give 'samples' or 'std', not both"),
    ({"constraints.0.measure": "necessity"}, "constraints[0].measure: 'necessity' needs the key 'level'"),
    ({"constraints.0.measure": "posibility"}, "did you mean 'possibility'?"),
    (
        {"constraints.1.measure": "possibility", "constraints.1.level": 1},
        "[1].measure: 'possibility' needs a fuzzy",
    ),
    ({"constraints.2.measure": "possibility"}, "constraints[2].measure: a block has no fuzzy part"),
    ({"constraints.0.level": 1.5}, "constraints[0].level: must be in (0, 1], got 1.5"),
    (
        {"constraints.0.measure": "necessity", "constraints.0.level": 0.5, "constraints.0.sense": "=="},
        "constraints[0].measure: an equality of fuzzy numbers has the necessity 0",
    ),
    ({"constraints.1.tolerance": -1}, "constraints[1].tolerance: must not be negative"),
    ({"constraints.2.tolerance": [1, -1]}, "constraints[2].tolerance[1]: must not be negative"),
    ({"constraints.1.risk_measure": "cvr"}, "did you mean 'cvar'?"),
    ({"constraints.1.risk_measure": "cvar", "constraints.1.confidence": None}, "needs the key 'confidence'"),
    (
        {"constraints.1.risk_measure": "cvar", "constraints.1.rhs": {"distribution": "expon"}},
        "constraints[1].risk_measure: 'cvar' is for normal parts",
    ),
    (
        {"variables.lower": -1, C: [1, 1], "constraints.0.coefficients.trapezoid.0": [2, 2, 3, 3]},
        "non-negative",
    ),
    ({"model": "linear"}, "the model 'linear' does not take 'triangle' here"),
    ({"model": "variance"}, "objectives[0]: the model 'variance' needs the key 'target'"),
    (
        {"model": "variance", "objectives.0.target": 1, "objectives.0.goal": {"zero": 0, "one": 9}},
        "objectives[0].goal: the goal points the wrong way: smaller values are better",
    ),
    (
        {
            "objectives": PLAN["objectives"] * 2,
            "decision.min_satisfaction": 0.5,
            "constraints.1.tolerance": 2,
        },
        "constraints[1]: under 'min_satisfaction', a 'tolerance' needs the key 'level'",
    ),
]


@pytest.mark.parametrize(("changes", "message"), BAD)
def test_a_mistake_is_named_with_its_place(changes, message):
    with pytest.raises(frpexp.InputError, match=re.escape(message)):
        frpexp.Problem(**PLAN).changed(changes)


def test_a_level_that_nothing_uses_gets_a_warning():
    with pytest.warns(frpexp.InputWarning, match=r"constraints\[0\].level: it has no effect"):
        frpexp.prepare(frpexp.Problem(**PLAN), {"constraints.0.level": 0.9})


@pytest.mark.parametrize("risk_measure", ["quantile", "cvar", "chebyshev"])
def test_a_normal_distribution_on_the_right_is_a_normal_part(risk_measure):
    problem = frpexp.Problem(**PLAN).changed({"constraints.*.risk_measure": risk_measure})
    other = problem.changed({"constraints.1.rhs": {"distribution": {"name": "norm", "loc": 20, "scale": 2}}})
    assert frpexp.solve(other).objective == pytest.approx(frpexp.solve(problem).objective)


@pytest.mark.parametrize("measure", ["possibility", "necessity", "credibility"])
def test_the_simulation_sees_a_tight_promise_and_a_broken_one(measure, tmp_path, capfd):
    frpexp.write_problem(frpexp.Problem(**PLAN), tmp_path / "plan.yaml")
    changes = {
        "constraints.0.measure": measure,
        "constraints.0.level": 0.7,
        "constraints.1.risk_measure": "cvar",
    }
    flags = [word for key, value in changes.items() for word in ("--set", f"{key}={value}")]
    assert main(["solve", str(tmp_path / "plan.yaml"), *flags, "--simulate", "50000", "--json"]) == 0
    document = json.loads(capfd.readouterr().out)
    assert [each["promised"] for each in document["simulation"]] == [0.7, 0.9]
    for seen in document["simulation"]:
        assert seen["observed"] == pytest.approx(seen["promised"], abs=4 * seen["standard_error"])
    for seen in frpexp.simulate(frpexp.Problem(**PLAN).changed(changes), 1.05 * np.array(document["x"])):
        assert seen.observed < seen.promised - 4 * seen.standard_error


@pytest.mark.parametrize("ending", ["yaml", "json"])
def test_the_new_keys_are_written_as_they_were_given(ending, tmp_path):
    for seed in range(20):
        content = definitions.draw(seed) | {"format": 1, "name": "drawn"}
        frpexp.write_problem(frpexp.Problem.from_dict(content), tmp_path / f"drawn.{ending}")
        assert frpexp.read_problem(tmp_path / f"drawn.{ending}").to_dict() == content
