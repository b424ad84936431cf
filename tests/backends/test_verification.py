"""A solver that lies gets no false claim past the check."""

import math

import numpy as np
import pytest
from scipy import optimize, sparse

from frpexp.backends import verification
from frpexp.backends.certificates import dual_bound
from frpexp.backends.scaling import scaled
from frpexp.backends.solvers import highs
from frpexp.backends.subproblem import INFEASIBLE, Outcome, Settings, Solver, Subproblem
from frpexp.backends.tightening import tightened
from frpexp.program.lattice import batches


def plan(seed, integer=False):
    """A bounded linear program in mixed units, and its optimum by SciPy in plain ones."""
    rng = np.random.default_rng(seed)
    gains, matrix, limits = rng.uniform(1, 9, 5), rng.uniform(1, 9, (3, 5)), rng.uniform(20, 60, 3)
    optimum = -optimize.linprog(-gains, matrix, limits, integrality=int(integer)).fun
    units, factors = 10.0 ** rng.integers(-6, 7, 5) * (not integer) + integer, 10.0 ** rng.integers(-6, 7, 3)
    rows = sparse.csr_array(factors[:, None] * matrix / units), np.full(3, -np.inf), factors * limits
    return Subproblem(gains / units, np.zeros(5), np.full(5, np.inf), np.full(5, integer), *rows), optimum


@pytest.mark.parametrize("seed", range(5))
def test_any_multipliers_give_a_true_bound_and_the_solvers_a_tight_one(seed):
    subproblem, optimum = plan(seed)
    problem, rng = scaled(subproblem), np.random.default_rng(seed)
    outcome = highs.solve(problem.subproblem, Settings())
    assert problem.value(dual_bound(problem, outcome).bound) == pytest.approx(optimum, rel=1e-9)
    for _ in range(20):
        wrong = outcome._replace(duals=outcome.duals * rng.normal(1, 1, 3))
        assert problem.value(dual_bound(problem, wrong).bound) >= optimum * (1 - 1e-12)


@pytest.mark.parametrize(
    "lie",
    [
        INFEASIBLE._replace(duals=np.ones(3)),
        Outcome("unbounded", np.zeros(5)),
        Outcome("optimal", np.zeros(5), 0.0, np.zeros(3)),
    ],
    ids=lambda lie: lie.status,
)
def test_a_false_claim_on_a_continuous_problem_is_not_repeated(lie):
    subproblem, optimum = plan(0)
    outcome = verification.solve(subproblem, Settings(), Solver(lambda *_: lie, gives_duals=True))
    assert outcome.status == "stopped"
    assert optimum <= outcome.bound < math.inf
    assert outcome.doubt


def test_a_bound_on_an_integer_problem_that_a_known_point_refutes_is_dropped():
    subproblem, optimum = plan(1, integer=True)
    liar = Solver(lambda *_: Outcome("optimal", np.zeros(5), 0.0))
    outcome = verification.solve(subproblem, Settings(start=np.eye(5)[0]), liar)
    assert outcome.status == "stopped"
    assert outcome.bound >= optimum


@pytest.mark.parametrize("seed", range(30))
def test_tightening_keeps_exactly_the_integer_points(seed):
    rng = np.random.default_rng(seed)
    matrix = rng.integers(-9, 10, (3, 4)) * 10.0 ** (rng.integers(3, 12, (3, 4)) * (rng.random((3, 4)) < 0.3))
    matrix /= rng.choice([1, 7], (3, 1))
    activity, above = matrix @ rng.integers(-1, 3, 4), rng.random(3) < 0.5
    margin = 2.5 + 1e-4 * np.abs(activity)
    limits = np.where(above, activity - margin, -np.inf), np.where(above, np.inf, activity + margin)
    box = np.full(4, -1.0), np.full(4, 2.0)
    subproblem = Subproblem(np.zeros(4), *box, np.ones(4, dtype=bool), sparse.csr_array(matrix), *limits)
    (points,) = batches(*box)
    miss = np.maximum(limits[0] - points @ matrix.T, points @ matrix.T - limits[1])
    is_clear = (np.abs(miss) > 1e-8 * np.abs(points) @ np.abs(matrix.T)).all(axis=1)
    reduced = tightened(subproblem).region
    kept = np.array([reduced.contains(point) for point in points])
    assert (kept == (miss <= 0).all(axis=1))[is_clear].all()
