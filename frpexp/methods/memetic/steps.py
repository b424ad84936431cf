"""Choosing a core: the steps away from a point that have the smallest reduced costs.

This is the core concept of Balas and Zemel: most variables keep the relaxation's value in a good solution.
"""

from typing import NamedTuple

import numpy as np

from frpexp.core.arrays import Array, Indices, Mask
from frpexp.methods.memetic.duals import BoxedProgram, Duals
from frpexp.methods.memetic.schedule import Schedule

_STEP_ENDS = np.append([0.0, 1.0, 2.0], 1 + 2.0 ** np.arange(1, 53))
"""How far a variable's first steps in one direction go together: three of 1, then each twice the last."""


class Steps(NamedTuple):
    """A core. Its points are `base` plus any choice of steps, each of which adds its size to its variable.

    Every step is turned so that taking it uses the priced rows, and those that earn most for their cost come
    first. It is meant to be taken where its variable has the value `starts`. The centre has `taken` some.
    """

    base: Array
    variables: Indices
    sizes: Array
    starts: Array
    taken: Mask
    worthwhile: Mask

    def point(self, chosen: Mask) -> Array:
        return self.base + np.bincount(self.variables, self.sizes * chosen, len(self.base))


def cheapest_steps(
    boxed: BoxedProgram,
    duals: Duals,
    centre: Array,
    region: Mask,
    schedule: Schedule,
    rng: np.random.Generator,
) -> Steps:
    """The round's core, among the variables of `region`. Noise blurs the duals, so that no two are alike."""
    variables, starts, sizes = _all_steps(boxed, centre, region)
    count, noise = schedule.core, schedule.noise
    row_costs = (duals.of_rows * rng.lognormal(0, noise, len(duals.of_rows))) @ boxed.matrix
    exact_costs = duals.of_rows @ boxed.matrix
    row_costs *= np.abs(exact_costs).sum() / max(np.abs(row_costs).sum(), 1e-300)

    def gain_and_cost(start: Array, size: Array) -> tuple[Array, Array]:
        cost = row_costs[variables] * size + duals.of_cones @ duals.cones.used(variables, start, size)
        return -duals.of_level_set @ duals.level_set.used(variables, start, size), cost

    reach = starts + sizes - centre[variables]
    gain, cost = gain_and_cost(centre[variables], reach)
    # A variable that the relaxation leaves fractional moves for nothing, and must not fill the core alone.
    typical = np.abs(gain / reach).mean() if len(reach) else 0.0
    # So a longer step pays a little more for each unit, and a tiny random term breaks ties.
    loss = (
        cost
        - gain
        + typical * (rng.uniform(0.002, 0.02) * (np.abs(reach) - 1) + 1e-6 * rng.random(len(reach)))
    )
    loss += typical * noise * 0.2 * rng.standard_normal(len(centre))[variables]
    if len(loss) > count:
        kept = np.argpartition(loss, count)[:count]
        variables, starts, sizes = variables[kept], starts[kept], sizes[kept]
    gain, cost = gain_and_cost(starts, sizes)
    taken = np.where(cost == 0, gain, cost) < 0
    base = centre + np.bincount(variables, sizes * taken, len(centre))
    turn = np.where(taken, -1.0, 1.0)
    with np.errstate(over="ignore"):
        ratio = turn * gain / np.maximum(turn * cost, 1e-300)
    order = np.argsort(-ratio, kind="stable")
    sizes, starts = turn * sizes, starts + taken * sizes
    return Steps(base, variables[order], sizes[order], starts[order], taken[order], ratio[order] > 1)


def _all_steps(boxed: BoxedProgram, centre: Array, region: Mask) -> tuple[Indices, Array, Array]:
    """The variable, the start and the signed size of every step that stays in the box."""
    free = np.append(boxed.upper - centre, centre - boxed.lower) * np.tile(region, 2)
    counts = np.searchsorted(_STEP_ENDS[:-1], free)
    ways = np.repeat(np.arange(len(free)), counts)
    ranks = np.arange(len(ways)) - np.repeat(np.cumsum(counts) - counts, counts)
    variables, signs = ways % len(centre), np.where(ways < len(centre), 1.0, -1.0)
    near, far = _STEP_ENDS[ranks], np.minimum(_STEP_ENDS[ranks + 1], free[ways])
    return variables, centre[variables] + signs * near, signs * (far - near)
