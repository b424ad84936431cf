"""What the memetic does where the relaxation is out of reach, or no core could cover the problem."""

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.csgraph import connected_components

import frpexp
from frpexp.generators.drawing import generate
from frpexp.methods.memetic.duals import Terrain, prices_at
from frpexp.methods.memetic.greedy import filled
from frpexp.methods.memetic.regions import Regions


def terrain_of(problem):
    program = frpexp.prepare(problem)
    return Terrain.of(program, program.box())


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
    terrain, corner = terrain_of(scattered(3000, relation)), np.full(3000, float(start))
    prices = prices_at(terrain, corner, 0.0)
    assert prices.outcome.duals is None
    x = filled(terrain, prices, corner)
    assert terrain.program.feasible(x)
    assert terrain.program.objective(x) == pytest.approx(terrain.program.relaxation().bound, rel=within)


def test_a_region_of_a_sparse_problem_hangs_together_by_its_rows():
    terrain = terrain_of(scattered(20_000))
    inside = terrain.matrix[:, Regions(terrain).draw(np.random.default_rng(0))]
    assert inside.shape[1] == 400
    assert connected_components(inside.T @ inside)[0] == 1


def test_a_dense_problem_is_one_region():
    terrain = terrain_of(generate("binary_knapsack", 0, n=2000))
    assert Regions(terrain).draw(np.random.default_rng(0)).all()
