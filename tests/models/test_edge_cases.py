"""Degenerate problems have defined answers."""

import numpy as np
import pytest

import frpexp

PROVERS = pytest.mark.parametrize(
    ("method", "parameters"),
    [
        ("exact", {}),
        ("exact", {"backend": "scip"}),
        ("exact", {"backend": "tree"}),
        ("bisection", {}),
        ("minlp", {}),
    ],
)


def pick_one(model, *objectives, **more):
    """Choose exactly one of three items."""
    return frpexp.Problem(
        model=model,
        variables={"count": 3, "type": "binary"},
        objectives=[{"sense": "max", **each} for each in objectives],
        constraints=[{"coefficients": [1, 1, 1], "sense": "==", "rhs": 1}],
        **more,
    )


@PROVERS
def test_a_riskless_point_that_just_meets_the_target_is_certain(method, parameters):
    problem = pick_one("probability", {"coefficients": {"center": [5, 50, 9], "std": [0, 1, 1]}, "target": 5})
    result = frpexp.solve(problem, method, parameters=parameters)
    assert (result.status, result.objective, result.x.tolist()) == ("optimal", 1, [1, 0, 0])


@PROVERS
@pytest.mark.parametrize(("target", "value"), [(0, 1), (500, 0)])
def test_probabilities_that_round_to_0_or_1_are_still_told_apart(method, parameters, target, value):
    coefficients = {"center": [100, 90, 95], "std": [2, 1, 4]}
    result = frpexp.solve(
        pick_one("probability", {"coefficients": coefficients, "target": target}),
        method,
        parameters=parameters,
    )
    assert (result.status, result.objective) == ("optimal", value)
    assert result.x.tolist() == ([0, 1, 0] if value else [0, 0, 1])


@pytest.mark.parametrize("backend", ["auto", "scip"])
def test_a_goal_of_certainty_picks_among_the_riskless_points(backend):
    def solved(std):
        keys = {"level": 1, "probability_goal": {"zero": 0.5, "one": 1}}
        problem = pick_one("necessity_fractile", {"coefficients": {"center": [5, 50, 9], "std": std}, **keys})
        return frpexp.solve(problem, parameters={"backend": backend})

    assert (solved([0, 1, 0]).status, solved([0, 1, 0]).objective) == ("optimal", 9)
    assert (solved([1, 1, 1]).status, solved([1, 1, 1]).objective) == ("optimal", None)


@PROVERS
def test_a_payoff_table_with_best_equal_to_worst_gives_a_step(method, parameters):
    problem = pick_one("linear", {"coefficients": [1, 7, 3]}, {"coefficients": [2, 9, 4]})
    result = frpexp.solve(problem, method, parameters=parameters)
    assert (result.status, result.objective, result.memberships) == ("optimal", 1, [1, 1])


@PROVERS
def test_an_unreachable_minimal_satisfaction_is_infeasible(method, parameters):
    upper = {"coefficients": [1, 7, 3], "goal": {"zero": 0, "one": 10}}
    problem = pick_one("linear", upper, {"coefficients": [9, 2, 4]}, decision={"min_satisfaction": 0.71})
    assert frpexp.solve(problem, method, parameters=parameters).status == "infeasible"
    reachable = problem.changed({"decision.min_satisfaction": 0.7})
    assert frpexp.solve(reachable, method, parameters=parameters).x.tolist() == [0, 1, 0]


@pytest.mark.parametrize("backend", ["auto", "scip", "tree"])
def test_a_membership_of_0_everywhere_gives_0_at_a_pareto_optimal_point(backend):
    hopeless = {"coefficients": [1, 2, 3], "goal": {"zero": 50, "one": 60}}
    problem = pick_one("linear", hopeless, {"coefficients": [1, 2, 3], "goal": {"zero": 0, "one": 1}})
    result = frpexp.solve(problem, parameters={"backend": backend})
    assert (result.status, result.objective, result.x.tolist(), result.ratio) == (
        "optimal",
        0,
        [0, 0, 1],
        None,
    )


def test_a_perfect_hedge_has_no_risk():
    coefficients = {"center": [1, 1], "covariance": [[0.09, -0.03], [-0.03, 0.01]]}
    problem = frpexp.Problem(
        model="probability",
        variables={"count": 2, "upper": 5},
        objectives=[{"sense": "max", "coefficients": coefficients, "target": 4}],
        constraints=[{"coefficients": [1, 1], "rhs": 4}],
    )
    result = frpexp.solve(problem)
    assert (result.status, result.objective) == ("optimal", 1)
    assert result.x == pytest.approx([1, 3])


def open_ended(model, rows, *objectives):
    objectives = [
        {"sense": "max", "coefficients": {"center": [1, 2], "std": 1}, **each} for each in objectives
    ]
    return frpexp.Problem(
        model=model, variables={"count": 2, "type": "integer"}, objectives=objectives, constraints=rows
    )


def test_bounds_are_implied_by_rows_alone_or_together():
    alone = open_ended("mean_value", [{"coefficients": [2, 3], "rhs": 12}], {})
    together = open_ended(
        "mean_value", [{"coefficients": [2, -1], "rhs": 4}, {"coefficients": [-1, 2], "rhs": 4}], {}
    )
    assert frpexp.prepare(alone).box()[1].tolist() == [6, 4]
    assert frpexp.prepare(together).box()[1].tolist() == [4, 4]
    assert np.isinf(frpexp.prepare(open_ended("mean_value", [], {})).box()[1]).any()


def test_a_probability_needs_a_bounded_region():
    with pytest.raises(frpexp.InputError, match="bounded feasible region, and x2 has no bound"):
        frpexp.solve(open_ended("probability", [{"coefficients": [1, 0], "rhs": 3}], {"target": 1}))


def test_an_unbounded_payoff_entry_asks_for_a_goal():
    with pytest.raises(frpexp.InputError, match=r"objectives\[0\]: it is unbounded, so give .* 'goal'"):
        frpexp.solve(open_ended("mean_value", [], {}, {}))


@pytest.mark.parametrize("method", ["exact", "bisection", "minlp"])
def test_an_unbounded_fractile_is_reported(method):
    assert (
        frpexp.solve(open_ended("mean_chance", [], {"confidence": 0.6}), method, time_limit=20).status
        == "unbounded"
    )
