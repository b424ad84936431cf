"""The search alone, on made-up costs."""

import numpy as np
import pytest
from scipy.optimize import approx_fprime
from scipy.stats import ttest_rel

from benchmarks.tuning import categories, claims
from frpexp.runners.plan.space import read_space
from frpexp.runners.tuning.effects import effects_of
from frpexp.runners.tuning.race import Candidate, Race, Score
from frpexp.runners.tuning.search import Search
from frpexp.runners.tuning.surrogate import Observation, Surrogate

PLANE = read_space({"x": "interval(0, 1)", "y": "interval(0, 1)"}, None, "tune")


def searched(space, defaults, score, budget, **options):
    search, asked = Search(space, defaults, 0, **options), []
    while search.pending and search.told < budget:
        asked.append(request := search.pending[0])
        search.tell(score(request))
    return search, asked


def test_it_finds_the_best_setting_and_spends_little_on_the_beaten():
    rng = np.random.default_rng(0)

    def score(request):
        x, y = request.candidate.setting.values()
        return Score((x - 0.2) ** 2 + (y - 0.7) ** 2 + request.block + rng.normal(0, 0.01))

    search, asked = searched(PLANE, {"x": 0.9, "y": 0.1}, score, 200)
    assert search.best.setting == pytest.approx({"x": 0.2, "y": 0.7}, abs=0.08)
    assert asked[0].candidate.setting == {"x": 0.9, "y": 0.1}
    assert len({(each.candidate, each.block) for each in asked}) == len(asked)
    assert np.median([len(each.scores) for each in search.candidates]) <= 2 < 8 <= len(search.best.scores)


def test_the_defaults_stay_where_nothing_is_better_and_a_used_up_space_ends():
    space = read_space({"a": "choice(1, 2, 3)", "b": "choice(true, false)"}, None, "tune")
    search, asked = searched(space, {"a": 2, "b": True}, lambda request: Score(request.block), 1000, blocks=4)
    assert (search.best.number, len(search.candidates), len(asked)) == (0, 6, 24)


def test_no_elite_keeps_a_capped_run():
    """Above 0.5 it is the fastest on two blocks of three, and on the third it never ends."""

    def score(request):
        if request.candidate.setting["x"] <= 0.5:
            return Score(0.0)
        if request.block % 3 < 2:
            return Score(-1.0)
        return Score(1.0, True, True) if request.may_cap else Score(9.0, True)

    search, asked = searched(PLANE, {"x": 0.1, "y": 0.1}, score, 100)
    assert search.best.setting["x"] <= 0.5
    assert len({(each.candidate, each.block) for each in asked}) < len(asked)


@pytest.mark.parametrize("seed", range(12))
def test_against_one_elite_the_test_is_the_paired_t_test(seed):
    costs = np.random.default_rng(seed).normal(size=(2, 6))
    race, challenger = Race(elite := Candidate(0, {}), 3), Candidate(1, {})
    for candidate, own in zip((elite, challenger), costs, strict=True):
        for block, cost in enumerate(own):
            race.record(candidate, block, Score(cost))
    assert race.is_beaten(challenger) == (ttest_rel(costs[1], costs[0], alternative="greater").pvalue < 0.3)


def test_a_failure_stays_worse_than_any_valid_run_that_comes_later():
    race, other = Race(elite := Candidate(0, {}), 3), Candidate(1, {})
    race.record(elite, 0, Score(1.0, failed=True))
    race.record(other, 0, Score(7.0))
    assert race.estimate(other) < 0


def test_the_surrogate_s_gradient_is_that_of_its_posterior():
    rng, model = np.random.default_rng(0), Surrogate(PLANE)
    model.fit([Observation(PLANE.at(point), point.sum() ** 2, 2) for point in rng.random((20, 2))], 20)
    distances, at = model._squared_distances(model._points), rng.normal(size=4)
    expected = approx_fprime(at, lambda point: model._negative_log_posterior(point, distances)[0])
    assert model._negative_log_posterior(at, distances)[1] == pytest.approx(expected, rel=1e-3, abs=1e-4)


def test_importance_goes_to_the_parameter_with_an_effect_and_to_none_in_noise():
    rng = np.random.default_rng(0)
    settings = [PLANE.at(point) for point in rng.random((80, 2))]

    def effects(slope):
        observations = [Observation(each, slope * each["x"] + rng.normal(0, 0.1), 1) for each in settings]
        return effects_of(PLANE, observations, {"x": 0.0, "y": 0.5})

    found = effects(2)
    assert found["importance"]["x"] > 0.9 > 0.05 > found["importance"]["y"]
    assert found["curves"]["x"]["estimate"][-1] == pytest.approx(2, abs=0.3)
    assert effects(0) is None


def test_a_category_that_looks_worst_at_first_is_found():
    assert categories.ends_right(categories.SHAPES["the best category is the worst at random numbers"], 100)


def test_a_lead_in_training_is_seldom_a_gain_in_the_test():
    tested, trained = np.sum([claims.gains_claimed(seed) for seed in range(50)], axis=0)
    assert tested <= 3
    assert trained > 25
