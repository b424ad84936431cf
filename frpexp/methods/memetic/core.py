"""A core as the tables that the kernel works on.

All that is known of a point is one vector, its *state*, from which taking a step subtracts that step's
column. In order it holds: the room in each row; a key that tells points apart; the room of the guides and of
the cones' sketches; the three numbers of each part of the aim and of each cone; and for each variance that is
not a plain sum over the steps, what the steps taken would add to that of each other step.
"""

from typing import NamedTuple

import numpy as np

from frpexp.core.arrays import Array, Indices
from frpexp.methods.compiled.simd_rows import aligned, padded
from frpexp.methods.heuristics.forms import cone_form, cone_weights
from frpexp.methods.heuristics.scoring import Aim
from frpexp.methods.memetic.duals import Prices, Terrain
from frpexp.methods.memetic.steps import Steps
from frpexp.program.compiled_form import Form
from frpexp.program.risk import Risk


class Core(NamedTuple):
    """`columns` has one more than there are steps: the last, the *idle* step, does nothing.

    The rows end at `rows`, where the key is. The other places are where the guides, the cones' sketches, the
    aim's numbers and the cones' numbers start. Each of `couplings` is a variance's place and its additions'.
    `weights` has each cone's weight, noise and unit of violation; `duals` has the price of every entry that
    is a room, and 0 elsewhere.
    """

    columns: Array
    base: Array
    rows: int
    guides: int
    sketches: int
    numbers: int
    cones: int
    weights: Array
    couplings: Indices
    duals: Array
    aim: Aim
    has_linear_aim: bool


def core_of(terrain: Terrain, prices: Prices, steps: Steps, aim: Aim, aim_forms: list[Form]) -> Core:
    count, centre = len(steps.sizes), steps.point(steps.taken)
    room, usage, row_duals = _rows(terrain, prices, steps)
    spare = padded(len(room)) - len(room)
    blocks = [(room, usage), (np.zeros(spare), np.zeros((spare, count))), (np.zeros(1), _keys(steps)[None])]
    for sketch in (prices.guides, prices.cones):
        used = sketch.used(steps.variables, steps.starts, steps.sizes)
        blocks.append((sketch.room_at(centre) + used @ steps.taken, used))
    weights = np.column_stack([cone_weights(terrain.cones), np.abs(used).max(axis=1).clip(1e-300)])
    rows, guides, sketches, numbers = np.cumsum([len(values) for values, _ in blocks])[1:].tolist()

    forms = [*([] if terrain.has_linear_aim else aim_forms), *map(cone_form, terrain.cones)]
    couplings: list[tuple[int, int]] = []
    additions = []
    for k, form in enumerate(forms):
        gains, pairs = _gains(form, steps)
        blocks.append((form.at(steps.base), -gains))
        if pairs.any():
            couplings.append((numbers + 3 * k + 2, numbers + 3 * len(forms) + (count + 1) * len(couplings)))
            additions.append((np.zeros(count + 1), -np.pad(pairs, ((0, 1), (0, 0)))))

    values, table = (np.concatenate(part) for part in zip(*blocks, *additions, strict=True))
    base, columns = aligned(padded(len(values))), aligned(count + 1, padded(len(values)))
    base[: len(values)], columns[:count, : len(values)] = values, table.T
    places = rows, guides, sketches, numbers, numbers + 3 * (len(forms) - len(terrain.cones))
    coupled = np.array(couplings, dtype=np.int64).reshape(len(couplings), 2)
    duals = np.concatenate([row_duals, np.zeros(spare + 1), prices.of_guides, prices.of_cones])
    return Core(columns, base, *places, weights, coupled, duals, aim, terrain.has_linear_aim)


def _keys(steps: Steps) -> Array:
    """From a scattered whole number for each variable, so that a point has one key by whatever steps."""
    keys = np.random.default_rng(0).integers(2**36, size=len(steps.sizes))
    return keys[np.unique(steps.variables, return_inverse=True)[1]] * steps.sizes


def _rows(terrain: Terrain, prices: Prices, steps: Steps) -> tuple[Array, Array, Array]:
    """The room, usage and price of the rows that the steps can break, each in units of its largest step."""
    touched = terrain.matrix[:, steps.variables]
    room = terrain.lenient_limits - terrain.matrix @ steps.base
    kept = np.flatnonzero(np.diff(touched.indptr))
    usage = touched[kept].toarray() * steps.sizes
    breakable = (np.maximum(usage, 0).sum(axis=1) > room[kept]) & usage.any(axis=1)
    kept, usage = kept[breakable], usage[breakable]
    sizes = np.abs(usage).max(axis=1, initial=0.0)
    return room[kept] / sizes, usage / sizes[:, None], prices.of_rows[kept] * sizes


def _gains(form: Form, steps: Steps) -> tuple[Array, Array]:
    """What each step alone adds to the form's three numbers, and each pair to the variance beyond that."""
    variables, sizes = steps.variables, steps.sizes
    gains, pairs = np.zeros((3, len(sizes))), np.zeros((0, 0))
    gains[0] = form.mean[variables] * sizes
    if form.second is not None:
        gains[1] = form.second[variables] * sizes
    if form.risk is not None:
        pull, pairs = _covariances(form.risk, steps)
        gains[2] = sizes * (2 * pull + sizes * pairs.diagonal())
        pairs = 2 * pairs * np.outer(sizes, sizes)
        np.fill_diagonal(pairs, 0.0)
    return gains, pairs


def _covariances(risk: Risk, steps: Steps) -> tuple[Array, Array]:
    """V·base and V, for the steps' variables."""
    variables = steps.variables
    if risk.factor is None:
        variances = risk.variances[variables]
        return variances * steps.base[variables], variances * (variables[:, None] == variables)
    factor = risk.factor[:, variables]
    return (risk.factor @ steps.base) @ factor, factor.T @ factor
