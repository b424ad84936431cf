"""Each model's reduction against the definitions of probability, possibility and necessity.

Nothing here uses a pseudo-inverse or a quantile: fuzzy numbers are membership functions on a grid, and
probabilities are frequencies.
"""

import numpy as np
import pytest
from scipy import stats

import frpexp
from tests import oracle

X = np.array([2.0, 0.0, 1.0, 3.0])
CENTER, LEFT, RIGHT = np.array([[10, 7, -4, 6], [2, 1, 3, 0.5], [1, 4, 2, 3]])
ROOT = np.array([[2, 1, 0, -1], [0, 1, 3, 1], [1, 0, 0, 2]])
COVARIANCE = ROOT.T @ ROOT
POWER, LEVEL = 2, 0.6
FUZZY = {"center": CENTER, "left": LEFT, "right": RIGHT, "power": POWER}
CHANCE = {"zero": 0.4, "one": 0.95, "half": 0.6}
NOISE = np.sort(np.random.default_rng(0).multivariate_normal(np.zeros(4), COVARIANCE, 400_000) @ X)
SENSES = pytest.mark.parametrize(("sense", "s"), [("max", 1), ("min", -1)])


def prepared(model, sense, coefficients, constraints=(), **keys):
    objective = {"sense": sense, "coefficients": coefficients, "constant": 5, **keys}
    variables = {"count": 4, "type": "integer", "upper": 3}
    return frpexp.prepare(
        frpexp.Problem(model=model, variables=variables, objectives=[objective], constraints=constraints)
    )


def fuzzy_sum(center, left, right, points=2001):
    """Values of Σcⱼxⱼ and their memberships; L-R numbers of one shape add by centres and spreads."""
    t = np.linspace(-1, 1, points)
    values = np.multiply.outer(right @ X, t.clip(0)) + np.multiply.outer(left @ X, t.clip(None, 0))
    return np.asarray(center @ X + 5)[..., None] + values, 1 - np.abs(t) ** POWER


def mean_value():
    """The mean over α of the midpoint of the α-cut."""
    values, grades = fuzzy_sum(CENTER, LEFT, RIGHT)
    cuts = [values[grades >= alpha] for alpha in np.linspace(0.0005, 0.9995, 1000)]
    return np.mean([(cut[0] + cut[-1]) / 2 for cut in cuts])


def frequency(mean, target, s):
    below = np.searchsorted(NOISE, target - mean) / len(NOISE)
    return 1 - below if s > 0 else below


def degrees(target, s):
    """The possibility and the necessity that the fuzzy probability of meeting `target` is a good one."""
    means, grades = fuzzy_sum(CENTER, LEFT, RIGHT)
    good = oracle.membership(CHANCE, frequency(means, target, s))
    return np.minimum(grades, good).max(), np.maximum(1 - grades, good).min()


@SENSES
def test_mean_value_is_the_expected_mean_of_the_cuts(sense, s):
    value = prepared("mean_value", sense, FUZZY | {"covariance": COVARIANCE}).objective(X)
    assert value == pytest.approx(mean_value() + NOISE.mean(), abs=0.05)


@SENSES
def test_mean_chance_is_reached_with_its_confidence(sense, s):
    value = prepared("mean_chance", sense, FUZZY | {"covariance": COVARIANCE}, confidence=0.85).objective(X)
    assert frequency(mean_value(), value, s) == pytest.approx(0.85, abs=0.003)


@SENSES
def test_probability_is_the_frequency_of_meeting_the_target(sense, s):
    value = prepared("probability", sense, FUZZY | {"covariance": COVARIANCE}, target=45).objective(X)
    assert frequency(mean_value(), 45, s) == pytest.approx(value, abs=0.003)


@SENSES
@pytest.mark.parametrize(("model", "which"), [("possibility_fractile", 0), ("necessity_fractile", 1)])
def test_a_fractile_is_the_last_target_with_the_degree_asked(model, which, sense, s):
    program = prepared(model, sense, FUZZY | {"covariance": COVARIANCE}, level=LEVEL, probability_goal=CHANCE)
    value = program.objective(X)
    assert degrees(value - s * 0.2, s)[which] > LEVEL > degrees(value + s * 0.2, s)[which]


@SENSES
def test_necessity_max_is_the_degree_of_necessity(sense, s):
    target = 39 - s * 14
    program = prepared(
        "necessity_max", sense, FUZZY | {"covariance": COVARIANCE}, target=target, probability_goal=CHANCE
    )
    assert 0.1 < program.objective(X) < 0.9
    assert degrees(target, s)[1] == pytest.approx(program.objective(X), abs=0.005)


@SENSES
@pytest.mark.parametrize("direction", [1, -1])
def test_possibility_probability_is_how_often_the_goal_is_possible_enough(sense, s, direction):
    factor = {"center": direction * np.array([1, 2, 0.5, 1]), "left": LEFT / 10, "right": RIGHT / 10}
    goal = {"zero": 39 + direction * 12 - s * 10, "one": 39 + direction * 12 + s * 20}
    coefficients = FUZZY | {"factor": factor | {"distribution": {"name": "gamma", "a": 2, "scale": 1.5}}}
    value = prepared("possibility_probability", sense, coefficients, level=LEVEL, goal=goal).objective(X)
    t = stats.gamma(2, scale=1.5).rvs((20_000, 1), random_state=1)
    values, grades = fuzzy_sum(*(FUZZY[key] + t * factor[key] for key in ("center", "left", "right")), 401)
    possibility = np.minimum(grades, oracle.membership(goal, values)).max(axis=1)
    assert 0.1 < value < 0.9
    assert np.mean(possibility >= LEVEL) == pytest.approx(value, abs=0.012)


@pytest.mark.parametrize(("sense", "s"), [("<=", -1), (">=", 1)])
def test_a_chance_constraint_turns_where_its_frequency_passes_the_confidence(sense, s):
    def is_valid(coefficients, rhs):
        row = {"coefficients": coefficients, "sense": sense, "rhs": rhs, "confidence": 0.8}
        return prepared("mean_chance", "max", CENTER, [row]).feasible(X)

    rng = np.random.default_rng(2)
    difference = mean_value() - 5 + NOISE - rng.normal(0, 6, len(NOISE))
    edge = np.quantile(difference, 0.5 - s * 0.3)
    random = FUZZY | {"covariance": COVARIANCE}
    assert [is_valid(random, {"center": edge + s * step, "std": 6}) for step in (-0.15, 0.15)] == [
        True,
        False,
    ]
    edge = np.quantile(CENTER @ X - rng.gamma(2, 3, 400_000), 0.5 - s * 0.3)
    laws = [{"name": "gamma", "a": 2, "scale": 3, "loc": edge + s * step} for step in (-0.15, 0.15)]
    assert [is_valid(CENTER, {"distribution": law}) for law in laws] == [True, False]


@pytest.mark.parametrize("seed", [seed for seed in range(32) if seed % 8 > 1])
def test_the_simulation_that_users_get_observes_what_is_promised(seed):
    problem = frpexp.Problem.from_dict(oracle.draw(seed))
    x = frpexp.solve(problem, changes={"decision": None}).x
    x = np.ones(problem.n) if x is None else x
    observations = frpexp.simulate(problem, x, 20_000)
    assert observations
    for seen in observations:
        if seen.kind == "objective" and problem.model != "necessity_max" and 0 < seen.observed < 1:
            assert seen.observed == pytest.approx(seen.promised, abs=5 * seen.standard_error + 2e-4)
        elif seen.kind == "constraint" and frpexp.prepare(problem).feasible(x):
            assert seen.observed >= seen.promised - 5 * seen.standard_error
