"""A core as the tables that the kernel works on.

All that is known of a point is one vector, its *state*, from which taking a step subtracts that step's
column. In order it holds: the room in each row; a key that tells points apart; the room of the guides and of
the cones' sketches; the three numbers of each part of the aim and of each cone; and for each variance that is
not a plain sum over the steps, what the steps taken would add to that of each other step.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from frpexp.arrays import Array, Indices
from frpexp.methods.compiled.aim import Aim
from frpexp.methods.compiled.forms import Form, cone_form, cone_weights, lenient
from frpexp.methods.compiled.lanes import aligned, padded
from frpexp.methods.memetic.prices import Prices, Terrain
from frpexp.methods.memetic.steps import Steps
from frpexp.program.risk import Risk

GRAIN = 8000
"""A sieve's largest entry. Four of them still fit into 16 bits."""

_SIEVE_ROWS = 64


class Sieve(NamedTuple):
    """Some entries of the state, guides first, in coarse whole numbers: a quick test of 64 steps at once.

    `table[word, k]` holds what those steps use of the entry `entries[k]`, times `scales[k]`.
    """

    table: NDArray[np.int16]
    entries: Indices
    scales: Array
    guides: int


class Core(NamedTuple):
    """`columns` has one more than there are steps: the last does nothing.

    `rows`, `numbers` and `cones` are where the rows end and where the aim's and the cones' numbers start. Each
    of `couplings` gives the entry of a variance and where its additions start.
    """

    columns: Array
    base: Array
    rows: int
    numbers: int
    cones: int
    weights: Array
    couplings: Indices
    sieve: Sieve
    aim: Aim
    has_linear_aim: bool


def core_of(
    terrain: Terrain, prices: Prices, steps: Steps, aim: Aim, aim_forms: list[Form], rng: np.random.Generator
) -> Core:
    count, centre = len(steps.sizes), steps.point(steps.taken)
    room, usage = _rows(terrain, prices, steps)
    rows = padded(len(room))
    blocks = [(room, usage), (np.zeros(rows - len(room)), np.zeros((rows - len(room), count)))]
    keys = rng.integers(2**36, size=count)[np.unique(steps.variables, return_inverse=True)[1]]
    blocks.append((np.zeros(1), (keys * steps.sizes)[None]))
    for sketch in (prices.guides, prices.cones):
        used = sketch.used(steps.variables, steps.starts, steps.sizes)
        blocks.append((sketch.room_at(centre) + used @ steps.taken, used))
    guides, sketched = len(prices.guides.room), len(prices.guides.room) + len(terrain.cones)
    numbers = rows + 1 + sketched

    forms = [*([] if terrain.has_linear_aim else aim_forms), *map(cone_form, terrain.cones)]
    couplings, additions = [], []
    for k, form in enumerate(forms):
        gains, pairs = _gains(form, steps)
        blocks.append((form.at(steps.base), -gains))
        if pairs.any():
            couplings.append((numbers + 3 * k + 2, numbers + 3 * len(forms) + count * len(additions)))
            additions.append((np.zeros(count), -pairs))

    values, table = (np.concatenate(part) for part in zip(*blocks, *additions, strict=True))
    base, columns = aligned(padded(len(values) + 1)), aligned(count + 1, padded(len(values) + 1))
    base[: len(values)], columns[:count, : len(values)] = values, table.T
    sieve = _sieve(columns, np.append(rows + 1 + np.arange(sketched), np.arange(len(room))), guides)
    places = rows, numbers, numbers + 3 * (len(forms) - len(terrain.cones))
    coupled = np.array(couplings, dtype=np.int64).reshape(len(couplings), 2)
    return Core(columns, base, *places, cone_weights(terrain.cones), coupled, sieve, aim, terrain.has_linear_aim)


def _rows(terrain: Terrain, prices: Prices, steps: Steps) -> tuple[Array, Array]:
    """The room and the usage of the rows that the steps can break, scaled alike, the dearest first."""
    touched = terrain.matrix[:, steps.variables]
    room = lenient(terrain.limits) - terrain.matrix @ steps.base
    kept = np.flatnonzero(np.diff(touched.indptr))
    usage = touched[kept].toarray() * steps.sizes
    breakable = (np.maximum(usage, 0).sum(axis=1) > room[kept]) & usage.any(axis=1)
    kept, usage = kept[breakable], usage[breakable]
    sizes = np.abs(usage).max(axis=1, initial=0.0)
    order = np.argsort(-prices.of_rows[kept] * sizes, kind="stable")
    return (room[kept] / sizes)[order], (usage / sizes[:, None])[order]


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


def _sieve(columns: Array, entries: Indices, guides: int) -> Sieve:
    entries = entries[: guides + _SIEVE_ROWS].astype(np.int64)
    usage = columns[:, entries].T
    sizes = np.abs(usage).max(axis=1)
    scales = GRAIN / np.where(sizes > 1e-200, sizes, 1.0)
    words = -(-len(columns) // 64)
    coarse = np.pad(np.floor(usage * scales[:, None]), ((0, 0), (0, 64 * words - len(columns))))
    table = aligned(words, len(entries), 16).view(np.int16)
    table[:] = coarse.reshape(len(entries), words, 64).swapaxes(0, 1)
    return Sieve(table, entries, scales, guides)
