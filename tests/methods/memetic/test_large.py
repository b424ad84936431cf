"""What the memetic does where the relaxation is out of reach, or no core could cover the problem."""

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.csgraph import connected_components

import frpexp
from frpexp.generators.drawing import generate
from frpexp.methods.memetic.duals import BoxedProgram, duals_at
from frpexp.methods.memetic.greedy import greedily_completed
from frpexp.methods.memetic.regions import Regions


def terrain_of(problem):
    program = frpexp.prepare(problem)
    return BoxedProgram.of(program, program.box())


def scattered(n, relation="<="):
    """Each variable is in three of n/10 rows: a packing problem, or with `>=` a covering one."""
    rng = np.random.default_rng(0)
    places = rng.integers(n // 10, size=3 * n), np.repeat(np.arange(n), 3)
    matrix = sparse.csr_array((rng.integers(1, 100, 3 * n).astype(float), places))
    return frpexp.Problem(
        variables={"count": n, "type": "binary"},
        objectives=[{"sense": "max" if relation == "<=" else "min", "coefficients": rng.integers(1, 100, n)}],
        constraints=[{"coefficients": matrix, "sense": relation, "rhs": matrix.sum(axis=1) // 3}],
    )


@pytest.mark.parametrize(("relation", "start", "within"), [("<=", 0, 0.07), (">=", 1, 0.25)])
def test_with_no_time_for_the_relaxation_estimated_prices_still_fill_well(relation, start, within):
    boxed, corner = terrain_of(scattered(3000, relation)), np.full(3000, float(start))
    duals = duals_at(boxed, corner, 0.0)
    assert duals.outcome.duals is None
    x = greedily_completed(boxed, duals, corner)
    assert boxed.program.feasible(x)
    assert boxed.program.objective(x) == pytest.approx(boxed.program.relaxation().bound, rel=within)


def test_a_region_of_a_sparse_problem_hangs_together_by_its_rows():
    boxed = terrain_of(scattered(20_000))
    inside = boxed.matrix[:, Regions(boxed).draw(np.random.default_rng(0))]
    assert inside.shape[1] == 400
    assert connected_components(inside.T @ inside)[0] == 1


def test_a_dense_problem_is_one_region():
    boxed = terrain_of(generate("binary_knapsack", 0, n=2000))
    assert Regions(boxed).draw(np.random.default_rng(0)).all()
