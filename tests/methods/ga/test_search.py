"""The genetic algorithm as a whole."""

import numpy as np
import pytest

import frpexp
from frpexp.formats.best_known import read_best_known
from frpexp.generators.drawing import generate
from frpexp.methods.ga import search


def ga(problem, seed=0, **parameters):
    return frpexp.solve(problem, "ga", parameters=parameters, seed=seed)


def test_the_papers_parameters_come_within_one_percent_on_mknapcb1(data):
    path, table = data / "orlib" / "mknapcb1.txt", read_best_known(data / "orlib" / "best_known.csv")
    problems = frpexp.read_problems(path)
    gaps = [1 - ga(problems[k]).objective / table.value(path, k, None) for k in range(1, 30, 3)]
    assert 0 <= np.mean(gaps) <= 0.01


def test_it_stops_at_the_last_generation_or_once_converged_but_not_before_the_least():
    problem = generate("binary_knapsack", 0, n=40)
    assert ga(problem, population=20, generations=30).notes == {"evaluations": 20 * 31, "generations": 30}
    assert ga(problem, min_generations=70, generations=200, convergence=0).notes["generations"] == 200
    assert ga(problem, min_generations=70, generations=200, convergence=0.99).notes["generations"] == 70


def test_the_relaxation_guides_it_to_better_points():
    problem = generate("integer_knapsack", 0, n=100)
    guided, blind = (ga(problem, generations=100, guidance=each) for each in (True, False))
    assert guided.bound <= guided.objective < blind.objective
    assert blind.bound is None


@pytest.mark.parametrize(
    ("parameters", "expected"),
    [
        ({"reference_distance": 0, "reference_period": 1000}, range(1)),
        ({"reference_distance": 0, "reference_period": 10}, range(5, 6)),
        ({"reference_distance": 1, "reference_period": 1000}, range(1, 50)),
    ],
)
def test_the_reference_is_replaced_by_the_period_and_by_lost_diversity(parameters, expected, monkeypatch):
    program, seen, evolve = frpexp.prepare(problem := generate("two_level", 0)), [], search.evolve
    search.load_kernel()
    monkeypatch.setattr(search, "evolve", lambda *arguments: (seen.append(arguments), evolve(*arguments)))
    ga(problem, generations=50, **parameters)
    decoder, _, population, *_ = seen[-1]
    assert population.progress["references"][0] in expected
    assert program.feasible(decoder.reference)


def test_the_penalty_leads_to_a_minimal_satisfaction_that_the_start_misses():
    problem = generate("two_level", 0).changed({"decision": {"min_satisfaction": 0.95}})
    penalised, unpenalised = (ga(problem, guidance=False, penalty=each) for each in (5, 0))
    assert penalised.memberships[0] >= 0.95 - 1e-6
    assert unpenalised.status == "no_solution"


def test_bounds_too_wide_for_a_gene_are_declined():
    variables = {"count": 1, "type": "integer", "upper": 1e10, "names": ["stock"]}
    result = ga(frpexp.Problem(variables=variables, objectives=[{"sense": "max", "coefficients": [1]}]))
    assert result.status == "unsupported"
    assert "stock" in result.message


@pytest.mark.parametrize("end", [0, 1])
@pytest.mark.parametrize("population", [2, 7])
def test_every_rate_may_be_at_either_end_of_its_range(end, population):
    rates = ("crossover", "generation_gap", "mutation", "inversion", "reproduction", "trust")
    result = ga(generate("two_level", 0), population=population, generations=20, **dict.fromkeys(rates, end))
    assert result.status == "feasible"
    assert result.notes["evaluations"] == 21 * population
