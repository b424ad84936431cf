"""The refutation by tangents, against a solver."""

import numpy as np
import pytest

import frpexp
from frpexp.methods.exact.method import prove
from frpexp.methods.proving.lexicographic import best_within
from frpexp.methods.proving.multipliers import is_empty_by_tangents


def verdicts(program, x, gain):
    """By tangents and by a solver: is there no point with so much more of criterion 0, and no less of 1?"""
    first, second = (float(criterion.score(x)) for criterion in program.criteria)
    floors = {0: first + gain * abs(first), 1: second - 1e-9 * abs(second)}
    cones = [cone for index, score in floors.items() for cone in program.criteria[index].level_set(score)]
    run = best_within(program, 0, floors, prove=prove)
    assert run.is_settled
    return is_empty_by_tangents(program.region, cones, x), run.x is None


@pytest.mark.parametrize("number", range(6))
def test_it_refutes_a_gain_on_the_front_and_never_one_that_exists(number):
    problem = frpexp.generate("production_plan", number, n=8, m=4)
    program, optimum = frpexp.prepare(problem), frpexp.solve(problem).x
    assert verdicts(program, optimum, 1e-3) == (True, True)
    rng = np.random.default_rng(number)
    # Points under the optimum, on the same bounds and near or far from the binding constraints.
    nearby = [optimum * (1 - size * rng.random(program.n)) for size in (1e-7, 1e-4, 1e-2, 0.5)]
    found = [verdicts(program, x, gain) for x in nearby if program.feasible(x) for gain in (1e-5, 1e-3, 0.1)]
    assert (True, False) not in found
    assert (False, False) in found
