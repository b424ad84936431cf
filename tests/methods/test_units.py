"""Units never change an answer, and no method makes a false claim in any of them.

Default `exact` solves every problem of `tests.units`, and the other methods and back ends take turns.
FRPEXP_LONG runs 20,000 problems; FRPEXP_OTHERS says how many of the others meet each one.
"""

import os

import numpy as np
import pytest

import frpexp
from tests import units
from tests.models import definitions

LONG = bool(os.environ.get("FRPEXP_LONG"))
COUNT, BLOCK = (20_000, 1000) if LONG else (320, 320)
OTHERS = [
    *(("exact", {"backend": name}) for name in ("tree", "scip", "highs", "cbc")),
    *((name, {}) for name in ("enumerate", "bisection", "minlp", "fractional", "hybrid", "relaxation")),
    ("pla", {"segments": 4}),
    ("ga", {"generations": 30, "min_generations": 10}),
    ("memetic", {"evaluations": 500}),
]
TURNS = int(os.environ.get("FRPEXP_OTHERS", 1))


def false_claim(result, case):
    """What is wrong with a result, or None."""
    if result.status in ("error", "invalid"):
        return f"{result.status}: {result.message}"
    if case.optimum == "unbounded":
        return None if result.bound is None and result.status != "infeasible" else "it has no bound"
    if result.status == "unbounded" or (result.status == "infeasible" and case.optimum != "infeasible"):
        return f"it is not {result.status}"
    if case.lenient == "infeasible":
        return None if result.objective is None else "it has no valid point"

    def beats(one, other):
        """Whether a value of the awkward problem is better than another by more than the tolerance."""
        return case.sign * (one - other) > 2e-6 * max(abs(one), abs(other)) + 1e-6 * case.factor

    if result.objective is not None and beats(result.objective, case.factor * case.lenient + case.shift):
        return f"no point is as good as {result.objective}"
    if case.optimum == "infeasible":
        return None
    optimum = case.factor * case.optimum + case.shift
    if result.bound is not None and beats(optimum, result.bound):
        return f"the bound {result.bound} cuts off {optimum}"
    if result.status == "optimal" and beats(optimum, result.objective):
        return f"{result.objective} is not optimal: {optimum} is"
    if result.objective is not None and "continuous" in case.plain["variables"]["type"]:
        value = units.objectives_at(case.plain, np.array([result.x / case.units]))[0][0]
        value = case.factor * value + case.shift
        if beats(value, result.objective) or beats(result.objective, value):
            return f"the point has the value {value}, not {result.objective}"
    return None


def trial(seed, turns=TURNS, draw=units.draw):
    """The false claims about one problem, and whether default `exact` has settled it."""
    case = draw(seed)
    # The goals are completed once, as in an experiment.
    problem = frpexp.prepare(frpexp.Problem.from_dict(case.content)).problem
    result = frpexp.solve(problem, "exact", time_limit=60)
    results = {"exact": result}
    for turn in range(turns):
        method, parameters = OTHERS[(seed + turn) % len(OTHERS)]
        results[f"{method} {parameters}"] = frpexp.solve(
            problem, method, parameters=parameters, time_limit=0.4
        )
    faults = [
        f"{seed} {name}: {fault}" for name, each in results.items() if (fault := false_claim(each, case))
    ]
    return faults, result.status in ("optimal", "infeasible", "unbounded")


@pytest.mark.parametrize("first", range(0, COUNT, BLOCK))
def test_no_claim_is_false_and_exact_settles_nearly_all(first):
    trials = {seed: trial(seed) for seed in range(first, first + BLOCK)}
    assert [fault for faults, _ in trials.values() for fault in faults] == []
    unproved = [seed for seed, (_, is_settled) in trials.items() if not is_settled]
    assert len(unproved) <= BLOCK / 100, unproved


def case_beyond_the_papers(seed):
    """Trapezoids, samples, fuzzy and flexible rows, risk measures and all ten models, in awkward units."""
    plain = definitions.draw(seed)
    if definitions.asks_for_goal(plain):
        plain["constraints"] = [
            row | {"level": 0.1} if row in definitions.open_rows(plain) else row
            for row in plain["constraints"]
        ]
    truth = definitions.truth(plain)
    content, factor = definitions.in_other_units(plain, np.random.default_rng(seed))
    optimum = "infeasible" if truth.optimum is None else truth.optimum
    return units.Case(content, plain, optimum, optimum, truth.sign, np.ones(1), factor, 0)


@pytest.mark.parametrize("first", range(0, 2000 if LONG else 40, 40))
def test_nor_is_one_in_the_forms_beyond_the_papers(first):
    trials = {seed: trial(seed, 3 * TURNS, case_beyond_the_papers) for seed in range(first, first + 40)}
    assert [fault for faults, _ in trials.values() for fault in faults] == []
    assert [seed for seed, (_, is_settled) in trials.items() if not is_settled] == []
