"""The compiled decoder against the paper's sixteen steps, written out plainly."""

import numpy as np
import pytest

import frpexp
from frpexp.methods.ga import constraint_state
from frpexp.methods.ga.decoding import decoder_of
from frpexp.methods.ga.evolution import CURRENT, evolve
from frpexp.methods.ga.search import evaluator_of, first_population
from frpexp.methods.ga.settings import Settings


def decoded(program, decoder, order, genes):
    """The point and the genes, after the first generation of a population of one."""
    settings = Settings(1, 0, 0, 1000, *[0.0] * 11)
    population = first_population(program.box(), None, settings, np.random.default_rng(0))
    population.strings.orders[0], population.strings.genes[0] = order, genes
    evolve(decoder, evaluator_of(program), population, settings, 1)
    return population.points[CURRENT].tolist(), population.strings.genes[0].tolist()


def as_printed(excess, reference, order, genes):
    """The point, the genes afterwards, and whether the reference was needed. A row holds where excess ≤ 0."""
    zero = np.zeros(len(order))
    positive, q = excess(zero) < 0, zero.copy()
    for j in order:
        q[j] = genes[j]
        if (excess(q)[positive] > 0).any():
            q[j] = 0
    prefix, longest = zero.copy(), None
    for j in order:
        prefix[j] = q[j]
        if q[j] and (excess(prefix) <= 0).all():
            longest = prefix.copy()
    if longest is not None:
        return longest, genes, False
    x, genes = reference.copy(), genes.copy()
    for j in order:
        for value in (genes[j], (reference[j] + genes[j]) // 2):
            x[j] = value
            if (excess(x) <= 0).all():
                genes[j] = value
                break
            x[j] = reference[j]
    return x, genes, True


@pytest.mark.parametrize("rows", ["dense", "sparse"])
@pytest.mark.parametrize("risk", [None, "std", "covariance"])
def test_it_follows_the_paper(rows, risk, monkeypatch):
    rng, n, m = np.random.default_rng(3), 12, 11
    if rows == "sparse":
        monkeypatch.setattr(constraint_state, "_DENSE_ENTRIES", 0)
    reference = rng.integers(0, 6, n).astype(float)
    matrix = rng.integers(-9, 12, (m, n)) * (rng.random((m, n)) < 0.5)
    limits = matrix @ reference + rng.integers(10, 40, m)
    constraints = [{"coefficients": matrix, "rhs": limits}]
    root = np.diag(rng.uniform(0.5, 2, n)) if risk == "std" else rng.normal(size=(4, n))
    mean, spread = rng.integers(1, 9, n), {"std": root.diagonal(), "covariance": root.T @ root}
    capacity = mean @ reference + 1.2815515655446 * np.linalg.norm(root @ reference) + 5
    if risk:
        constraints.append(
            {"coefficients": {"center": mean, risk: spread[risk]}, "rhs": capacity, "confidence": 0.9}
        )

    def excess(x):
        chance = [mean @ x + 1.2815515655446 * np.linalg.norm(root @ x) - capacity] if risk else []
        return np.append(matrix @ x - limits, chance)

    variables = {"count": n, "type": "integer", "upper": 5}
    objectives = [{"sense": "max", "coefficients": np.ones(n)}]
    problem = frpexp.Problem(
        variables=variables, objectives=objectives, constraints=constraints, model="mean_chance"
    )
    program = frpexp.prepare(problem)
    decoder = decoder_of(program, np.zeros(n), reference)
    assert (decoder.constraints.columns.size == 0) == (rows == "sparse")
    ways = set()
    for _ in range(200):
        order, genes = rng.permutation(n), rng.integers(0, 6, n)
        x, changed, way = as_printed(excess, reference, order, genes)
        assert decoded(program, decoder, order, genes) == (x.tolist(), changed.tolist())
        ways.add(way)
    assert ways == {True, False}
