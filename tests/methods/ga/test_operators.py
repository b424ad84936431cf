"""Selection, crossover, mutation and inversion, each against its definition."""

import numpy as np
import pytest
from numba import njit

from frpexp.methods.ga import operators
from frpexp.methods.ga.settings import Settings
from frpexp.methods.heuristics.random_stream import new_stream

select = njit(lambda *arguments: operators.select(*arguments))
cross = njit(lambda *arguments: operators.cross(*arguments))
mutate = njit(lambda *arguments: operators.mutate(*arguments))
invert = njit(lambda *arguments: operators.invert(*arguments))


@pytest.fixture
def stream():
    return new_stream(np.random.default_rng(0))


@pytest.mark.parametrize(
    ("fitness", "expected"),
    [
        ([10, 20, 30, 40], [0.4, 0.8, 1.2, 1.6]),
        ([7, 7, 7, 7], [1, 1, 1, 1]),
        ([-1e100, 10, 20, 30], [0, 0.4 * 4 / 3, 4 / 3, 1.6 * 4 / 3]),
    ],
)
def test_selection_gives_the_whole_part_of_the_expected_number_and_the_rest_by_chance(
    fitness, expected, stream
):
    counts = []
    for _ in range(4000):
        pool = np.full(4, -1)
        select(np.array(fitness, dtype=float), 1.6, stream, pool, 4)
        counts.append(np.bincount(pool, minlength=4))
    assert (np.abs(np.array(counts) - expected) < 1).all()
    assert np.mean(counts, axis=0) == pytest.approx(expected, abs=0.03)


def test_crossover_is_pmx_on_columns():
    rng, n = np.random.default_rng(0), 9
    for _ in range(100):
        orders = np.array([rng.permutation(n) for _ in range(2)], dtype=np.uint32)
        genes = rng.integers(0, 50, (2, n), dtype=np.int32)
        low, high = sorted(rng.choice(n, 2, replace=False).tolist())
        columns, mate = ([(j, genes[row, j]) for j in orders[row]] for row in range(2))
        for k in range(low, high + 1):
            other = [j for j, _ in columns].index(mate[k][0])
            columns[k], columns[other] = columns[other], columns[k]
        columns[low : high + 1] = mate[low : high + 1]
        cross(orders[0], genes[0], operators.Strings(orders, genes), 1, (low, high), np.zeros(n, np.uint32))
        assert [(j, genes[0, j]) for j in orders[0]] == columns


@pytest.mark.parametrize("rate", [0.0, 0.05, 1.0])
def test_mutation_has_its_rate_and_its_two_centres(rate, stream):
    n = 200_000
    genes, domains = np.full(n, 1000, np.int32), np.tile([0.0, 1e6, 5000, 20, 100], (n, 1))
    mutate(genes, domains, Settings(*[0] * 4, *[0.0] * 11)._replace(mutation=rate, trust=0.75), stream)
    guided, free = genes[genes > 3000], genes[(genes < 3000) & (genes != 1000)]
    assert (len(guided) / n, len(free) / n) == pytest.approx((0.75 * rate, 0.25 * rate), rel=0.05)
    if rate:
        assert (guided.mean(), guided.std(), free.mean(), free.std()) == pytest.approx(
            (5000, 20, 1000, 100), rel=0.05
        )


def test_inversion_reverses_the_part_between_the_cuts():
    order = np.arange(7, dtype=np.uint32)
    invert(order, (1, 4))
    assert order.tolist() == [0, 4, 3, 2, 1, 5, 6]
