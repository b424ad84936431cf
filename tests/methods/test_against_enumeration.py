"""Every method against an enumeration that shares no code with the models.

FRPEXP_PROBLEMS=2000 runs the long version, and FRPEXP_FIRST starts it at a later problem.
"""

import os

import numpy as np
import pytest

import frpexp
from tests import oracle

SEEDS = range(int(os.environ.get("FRPEXP_FIRST", 0)), int(os.environ.get("FRPEXP_PROBLEMS", 64)))
# Each with whether it may say `unsupported`.
PROVERS = [
    ("exact", {}, False),
    ("exact", {"backend": "tree"}, True),
    ("exact", {"backend": "scip"}, False),
    ("exact", {"backend": "highs"}, True),
    ("enumerate", {}, False),
    ("bisection", {}, False),
    ("minlp", {}, False),
    ("fractional", {}, True),
]
OTHERS = [("hybrid", {}), ("relaxation", {}), ("pla", {"segments": 4})]
OTHERS += [("ga", {"generations": 30, "min_generations": 10}), ("memetic", {"evaluations": 500})]


def close(value):
    return pytest.approx(value, rel=2e-6, abs=2e-6)


def check_claims(result, truth, label):
    """Whatever a method says must be true: its point, its value, its bound, its status."""
    assert result.status not in ("error", "invalid", "unbounded"), (label, result.message)
    if truth.optimum is None:
        assert result.objective is None, label
        return
    assert result.status != "infeasible", label
    if result.objective is not None:
        assert result.objective == close(truth.objectives[truth.index(result.x)]), label
    if result.bound is not None:
        assert truth.sign * (result.bound - truth.optimum) >= -2e-6 * max(1, abs(truth.optimum)), label
    if result.status == "optimal":
        assert result.objective == close(truth.optimum), label


# In problem 1132, a logistic factor leaves a probability that is 1 in floating point only.
@pytest.mark.parametrize("seed", sorted({*SEEDS, 1132}))
def test_provers_find_the_optimum_and_nothing_beats_it_or_cuts_it_off(seed):
    content = oracle.draw(seed)
    problem, truth = frpexp.Problem.from_dict(content), oracle.truth(content)
    for method, parameters, may_decline in PROVERS:
        label = f"{method} {parameters}"
        result = frpexp.solve(problem, method, parameters=parameters)
        check_claims(result, truth, label)
        if result.status == "unsupported" and may_decline:
            continue
        assert result.status == ("infeasible" if truth.optimum is None else "optimal"), (label, result)
        if method == "exact" and truth.optimum is not None:
            ours = truth.merits[truth.index(result.x)]
            with np.errstate(invalid="ignore"):
                better = (truth.merits > ours + 1e-5 * np.maximum(1, np.abs(ours).clip(0, 1e9))).any(axis=1)
            assert not ((truth.merits >= ours).all(axis=1) & better).any(), f"{label} is not Pareto optimal"
    for method, parameters in OTHERS:
        check_claims(frpexp.solve(problem, method, parameters=parameters, time_limit=1), truth, method)
