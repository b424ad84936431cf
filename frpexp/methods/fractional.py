"""The branch and bound of Sakawa et al., in which every subproblem is a linear program.

With a random factor, a probability is a monotone function of a ratio of two linear forms, so its level sets
are linear. A node is bounded by bisection on the level, with a linear program at each step. It branches on a
fractional variable of the point that maximises the first ratio there, found by the transformation of Charnes
and Cooper. The search is depth first.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np
from scipy import sparse

from frpexp.backends import choice
from frpexp.backends.subproblem import ANY_VALUE, Settings, Subproblem
from frpexp.core import statuses
from frpexp.core.arrays import Array
from frpexp.core.errors import Unsupported
from frpexp.core.run import Run
from frpexp.core.tolerances import TOLERANCE
from frpexp.methods.proving.queries import (
    is_affine,
    next_level,
    offer_if_valid,
    rated_level_set,
    settle_extremes,
)
from frpexp.program import Program
from frpexp.program.criteria import Criterion
from frpexp.program.variants import risks_of, with_criteria

MOST_STEPS = 60
"""Of the bisection at one node, whose interval can have no upper end."""

Node = tuple[Program, float]
"""A part of the feasible region, and a bound on its scores."""


def fractional(program: Program, run: Run) -> None:
    """Branch and bound, each node bounded by bisection on LPs and the Charnes–Cooper transformation."""
    if risks_of(program):
        raise Unsupported("with a 'std' or 'covariance' the level sets are not linear")
    lower, upper = program.box()
    if np.isinf(upper - lower).any():
        raise Unsupported(f"{program.names[int(np.argmax(upper - lower))]} has no bound")
    cases = list(_cases(replace(program, lower=lower, upper=upper)))
    starts = [_start(case, run) for case in cases]
    if all(start.claim == statuses.INFEASIBLE for start in starts) and run.x is None:
        run.infeasible()
    if run.x is None:
        return
    nodes = [(case, program.aim.span[1]) for case in cases] if math.isfinite(run.score) else []
    searched = bool(nodes)
    count, unsure = 0, -math.inf
    while nodes and run.remaining > 0:
        node, ceiling = nodes.pop()
        count, before = count + 1, run.score
        x, ceiling = _bound(node, ceiling, run)
        if x is not None:
            children = _children(node, x, ceiling, before, run)
            nodes += children or []
            unsure = max(unsure, ceiling) if children is None else unsure
        elif run.remaining == 0:
            nodes.append((node, ceiling))
    if math.isfinite(run.score) and searched:
        closed = run.score if program.is_integral else next_level(run)
        run.bound_score(min(max(closed, unsure, *(ceiling for _, ceiling in nodes)), program.aim.span[1]))
    elif run.score == math.inf or all(start.is_settled for start in starts):
        run.bound_score(run.score)
    run.note(nodes=count)


def _cases(program: Program) -> Iterator[Program]:
    """The paper assumes the sign of each denominator b·x. Where it is open, take each sign in turn."""
    leaves: dict[Criterion, Criterion] = {}
    with_criteria(program, lambda criterion: leaves.setdefault(criterion, criterion))
    originals = list(leaves)
    for chosen in product(*(criterion.cases() for criterion in originals)):
        leaves |= {original: simpler for original, (simpler, _) in zip(originals, chosen, strict=True)}
        rows = [row for _, region in chosen for row in region]
        case = with_criteria(program, leaves.__getitem__)
        yield replace(case, cones=(*case.cones, *rows))


def _start(case: Program, run: Run) -> Run:
    """Offer a first point of the case, and return the run that looked for it."""
    first = Run(case, time_limit=run.remaining)
    settle_extremes(case, first, choice.named("highs"))
    offer_if_valid(run, first.x)
    return first


def _bound(node: Program, ceiling: float, run: Run) -> tuple[Array | None, float]:
    """Problem (14): bisect on the level. Gives no point if the node cannot beat the incumbent."""
    assert run.x is not None
    relaxed = node.continuous()
    rows = Subproblem.of(replace(relaxed, min_satisfaction=None), run.x, node.all_cones[len(node.cones) :])
    low, x, tolerance = next_level(run), None, node.aim.tolerance(run.score, run.x)
    level, step = low, max(tolerance / TOLERANCE, float(node.aim.terms(node.region.magnitudes))) or 1.0
    for _ in range(MOST_STEPS):
        if level > ceiling:
            break
        cones, rates = rated_level_set(node.aim, level, run.x if x is None else x)
        settings = Settings(run.remaining, absolute_gap=tolerance / 100, threshold=0.0)
        outcome = choice.automatic(rows.maximising_slack(cones, rates, -np.inf, 1e3 * step), settings)
        if outcome.bound < 0 or (outcome.bound == 0 and is_affine(node.aim)):
            ceiling = level
        elif outcome.x is None or run.remaining == 0:
            return (run.x if x is None and run.remaining > 0 else x), ceiling
        else:
            x, low = outcome.x[: node.n], level
        # The bound only orders and prunes later nodes, so a few digits of the gap are enough.
        if x is None or ceiling - low <= max(tolerance, (low - run.score) / 4):
            break
        level, step = ((low + ceiling) / 2, step) if ceiling < math.inf else (low + step, 4 * step)
    if x is None:
        return None, ceiling
    unique = _charnes_cooper(rows.with_cones(node.aim.level_set(low)), node, run)
    if unique is not None and _fractions(node, unique).max() > TOLERANCE:
        return unique, ceiling
    offer_if_valid(run, unique)
    return x, ceiling


def _fractions(node: Program, x: Array) -> Array:
    return np.where(node.integer, np.abs(x - np.round(x)), 0.0)


def _charnes_cooper(region: Subproblem, node: Program, run: Run) -> Array | None:
    """Problem (16): the best first ratio on the region, as a linear program in t = 1/|b·x| and y = t·x."""
    if (ratio := node.criteria[0].as_linear_ratio()) is None:
        return None
    gain, constant, denominator = ratio
    n = region.n
    rows = sparse.vstack([region.matrix, sparse.eye_array(n)], format="csr")
    low, high = np.append(region.row_lower, region.lower), np.append(region.row_upper, region.upper)
    above, below = np.isfinite(high), np.isfinite(low)
    matrix = sparse.block_array(
        [[rows[above], -high[above, None]], [-rows[below], low[below, None]]], format="csr"
    )
    m, free = matrix.shape[0], np.full(n + 1, np.inf)
    scaled = Subproblem(
        np.append(gain, constant),
        *(np.append(-free[:n], 0.0), free, np.zeros(n + 1, dtype=bool)),
        *(matrix, np.full(m, -np.inf), np.zeros(m)),
    ).with_rows(np.append(denominator, 0.0)[None, :], 1.0, 1.0)
    y = choice.automatic(scaled, Settings(run.remaining, threshold=ANY_VALUE)).x
    return None if y is None or y[n] <= 0 else np.clip(y[:n] / y[n], node.lower, node.upper)


def _children(node: Program, x: Array, ceiling: float, before: float, run: Run) -> list[Node] | None:
    """What is left of the node, the most promising part last; None if rounding errors stop the search."""
    offer_if_valid(run, x)
    if run.score > before:
        return [(node, ceiling)] if run.score < math.inf else []
    j = int(np.argmax(_fractions(node, x) + 1e-15 * (node.integer & (node.lower < node.upper))))
    if not (node.integer[j] and node.lower[j] < node.upper[j]):
        return None
    cut, here = min(math.floor(x[j]), node.upper[j] - 1), np.arange(node.n) == j
    down = replace(node, upper=np.where(here, cut, node.upper))
    up = replace(node, lower=np.where(here, cut + 1, node.lower))
    return [(child, ceiling) for child in ((down, up) if x[j] - cut > 0.5 else (up, down))]
