"""A solver's own settings reach it, wrong ones are refused, and none makes a false `optimal`."""

import numpy as np
import pytest

import frpexp


@pytest.fixture(scope="module")
def knapsacks():
    problems = [frpexp.generate("binary_knapsack", seed, n=28, m=4) for seed in range(4)]
    return [
        (problem, frpexp.solve(problem, parameters={"backend": "highs"}).objective) for problem in problems
    ]


@pytest.mark.parametrize(
    ("method", "backend", "options"),
    [
        ("exact", "highs", {"mip_rel_gap": 0.2}),
        ("exact", "auto", {"mip_abs_gap": "1e3", "presolve": False}),
        ("exact", "highs", {"mip_max_nodes": 1, "mip_heuristic_effort": 0}),
        ("exact", "highs", {"mip_feasibility_tolerance": 0.4}),
        ("exact", "scip", {"limits/gap": 0.2}),
        ("exact", "auto", {"limits": {"solutions": 1}}),
        ("exact", "scip", {"numerics/feastol": 1e-3, "limits/nodes": 1}),
        ("exact", "cbc", {"gapRel": 0.2}),
        ("exact", "cbc", {"maxNodes": 1}),
        ("minlp", None, {"limits/gap": 0.2}),
    ],
)
def test_an_option_that_loosens_the_proof_takes_effect_and_makes_no_false_claim(
    knapsacks, method, backend, options
):
    parameters = {"options": options} | ({"backend": backend} if backend else {})
    results = [frpexp.solve(problem, method, parameters=parameters) for problem, _ in knapsacks]
    for result, (_, optimum) in zip(results, knapsacks, strict=True):
        assert result.status in ("optimal", "feasible", "no_solution"), result
        assert result.bound >= optimum
        assert result.status != "optimal" or result.objective == optimum
    assert any(result.status != "optimal" and "options" in result.message for result in results)


@pytest.mark.parametrize(
    ("backend", "options"),
    [("highs", {"presolve": False}), ("scip", {"presolving/maxrounds": 0}), ("cbc", {"cuts": False})],
)
def test_a_harmless_option_keeps_the_proof(knapsacks, backend, options):
    problem, optimum = knapsacks[0]
    result = frpexp.solve(problem, parameters={"backend": backend, "options": options})
    assert (result.status, result.objective) == ("optimal", optimum)


def test_a_loose_gap_on_a_probability_leaves_a_true_bound():
    problem = frpexp.generate("fuzzy_knapsack", 3, n=14, model="probability")
    optimum = frpexp.solve(problem, "enumerate").objective
    result = frpexp.solve(problem, "minlp", parameters={"options": {"limits/gap": 5}})
    assert result.objective <= optimum <= result.bound * (1 + 1e-6)
    assert result.status == "feasible" or np.isclose(result.objective, optimum, rtol=1e-6)


@pytest.mark.parametrize(
    ("method", "parameters", "message"),
    [
        ("exact", {"backend": "highs", "options": {"presolv": "off"}}, "did you mean 'presolve'"),
        ("exact", {"backend": "highs", "options": {"presolve": "maybe"}}, "does not take the value 'maybe'"),
        ("exact", {"options": {"mip_max_nodes": 1.5}}, "expects a whole number"),
        ("exact", {"backend": "cbc", "options": {"gaprel": 0.1}}, "did you mean 'gapRel'"),
        ("exact", {"backend": "tree", "options": {"presolve": "off"}}, "has none"),
        ("minlp", {"options": {"limits/gapp": 0.1}}, "did you mean 'limits/gap'"),
    ],
)
def test_a_wrong_option_is_refused_before_the_run(examples, method, parameters, message):
    with pytest.raises(frpexp.InputError, match=message):
        frpexp.solve(examples / "nematian.yaml", method, parameters=parameters)
