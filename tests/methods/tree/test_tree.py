"""The compiled tree against a second solver, on problems too large to enumerate."""

import numpy as np
import pytest

import frpexp
from frpexp.generators.drawing import generate
from frpexp.methods.exact.routes import TREE
from frpexp.methods.proving.covariance import split
from frpexp.methods.tree import search
from frpexp.program.risk import Risk

FAMILIES = [
    ("binary_knapsack", {"n": 40, "m": 5}),
    ("binary_knapsack", {"n": 60, "m": 1, "family": "strongly_correlated"}),
    ("integer_knapsack", {"n": 20, "m": 4}),
    ("fuzzy_knapsack", {"n": 25, "m": 3, "model": "necessity_max"}),
    ("fuzzy_knapsack", {"n": 25, "m": 3, "model": "probability"}),
    ("fuzzy_knapsack", {"n": 20, "m": 3, "model": "mean_chance", "correlation": 0.6}),
    (
        "fuzzy_knapsack",
        {"n": 25, "m": 3, "model": "mean_chance", "changes": {"objectives.0.confidence": 0.2}},
    ),
    ("fuzzy_knapsack", {"n": 12, "m": 3, "model": "necessity_fractile", "upper": 6}),
    ("multiobjective_knapsack", {"n": 18}),
    ("two_level", {"n": 8, "m": 3, "upper": 8, "model": "possibility_fractile"}),
    ("production_plan", {"n": 6, "integer": True}),
]


@pytest.mark.parametrize(("generator", "parameters"), FAMILIES)
def test_it_agrees_with_scip_whether_or_not_it_dives(generator, parameters, monkeypatch):
    drawn = generate(generator, 7, **{key: value for key, value in parameters.items() if key != "changes"})
    problem = drawn.changed(parameters.get("changes", {}))
    theirs = frpexp.solve(problem, parameters={"backend": "scip"})
    assert theirs.status == "optimal"
    for after in (search.DIVE_AFTER, 0):
        monkeypatch.setattr(search, "DIVE_AFTER", after)
        ours = frpexp.solve(problem, parameters={"backend": "tree"})
        assert (ours.status, ours.objective) == (
            "optimal",
            pytest.approx(theirs.objective, rel=1e-6, abs=1e-6),
        )


@pytest.mark.parametrize("parameters", [{"n": 400, "m": 1}, {"n": 100, "m": 3, "max_weight": 10**9}])
def test_it_agrees_with_highs_from_a_heuristic_start_and_on_values_of_eleven_digits(parameters, monkeypatch):
    monkeypatch.setattr(search, "HEURISTIC_AFTER", 50)
    problem = generate("binary_knapsack", 7, family="uncorrelated", **parameters)
    program = frpexp.prepare(problem)
    run = frpexp.Run(program, time_limit=60)
    list(TREE.search(program, run))
    assert run.is_proved
    assert run.score == frpexp.solve(problem, parameters={"backend": "highs"}).objective


@pytest.mark.parametrize("model", ["linear", "necessity_fractile"])
def test_a_search_that_is_cut_short_already_has_about_the_bound_of_the_relaxation(model):
    program = frpexp.prepare(generate("fuzzy_knapsack", 0, n=300, m=30, tightness=0.25, model=model))
    run = frpexp.Run(program)
    tree = search.Tree(program, run)
    for _ in tree.prove():
        if tree.nodes > 1500:
            break
    assert run.score < run.score_bound < 1.02 * frpexp.solve(program.problem, "relaxation").bound


def test_a_factor_model_is_split_into_its_own_risks_and_factors():
    rng = np.random.default_rng(0)
    loadings, own = rng.normal(size=(3, 30)), rng.uniform(0.5, 2, 30)
    covariance = loadings.T @ loadings + np.diag(own)
    diagonal, factor = split(Risk.from_covariance(covariance), np.ones(30, dtype=bool))
    assert np.linalg.eigvalsh(covariance - np.diag(diagonal) - factor.T @ factor)[0] > -1e-9
    assert diagonal == pytest.approx(own, rel=0.02)
