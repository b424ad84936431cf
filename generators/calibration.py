"""Targets and goals that leave the optimum strictly between 0 and 1.

They are set on feasible points, which keeps the optimum above 0. A linear relaxation then shows that
full satisfaction is out of reach, or they are made more demanding until it does.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np
from scipy.special import ndtri

from frpexp.core.arrays import Array
from frpexp.core.errors import InputError
from frpexp.generators.ranges import rounded
from frpexp.generators.reference_points import good_point, is_small, out_of_reach
from frpexp.models import model_of
from frpexp.models.build import undecided_program
from frpexp.problem import Problem
from frpexp.problem.goal import Goal
from frpexp.program import Program
from frpexp.program.cone import Cone
from frpexp.program.criteria import Criterion
from frpexp.program.degree import Degree
from frpexp.program.probabilities import Probability

Changes = dict[str, Any]

_CHANCES = (0.7, 0.6, 0.5, 0.3, 0.1)
"""About the probability that a target gives the compromise point: the first that leaves it below 1."""

_MEAN_GIVEN_UP = 0.15
"""The share of a good point's mean that a target gives up, which leaves room to lower the variance."""

_ROW_LEVEL = 0.5
"""The membership that the reference points keep in flexible rows, so that the best minimum is above 0."""

_SATURATED = 4.5
"""Beyond this argument, a probability is within a few tolerances of 1."""

_DEGREES = ((0.5, 0.95), (0.25, 0.95), (0.25, 0.99), (0.1, 0.999), (0.1, 1.0), (0.01, 1.0))
"""The same for a degree of necessity, with the probability at which its goal is met in full."""


@dataclass(frozen=True)
class _ReferencePoints:
    """A good point for each objective and, last, one for all together."""

    program: Program
    points: list[Array]

    def value_at_compromise(self, criterion: Criterion, score: float) -> float:
        """The best target, as a gain, at which the compromise point still has that score."""
        slack = min(-float(cone.excess(self.points[-1])) for cone in criterion.level_set(score))
        # A little is given up, so that rounding cannot leave the point just short of its own target.
        return slack - 1e-6 * self.size(criterion)

    def size(self, criterion: Criterion) -> float:
        """The size of the criterion's terms at these points, as a scale for the widths of goals."""
        return float(np.max(np.abs(self.points) @ np.abs(criterion.guide()))) or 1.0

    def excludes(self, criteria: list[Criterion], scores: list[float]) -> bool:
        """Whether it is proved that no point reaches all of these scores."""
        cones = [cone for each, score in zip(criteria, scores, strict=True) for cone in each.level_set(score)]
        return out_of_reach(self.program, cones, self.points)


def calibrated(problem: Problem, rng: np.random.Generator) -> Problem:
    """`problem`, whose targets are all 0, with the targets and goals that its model needs."""
    if model_of(problem).own_rows(problem.objectives[0]):
        problem = problem.changed(_mean_targets(problem, rng))
    if not problem.maximises_membership and model_of(problem).goal_key == "goal":
        return problem
    program = undecided_program(problem, _ROW_LEVEL)
    references = _reference_points(program, rng)
    criteria = list(program.criteria)
    changes: Changes = {}
    # A reference point may be optimal, and a round optimum such as 0.5 would be a gift to bisection.
    perturbation = rng.uniform(0.87, 1.13)
    if isinstance(criteria[0], Degree):
        return problem.changed(_degree_targets(references, perturbation))
    if isinstance(criteria[0], Probability):
        criteria, changes = _probability_targets(references, perturbation)
    if problem.maximises_membership:
        changes |= _goals(references, criteria)
    return problem.changed(changes)


def _mean_targets(problem: Problem, rng: np.random.Generator) -> Changes:
    """Targets on the objectives' means that one good point meets with room, so that there is a choice."""
    program = undecided_program(problem, _ROW_LEVEL, with_own_rows=False)
    rows = [model_of(problem).own_rows(objective)[0] for objective in problem.objectives]
    x = good_point(
        program, [(1 / (float(np.linalg.norm(row.coefficients)) or 1.0), row) for row in rows], rng
    )
    changes = {}
    for index, (objective, row) in enumerate(zip(problem.objectives, rows, strict=True)):
        # The target is 0 so far, so the row's slack is the mean itself, signed as a gain.
        gain = -float(row.excess(x)) - _MEAN_GIVEN_UP * abs(float(row.coefficients @ x))
        changes[f"objectives.{index}.target"] = objective.sign * rounded(gain, 4, np.floor) + 0.0
    return changes


def _reference_points(program: Program, rng: np.random.Generator) -> _ReferencePoints:
    level_sets = [_typical_level_set(criterion) for criterion in program.criteria]
    points = [good_point(program, [(1.0, level_set)], rng) for level_set in level_sets]
    if len(level_sets) > 1:
        lengths = [float(np.linalg.norm(level_set.coefficients)) or 1.0 for level_set in level_sets]
        points.append(
            good_point(
                program, [(1 / k, level_set) for k, level_set in zip(lengths, level_sets, strict=True)], rng
            )
        )
    return _ReferencePoints(program, points)


def _typical_level_set(criterion: Criterion) -> Cone:
    """An inequality whose slack grows with the criterion, near the score that its target will give."""
    if isinstance(criterion, Probability):
        return criterion.level_set(float(ndtri(_CHANCES[0])))[0]
    return criterion.level_set(_DEGREES[0][0] if isinstance(criterion, Degree) else 0.0)[0]


