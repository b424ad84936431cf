"""The uncertain families: feasible, with an optimum strictly between 0 and 1, and as their parameters say."""

import numpy as np
import pytest

import frpexp
from frpexp.core.errors import InputError
from frpexp.formats import read_problem
from frpexp.generators.drawing import generate
from frpexp.models import all_models, build_program

DEGREES = ("necessity_probability", "probability", "possibility_probability", "necessity_max")
SMALL = {
    "fuzzy_knapsack": {"n": 10},
    "multiobjective_knapsack": {"n": 10},
    "two_level": {"n": 5, "upper": 5, "m": 4},
    "production_plan": {"n": 3, "integer": True},
}


def assert_strictly_inside(problem, result):
    assert result.status == "optimal"
    if len(problem.objectives) > 1 or problem.model in DEGREES:
        assert 1e-4 < result.objective < 1 - 1e-6


@pytest.mark.parametrize("model", all_models())
@pytest.mark.parametrize("name", SMALL)
def test_enumeration_finds_an_optimum_strictly_inside_for_every_model(name, model):
    rng = np.random.default_rng(5)
    for number in range(3):
        given = {
            "tightness": rng.uniform(0.3, 0.8),
            "risk": rng.choice([0.02, 0.3]),
            "fuzziness": rng.uniform(0, 0.4),
        }
        if name != "fuzzy_knapsack":
            given["conflict"] = number / 2
        if model not in ("linear", "possibility_probability", "necessity_probability"):
            given["correlation"] = rng.choice([0, 0.8])
        problem = generate(name, number, model=model, **SMALL[name], **given)
        assert_strictly_inside(problem, frpexp.solve(problem, "enumerate"))


@pytest.mark.parametrize(
    ("name", "given"),
    [
        ("fuzzy_knapsack", {"n": 60}),
        ("fuzzy_knapsack", {"n": 30, "model": "probability", "correlation": 0.5}),
        ("fuzzy_knapsack", {"n": 40, "model": "probability", "risk": 0.02}),
        ("multiobjective_knapsack", {"conflict": 0}),
        ("two_level", {}),
        ("two_level", {"model": "possibility_fractile"}),
        ("production_plan", {}),
    ],
)
def test_so_does_a_proof_at_sizes_where_the_targets_come_from_rounding(name, given):
    problem = generate(name, **given)
    assert_strictly_inside(problem, frpexp.solve(problem))


@pytest.mark.parametrize("model", ["probability", "possibility_fractile"])
def test_a_two_level_problem_can_meet_any_minimal_satisfaction(model):
    for number in range(4):
        problem = generate("two_level", number, model=model, **SMALL["two_level"])
        result = frpexp.solve(problem, "enumerate", changes={"decision.min_satisfaction": 1})
        assert result.status == "optimal"


def test_a_two_level_problem_has_the_shape_of_kato_and_sakawas():
    problem = generate("two_level")
    program = build_program(problem)
    assert (problem.n, problem.m, set(program.upper)) == (30, 10, {30})
    assert problem.variables.owners == ["upper"] * 15 + ["lower"] * 15
    assert all(row.is_random for row in problem.constraints)
    assert (program.row_upper < 0).sum() == 3
    assert not program.feasible(np.zeros(30))


def test_risk_fuzziness_and_tightness_are_the_shares_that_they_say():
    problem = generate("fuzzy_knapsack", n=2000, model="mean_chance", risk=0.4, fuzziness=0.1, tightness=0.3)
    profits, block = problem.objectives[0].coefficients, problem.constraints[0]
    assert np.mean(profits.std / profits.center) == pytest.approx(0.4, rel=0.05)
    assert np.mean(profits.left / profits.center) == pytest.approx(0.1, rel=0.05)
    assert block.rhs / block.matrix.sum(axis=1) == pytest.approx(0.3, abs=1e-4)


def test_correlation_is_the_share_of_the_variance_in_three_common_factors():
    problem = generate("fuzzy_knapsack", n=40, model="mean_chance", correlation=0.6)
    covariance = problem.objectives[0].coefficients.covariance
    std = np.sqrt(covariance.diagonal())
    eigenvalues = np.linalg.eigvalsh(covariance / np.outer(std, std))
    assert eigenvalues[:-3] == pytest.approx(0.4, abs=0.01)


@pytest.mark.parametrize(("conflict", "correlation"), [(0, 1), (0.25, 0.5), (0.5, 0), (1, -1)])
def test_conflict_turns_the_objectives_from_alike_to_opposed(conflict, correlation, tmp_path):
    file = tmp_path / "plain.json"
    frpexp.write_problem(generate("binary_knapsack", n=400, m=1, family="uncorrelated"), file)
    for name, given in (("multiobjective_knapsack", {"n": 400, "m": 1}), ("uncertain_file", {"file": file})):
        problem = generate(name, objectives=2, model="mean_value", conflict=conflict, **given)
        centers = [objective.coefficients.center for objective in problem.objectives]
        assert np.corrcoef(centers)[0, 1] == pytest.approx(correlation, abs=0.13)


@pytest.mark.parametrize("model", all_models())
def test_an_or_library_instance_serves_every_model_unchanged_but_for_the_uncertainty(model, data):
    file = data / "orlib" / "mknap1.txt"
    plain, problem = read_problem(file, 2), generate("uncertain_file", file=file, index=2, model=model)
    assert problem.to_dict()["constraints"] == plain.to_dict()["constraints"]
    assert (problem.objectives[0].coefficients.center == plain.objectives[0].coefficients.center).all()
    assert problem.best_known is None
    assert_strictly_inside(problem, frpexp.solve(problem, "enumerate"))


def test_the_wrapper_finds_a_point_among_equalities_and_negative_variables(tmp_path):
    plain = frpexp.Problem(
        variables={"count": 20, "type": "integer", "lower": [-1] * 2 + [0] * 18, "upper": 1},
        objectives=[{"sense": "min", "coefficients": np.arange(3, 23), "constant": 7}],
        constraints=[{"coefficients": np.arange(20) ** 2 + 31, "sense": "==", "rhs": 1200}],
    )
    frpexp.write_problem(plain, tmp_path / "plain.yaml")
    problem = generate("uncertain_file", file=tmp_path / "plain.yaml", model="necessity_max")
    assert not problem.objectives[0].coefficients.left[:2].any()
    assert_strictly_inside(problem, frpexp.solve(problem))


@pytest.mark.parametrize(
    ("sense", "rhs", "message"), [("min", 1, "strictly between 0 and 1"), ("max", -1, "no feasible point")]
)
def test_a_file_that_no_target_suits_is_refused(sense, rhs, message, tmp_path):
    plain = frpexp.Problem(
        variables={"count": 2, "type": "binary"},
        objectives=[{"sense": sense, "coefficients": [3, 4]}],
        constraints=[{"coefficients": [1, 1], "rhs": rhs}],
    )
    frpexp.write_problem(plain, tmp_path / "plain.yaml")
    with pytest.raises(InputError, match=message):
        generate("uncertain_file", file=tmp_path / "plain.yaml", model="probability")


def test_the_wrapper_asks_for_an_index_and_for_a_deterministic_file(data, examples):
    with pytest.raises(InputError, match="give an index from 0 to 6"):
        generate("uncertain_file", file=data / "orlib" / "mknap1.txt")
    with pytest.raises(InputError, match="expected a deterministic problem"):
        generate("uncertain_file", file=examples / "sakawa.yaml")
