"""Taking and undoing steps, the repair of a child and its local search."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from frpexp.arrays import Array
from frpexp.methods.compiled.aim import deviation, score
from frpexp.methods.compiled.jit import inline, routine
from frpexp.methods.compiled.lanes import fits, overdraft, spend
from frpexp.methods.memetic.bits import Bits, at_most, highest, lowest
from frpexp.methods.memetic.core import GRAIN, Core

_NOISE = 1e-12
"""A relative change below this may be the rounding error of a state, and is no improvement."""


class Child(NamedTuple):
    """The steps taken and the state. `every` has the bit of each column; `coarse` is scratch for the sieve."""

    bits: Bits
    state: Array
    every: Bits
    coarse: NDArray[np.int16]


@inline
def shift(core: Core, state: Array, step: int, sign: float) -> None:
    """Take a step, or with the sign −1 undo it, in the state alone."""
    step = np.uint32(step)
    for k in range(len(core.couplings)):
        state[core.couplings[k, 0]] += sign * state[core.couplings[k, 1] + step] * (step < len(core.columns) - 1)
    spend(state, core.columns[step], sign, len(state))


@inline
def toggle(core: Core, child: Child, step: int) -> None:
    """Change a step's bit alone. The step that does nothing is never marked as taken."""
    child.bits[np.uint32(step >> 6)] ^= (step < len(core.columns) - 1) << (step & 63)


@inline
def flip(core: Core, child: Child, step: int) -> None:
    shift(core, child.state, step, 1.0 - 2 * (child.bits[np.uint32(step >> 6)] >> (step & 63) & 1))
    toggle(core, child, step)


@inline
def violation(core: Core, state: Array) -> float:
    """How far the constraints are missed, in all; a row in units of its largest step."""
    total = overdraft(state, state, 0.0, core.rows)
    for k in range(len(core.weights)):
        at = core.cones + 3 * k
        excess = core.weights[k, 0] * deviation(state[at + 2], core.weights[k, 1]) - state[at]
        total += excess * core.sieve.scales[core.sieve.guides + k] / GRAIN if excess > 0 else 0.0
    return total


@inline
def value_of(core: Core, state: Array) -> float:
    return float(state[core.rows + 1]) if core.has_linear_aim else score(core.aim, state[core.numbers :])


@inline
def repair(core: Core, child: Child) -> float:
    """Undo steps, those that earn least first, until the constraints hold. Returns the violation left."""
    missed = violation(core, child.state)
    for word in range(len(child.bits) - 1, -1, -1):
        taken = child.bits[word]
        while taken and missed > 0:
            bit = highest(taken)
            taken ^= 1 << bit
            shift(core, child.state, 64 * word + bit, -1.0)
            after = violation(core, child.state)
            if after < missed:
                missed = after
                child.bits[word] ^= 1 << bit
            else:
                shift(core, child.state, 64 * word + bit, 1.0)
    return _mend(core, child, missed) if missed > 0 else 0.0


@routine
def _mend(core: Core, child: Child, missed: float) -> float:
    """Where undoing is not enough: take steps, or exchange one for another, while that lessens the miss."""
    idle = len(core.columns) - 1
    out, untried = idle, idle + 1
    while missed > 0 and untried:
        untried -= 1
        if out == idle or child.bits[out >> 6] >> (out & 63) & 1:
            shift(core, child.state, out, -1.0)
            best = -1
            for into in range(idle + 1):
                is_taken = child.bits[into >> 6] >> (into & 63) & 1
                if not is_taken and overdraft(child.state, core.columns[into], 1.0, core.rows) < missed:
                    shift(core, child.state, into, 1.0)
                    after = violation(core, child.state)
                    shift(core, child.state, into, -1.0)
                    if after < missed * (1 - 1e-6):
                        missed, best = after, into
            shift(core, child.state, out if best < 0 else best, 1.0)
            if best >= 0:
                toggle(core, child, out)
                toggle(core, child, best)
                untried = idle + 1
                continue
        out = out - 1 if out else idle
    return missed


@routine
def improve(core: Core, child: Child, value: float, exchanges: bool) -> float:
    """Take steps that fit and raise the score; with `exchanges`, also in place of another. Returns the score."""
    idle = len(core.columns) - 1
    while True:
        _coarsen(core, child)
        out, word, taken = idle, len(child.bits), 0
        while True:
            better = _replace(core, child, out, value)
            if better > value or not exchanges:
                break
            while not taken and word:
                word -= 1
                taken = child.bits[word]
            if not taken:
                break
            out = 64 * word + highest(taken)
            taken ^= 1 << (out & 63)
        if not better > value:
            return value
        value = better


@inline
def _coarsen(core: Core, child: Child) -> None:
    """The room in the sieve's units. A guide's is what it has above the least of them, which must rise."""
    sieve, state = core.sieve, child.state
    least = state[core.rows + 1]
    for k in range(1, sieve.guides):
        least = state[core.rows + 1 + k] if state[core.rows + 1 + k] < least else least
    for k in range(len(sieve.entries)):
        room = state[np.uint32(sieve.entries[k])]
        room = (room - least) * sieve.scales[k] - 1 if k < sieve.guides else room * sieve.scales[k] + 1
        room = room if room < 3 * GRAIN else 3 * GRAIN
        child.coarse[k] = room if room > -3 * GRAIN else -3 * GRAIN


@inline
def _replace(core: Core, child: Child, out: int, value: float) -> float:
    """Undo `out` for the first step that passes the sieve, is valid and beats `value`. Returns the score."""
    table, state = core.sieve.table, child.state
    home, place = np.uint32(out >> 6), np.uint32(out & 63)
    for word in range(len(child.bits)):
        passed, k = child.every[word] & ~child.bits[word], 0
        while passed and k < table.shape[1]:
            passed &= at_most(table[word, k], child.coarse[k] + table[home, k, place])
            k += 1
        while passed:
            into = 64 * word + lowest(passed)
            passed &= passed - 1
            shift(core, state, out, -1.0)
            if fits(state, core.columns[np.uint32(into)], 1.0, core.rows):
                shift(core, state, into, 1.0)
                if not len(core.weights) or violation(core, state) == 0:
                    after = value_of(core, state)
                    if after > value + _NOISE * (1 + abs(value)):
                        toggle(core, child, out)
                        toggle(core, child, into)
                        return after
                shift(core, state, into, -1.0)
            shift(core, state, out, 1.0)
    return value