def _with_targets(
    references: _ReferencePoints, criteria: list[Any], score: float
) -> tuple[list[Criterion], list[float]]:
    """The criteria with targets at which the compromise point has `score`, and those targets."""
    gains = [rounded(references.value_at_compromise(each, score), 6, np.floor) for each in criteria]
    moved = [replace(each, constant=each.constant - gain) for each, gain in zip(criteria, gains, strict=True)]
    objectives = references.program.problem.objectives
    return moved, [objective.sign * gain + 0.0 for objective, gain in zip(objectives, gains, strict=True)]


def _degree_targets(references: _ReferencePoints, perturbation: float) -> Changes:
    """The first of `_DEGREES` whose targets put a degree of 1 out of reach."""
    for degree, certain in _DEGREES:
        originals: list[Any] = list(references.program.criteria)
        goal = replace(originals[0].goal, knots=np.array([originals[0].goal.knots[0], certain]))
        criteria, targets = _with_targets(
            references, [replace(each, goal=goal) for each in originals], perturbation * degree
        )
        if references.excludes(criteria, [1.0] * len(criteria)):
            changes = {f"objectives.{index}.target": target for index, target in enumerate(targets)}
            return changes | {"objectives.*.probability_goal.one": certain}
    raise _degenerate("degree of necessity")


def _probability_targets(
    references: _ReferencePoints, perturbation: float
) -> tuple[list[Criterion], Changes]:
    problem = references.program.problem
    # A good point of a small problem is as good as optimal, and only certainty needs ruling out.
    tops = (np.inf,) if is_small(references.program) else (_SATURATED, np.inf)
    for top, chance in product(tops, _CHANCES):
        criteria, targets = _with_targets(
            references, list(references.program.criteria), float(ndtri(perturbation * chance))
        )
        if references.excludes(criteria, [top] * len(criteria)):
            break
    else:
        raise _degenerate("probability")
    if "target" in model_of(problem).needs:
        return criteria, {f"objectives.{index}.target": target for index, target in enumerate(targets)}
    changes = {}
    for index, (objective, target) in enumerate(zip(problem.objectives, targets, strict=True)):
        # The goal reaches the objective's level exactly at the target.
        width, level = (
            objective.sign * rounded(references.size(criteria[index]) / 5, 2),
            objective.level or 1.0,
        )
        ends = {"zero": target - level * width, "one": target + (1 - level) * width}
        changes[f"objectives.{index}.goal"] = {key: rounded(value, 12) for key, value in ends.items()}
    return criteria, changes


def _goals(references: _ReferencePoints, criteria: list[Criterion]) -> Changes:
    """As from a payoff table of these points. Only the last `one` is raised, so every δ can be met."""
    goals = [_goal(references, criterion) for criterion in criteria]
    tops = [_top_score(criterion, goal) for criterion, goal in zip(criteria, goals, strict=True)]
    for raised in _raised(criteria[-1], goals[-1]):
        if references.excludes(criteria, [*tops[:-1], _top_score(criteria[-1], raised)]):
            break
    goals[-1] = raised
    key = model_of(references.program.problem).goal_key
    return {
        f"objectives.{index}.{key}": dict(
            zip(("zero", "one"), (goal.sign * goal.knots).tolist(), strict=True)
        )
        for index, goal in enumerate(goals)
    }


def _goal(references: _ReferencePoints, criterion: Criterion) -> Goal:
    """From a tenth of the range below the worst value at the reference points, up to the best."""
    values = criterion.sign * criterion.value(np.array(references.points))
    is_probability = isinstance(criterion, Probability)
    # Past 0.999, points would differ by less than the tolerance on values.
    top = min(values.max(), 0.999) if is_probability else values.max()
    bottom = min(values.min(), top)
    least_width = 0.05 if is_probability else abs(criterion.value_of(references.size(criterion))) / 50
    zero = bottom - max((top - bottom) / 10, least_width)
    ends = [rounded(max(zero, 0.0) if is_probability else zero, 5, np.floor), rounded(top, 5, np.floor)]
    return Goal(criterion.sign, np.array(ends), np.array([0.0, 1.0]))


def _top_score(criterion: Criterion, goal: Goal) -> float:
    return float(criterion.score_of(goal.threshold(1.0)))


def _raised(criterion: Criterion, goal: Goal) -> Iterator[Goal]:
    """`goal` with its `one` ever higher. The first is a little higher too: a bare tie proves nothing."""
    zero, one = goal.knots
    # The first step is 1% of the goal's width and the last 1e10 widths, past any bounded criterion.
    for step in range(60):
        end = rounded(one + (one - zero) * 0.01 * 1.6**step, 5, np.ceil)
        if isinstance(criterion, Probability) and end >= 1:
            yield replace(goal, knots=np.array([zero, 1.0]))
            return
        yield replace(goal, knots=np.array([zero, end]))
    raise InputError("an objective is unbounded, so no goal can be set on it")


def _degenerate(criterion: str) -> InputError:
    return InputError(
        f"no target leaves the best {criterion} strictly between 0 and 1, as the best point carries no "
        "risk, like one that is all zeros; change the size, `tightness` or `risk`, or choose another model"
    )
