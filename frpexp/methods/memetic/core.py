"""A core as the tables that the kernel works on.

All that is known of a point is one vector, its *state*, and taking a step subtracts that step's column from
it. In order, the state holds:

1. the slack of each row;
2. a hash key that tells points apart;
3. the slack of the local models, first of the objective's level set and then of the cones;
4. the mean, second form and variance of each criterion and of each cone;
5. for each correlated variance, what the steps taken would add to the variance of each other step.
"""

from typing import NamedTuple

import numpy as np

from frpexp.core.arrays import Array, Indices
from frpexp.methods.compiled.simd_rows import aligned, padded
from frpexp.methods.heuristics.forms import cone_form, cone_weights
from frpexp.methods.heuristics.scoring import Aim
from frpexp.methods.memetic.duals import BoxedProgram, Duals
from frpexp.methods.memetic.steps import Steps
from frpexp.program.compiled_form import Form
from frpexp.program.risk import Risk


class Core(NamedTuple):
    """`columns` has one more than there are steps: the last, the *idle* step, does nothing.

    The rows end at `rows`, where the key is. The other places are where the level set, the cones' local
    models, the aim's numbers and the cones' numbers start. Each of `couplings` is a variance's place and its
    additions'. `weights` has each cone's weight, noise and unit of violation; `duals` has the dual value of
    every entry that is a slack, and 0 elsewhere.
    """

    columns: Array
    base: Array
    rows: int
    level_set: int
    cone_models: int
    numbers: int
    cones: int
    weights: Array
    couplings: Indices
    duals: Array
    aim: Aim
    has_linear_aim: bool


def core_of(boxed: BoxedProgram, duals: Duals, steps: Steps, aim: Aim, aim_forms: list[Form]) -> Core:
    count, centre = len(steps.sizes), steps.point(steps.taken)
    slack, usage, row_duals = _rows(boxed, duals, steps)
    spare = padded(len(slack)) - len(slack)
    blocks = [(slack, usage), (np.zeros(spare), np.zeros((spare, count))), (np.zeros(1), _keys(steps)[None])]
    for model in (duals.level_set, duals.cones):
        used = model.used(steps.variables, steps.starts, steps.sizes)
        blocks.append((model.slack_at(centre) + used @ steps.taken, used))
    weights = np.column_stack([cone_weights(boxed.cones), np.abs(used).max(axis=1).clip(1e-300)])
    rows, level_set, cone_models, numbers = np.cumsum([len(values) for values, _ in blocks])[1:].tolist()

    forms = [*([] if boxed.has_linear_aim else aim_forms), *map(cone_form, boxed.cones)]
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
    places = rows, level_set, cone_models, numbers, numbers + 3 * (len(forms) - len(boxed.cones))
    coupled = np.array(couplings, dtype=np.int64).reshape(len(couplings), 2)
    state_duals = np.concatenate([row_duals, np.zeros(spare + 1), duals.of_level_set, duals.of_cones])
    return Core(columns, base, *places, weights, coupled, state_duals, aim, boxed.has_linear_aim)


def _keys(steps: Steps) -> Array:
    """From a scattered whole number for each variable, so that a point has one key by whatever steps."""
    keys = np.random.default_rng(0).integers(2**36, size=len(steps.sizes))
    return keys[np.unique(steps.variables, return_inverse=True)[1]] * steps.sizes


def _rows(boxed: BoxedProgram, duals: Duals, steps: Steps) -> tuple[Array, Array, Array]:
    """The slack, usage and dual of the rows that the steps can break, each in units of its largest step."""
    touched = boxed.matrix[:, steps.variables]
    slack = boxed.lenient_limits - boxed.matrix @ steps.base
    kept = np.flatnonzero(np.diff(touched.indptr))
    usage = touched[kept].toarray() * steps.sizes
    breakable = (np.maximum(usage, 0).sum(axis=1) > slack[kept]) & usage.any(axis=1)
    kept, usage = kept[breakable], usage[breakable]
    sizes = np.abs(usage).max(axis=1, initial=0.0)
    return slack[kept] / sizes, usage / sizes[:, None], duals.of_rows[kept] * sizes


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
