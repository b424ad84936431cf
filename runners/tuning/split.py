"""Splitting the instances into those for training and those for the test.

The unit is a problem with all its `set` variants, under whatever labels they stand: a variant in training
would tell the tuner about the others. A class is an entry with one point of its generator's axes.
"""

from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from frpexp.core.errors import InputError
from frpexp.runners.plan.axes import value_text
from frpexp.runners.plan.grid import digest
from frpexp.runners.plan.planning import Plan

_Problem = list[int]
"""The places in the grid of a problem's variants."""


class Split(NamedTuple):
    """Places in the grid. `train` is in the order of the race, which takes the classes in turn."""

    train: list[int]
    test: list[int]


def split_instances(plan: Plan, test: float | Sequence[str], seed: int) -> Split:
    """`test` is a share of the problems, which is taken of each class alike, or the labels of entries."""
    classes = _classes(plan, seed)
    if isinstance(test, float):
        if sum(map(len, classes)) < 2:
            raise InputError("tune.test: there is only one instance, so none can be kept for the test")
        counts = _apportioned([len(problems) for problems in classes], test)
        tested = {
            row for own, count in zip(classes, counts, strict=True) for rows in own[:count] for row in rows
        }
    else:
        tested = {row for row, instance in enumerate(plan.grid.instances) if instance.family in test}
        _check_apart(plan, [problem for problems in classes for problem in problems], tested)
    # Every problem has its turn before any has its second variant, and a large class has more turns.
    turns = sorted(
        ((place + 0.5) / len(own), problem)
        for own in ([problem for problem in problems if problem[0] not in tested] for problems in classes)
        for place, problem in enumerate(own)
    )
    variants = zip_longest(*(problem for _, problem in turns))
    train = {plan.grid.instances[row].key: row for rows in variants for row in rows if row is not None}
    if not train:
        raise InputError("tune.test: it has every instance, so none is left to tune on")
    return Split(list(train.values()), sorted(tested))


def _classes(plan: Plan, seed: int) -> list[list[_Problem]]:
    """The problems of each class, shuffled by hashes, so that the order of the file changes nothing."""
    instances = plan.grid.instances
    shuffled = sorted(
        range(len(instances)),
        key=lambda row: (digest(seed, plan.recipes[row].source), digest(seed, instances[row].key)),
    )
    problems: dict[str, _Problem] = {}
    for row in shuffled:
        problems.setdefault(plan.recipes[row].source, []).append(row)
    classes: dict[tuple[str, str], list[_Problem]] = {}
    for problem in problems.values():
        first = instances[min(problem)]
        axes = {name: value for name, value in first.axes.items() if not name.startswith("set.")}
        classes.setdefault((first.family, value_text(axes)), []).append(problem)
    return list(classes.values())


def _apportioned(sizes: list[int], share: float) -> list[int]:
    """How many problems of each class are tested, by largest remainders. Neither side is left empty."""
    total = min(max(1, round(share * sum(sizes))), sum(sizes) - 1)
    counts = [min(int(share * size), size - 1) for size in sizes]
    while sum(counts) < total:
        # A class keeps one problem for training while another can spare one.
        at = max(
            (at for at, size in enumerate(sizes) if counts[at] < size),
            key=lambda at: (counts[at] + 1 < sizes[at] or sizes[at] == 1, share * sizes[at] - counts[at]),
        )
        counts[at] += 1
    return counts


def _check_apart(plan: Plan, problems: list[_Problem], tested: set[int]) -> None:
    for problem in problems:
        sides = {row in tested: plan.grid.instances[row].label for row in problem}
        if len(sides) > 1:
            raise InputError(
                f"tune.test: {sides[True]} is the same problem as {sides[False]}, or a variant of it, which"
                " would be tuned on. Entries with one generator and the same parameters draw the same"
                " problems; use one entry and a share, as in test: 0.3"
            )
