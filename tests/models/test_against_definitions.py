"""The forms beyond the papers, through every method, against an enumeration from their definitions.

FRPEXP_PROBLEMS=2000 runs the long version, and FRPEXP_FIRST starts it at a later problem.
"""

import os

import numpy as np
import pytest

import frpexp
from tests.methods.test_against_enumeration import OTHERS, PROVERS, check_claims
from tests.models import definitions

SEEDS = range(int(os.environ.get("FRPEXP_FIRST", 0)), int(os.environ.get("FRPEXP_PROBLEMS", 20)))


@pytest.mark.parametrize("seed", SEEDS)
def test_every_method_agrees_with_the_definitions(seed):
    content = definitions.draw(seed)
    problem = frpexp.Problem.from_dict(content)
    if definitions.asks_for_goal(content):
        with pytest.raises(frpexp.InputError, match="no point meets the flexible rows in full"):
            frpexp.solve(problem)
        return
    truth, program = definitions.truth(content), frpexp.prepare(problem)
    assert program.feasible(truth.points).all()
    assert program.objective(truth.points) == pytest.approx(truth.objectives, rel=2e-6, abs=2e-6)
    for method, parameters, may_decline in PROVERS:
        label = f"{method} {parameters}"
        result = frpexp.solve(program.problem, method, parameters=parameters)
        check_claims(result, truth, label)
        if result.status == "unsupported" and may_decline:
            continue
        assert result.status == ("infeasible" if truth.optimum is None else "optimal"), (label, result)
        if method == "exact" and truth.optimum is not None:
            ours = truth.merits[truth.index(result.x)]
            as_good = truth.sign * (truth.objectives - result.objective) >= -1e-9
            with np.errstate(invalid="ignore"):
                better = (truth.merits > ours + 1e-5 * np.maximum(1, np.abs(ours).clip(0, 1e9))).any(axis=1)
            assert not (as_good & (truth.merits >= ours).all(axis=1) & better).any(), f"{label} is dominated"
    for method, parameters in OTHERS:
        check_claims(
            frpexp.solve(program.problem, method, parameters=parameters, time_limit=1), truth, method
        )


@pytest.mark.parametrize("seed", SEEDS)
def test_other_units_give_the_same_answer_with_continuous_variables(seed):
    """With whole ones, tests/methods/test_units.py holds every method to the enumerated optimum."""
    content = definitions.draw(seed)
    content["variables"]["type"] = "continuous"
    # Level sets that are not convex take seconds each, and the other test has them.
    for entry in (*content["objectives"], *content["constraints"]):
        if "confidence" in entry:
            entry["confidence"] = max(entry["confidence"], 0.6)
        if "probability_goal" in entry or content["model"] in definitions.PROBABILITIES:
            entry |= {"probability_goal": {"zero": 0.5, "one": 0.99}} if "rhs" not in entry else {}
    scaled, factor = definitions.in_other_units(content, np.random.default_rng(seed))

    def solved(each):
        try:
            result = frpexp.solve(frpexp.Problem.from_dict(each), time_limit=60)
        except frpexp.InputError as error:
            return str(error), None
        return result.status, result.objective

    status, value = solved(content)
    assert status in ("optimal", "infeasible") or "flexible rows" in status
    # Goals from a payoff table pass their own tolerance on to the memberships.
    expected = None if value is None else pytest.approx(value * factor, rel=3e-6, abs=2e-5 * factor)
    assert solved(scaled) == (status, expected)


@pytest.mark.parametrize("side", [1, -1])
def test_the_degrees_on_cuts_are_those_of_the_extension_principle(side):
    """Sup-min over a grid of all three numbers at once, which no cut enters."""
    points, x = np.array([[1, 2, 2.5, 4], [-1, 0.5, 0.5, 1], [3, 5, 6, 9]]), np.array([[2.0, 1.0]])
    a, b = (definitions.Fuzzy({"trapezoid": part, "power": 2}) for part in (points[:2], points[2]))
    values = np.meshgrid(*(np.linspace(p[0], p[3], 121) for p in points), indexing="ij", sparse=True)
    grades = [1 - np.interp(v, p, [1, 0, 0, 1]) ** 2 for v, p in zip(values, points, strict=True)]
    joint = np.minimum(np.minimum(grades[0], grades[1]), grades[2])
    for shift in (-4, -2, 2, 4):
        holds = side * (2 * values[0] + values[1] - values[2]) + shift <= 0
        possibility, necessity = (joint * holds).max(), 1 - (joint * ~holds).max()
        assert definitions.degree("possibility", a, b, x, side, shift) == pytest.approx(possibility, abs=0.02)
        assert definitions.degree("necessity", a, b, x, side, shift) == pytest.approx(necessity, abs=0.02)


@pytest.mark.parametrize("seed", [seed for seed in range(60) if seed % 10])
def test_the_simulation_finds_each_promise_kept(seed):
    content = definitions.draw(seed)
    for objective in content["objectives"]:
        objective.setdefault("probability_goal", {"zero": 0.1, "one": 0.9})
    if definitions.asks_for_goal(content):
        content["constraints"] = [row | {"level": row.get("level", 0.1)} for row in content["constraints"]]
        content["constraints"] = [
            row | {"measure": row.get("measure", "mean")} for row in content["constraints"]
        ]
    problem = frpexp.Problem.from_dict(content)
    x = frpexp.solve(problem, "enumerate").x
    observations = frpexp.simulate(problem, np.ones(problem.n) if x is None else x, 20_000)
    assert observations
    is_exact = problem.model != "necessity_max" and "chebyshev" not in str(content["objectives"])
    for seen in observations:
        if seen.promised is None or seen.kind == "target" or (x is None and seen.kind == "constraint"):
            continue
        noise = 5 * seen.standard_error + 3e-4
        if seen.kind == "objective" and is_exact and seen.standard_error > 0:
            assert seen.observed == pytest.approx(seen.promised, abs=noise)
        else:
            assert seen.observed >= seen.promised - noise
