"""The perspective branch and bound against SCIP and published portfolios."""

import numpy as np
import pytest

import frpexp
from benchmarks.families import market, portfolio
from frpexp.methods.perspective.search import search

PERSPECTIVE = {"backend": "perspective"}


@pytest.mark.parametrize(
    ("model", "most", "least", "observations"),
    [("mean_chance", 4, 0.0, 0), ("variance", 9, 0.2, 40), ("probability", 3, 0.1, 7)],
)
def test_it_agrees_with_scip(model, most, least, observations):
    problem = portfolio(*market(9, 3, observations), most, least, model)
    ours, theirs = frpexp.solve(problem, parameters=PERSPECTIVE), frpexp.solve(problem, "minlp")
    assert (ours.status, theirs.status) == ("optimal", "optimal")
    assert ours.objective == pytest.approx(theirs.objective, rel=5e-6)
    assert np.count_nonzero(ours.x[:9]) <= most
    assert ours.x[:9][ours.x[:9] > 0].min() >= least - 1e-9


def test_a_search_that_is_cut_short_has_a_bound_that_holds():
    problem = portfolio(*market(100, 5, 120), 10)
    optimum, program = frpexp.solve(problem, parameters=PERSPECTIVE).objective, frpexp.prepare(problem)
    run = frpexp.Run(program)
    for _ in search(program, run):
        if run.score_bound < np.inf:
            break
    assert not run.is_proved
    assert run.score <= optimum <= run.score_bound


def test_the_portfolio_of_frangioni_and_gentile_is_proved_at_its_published_value(data):
    result = frpexp.solve(data / "portfolio" / "pard200_a.txt", parameters=PERSPECTIVE)
    assert (result.status, result.objective) == ("optimal", pytest.approx(185.999197, rel=1e-6))


def test_without_a_binding_limit_the_portfolios_are_those_of_the_published_frontier(data):
    tokens = np.array((data / "portfolio" / "port1.txt").read_text().split(), dtype=float)
    (means, stds), correlation = tokens[1:63].reshape(31, 2).T, np.zeros((31, 31))
    for i, j, value in tokens[63:].reshape(-1, 3):
        correlation[int(i) - 1, int(j) - 1] = correlation[int(j) - 1, int(i) - 1] = value
    problem = portfolio(means, correlation * np.outer(stds, stds), 15, model="variance")
    for mean, variance in np.loadtxt(data / "portfolio" / "portef1.txt")[100::400]:
        result = frpexp.solve(problem, parameters=PERSPECTIVE, changes={"objectives.0.target": mean})
        assert (result.status, result.objective) == ("optimal", pytest.approx(variance, rel=2e-6))
