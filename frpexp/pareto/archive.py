"""The points found so far that no other is as good as."""

from typing import NamedTuple

import numpy as np

from frpexp.core.arrays import Array, Mask
from frpexp.program import Program
from frpexp.program.criteria import FAR


class Point(NamedTuple):
    """A point of a front.

    Attributes:
        criteria: The value of each objective's criterion, in the order of the objectives.
        x: The values of the variables, which have passed the recheck.
    """

    criteria: list[float]
    x: Array


class Scored(NamedTuple):
    """A point with its scores, on which more is better, and the next score above each that is not equal."""

    point: Point
    scores: Array
    above: Array

    @property
    def x(self) -> Array:
        return self.point.x


class Archive:
    """Mutually nondominated points. Scores within the tolerance of each other count as equal."""

    def __init__(self, program: Program) -> None:
        self.program = program
        self.members: list[Scored] = []
        self._steps = [criterion.value_step(program.integer) for criterion in program.criteria]
        self._scores = self._above = np.empty((0, len(program.criteria)))

    def __len__(self) -> int:
        return len(self.members)

    def scored(self, x: Array) -> Scored:
        """A valid point with what the archive needs to know of it."""
        criteria = self.program.criteria
        scores = [float(criterion.score(x)) for criterion in criteria]
        above = [
            -FAR if score == -np.inf else score + (step or 1.01 * self.program.tolerance(x, criterion))
            for criterion, score, step in zip(criteria, scores, self._steps, strict=True)
        ]
        values = [float(criterion.value_of(score)) for criterion, score in zip(criteria, scores, strict=True)]
        return Scored(Point(values, x), np.array(scores), np.maximum(above, np.nextafter(scores, np.inf)))

    def covers(self, candidate: Scored) -> bool:
        """Whether a member is as good as `candidate` on every criterion."""
        return bool(_is_as_good(self._scores, self._above, candidate.scores).all(axis=1).any())

    def add(self, candidate: Scored) -> bool:
        """Keep `candidate` unless a member is as good, and drop the members that it dominates."""
        if self.covers(candidate):
            return False
        beaten = np.asarray(_is_as_good(candidate.scores, candidate.above, self._scores).all(axis=1))
        if beaten.any():
            self.members = [member for member, gone in zip(self.members, beaten, strict=True) if not gone]
            self._scores, self._above = self._scores[~beaten], self._above[~beaten]
        self.members.append(candidate)
        self._scores = np.concatenate([self._scores, candidate.scores[None]])
        self._above = np.concatenate([self._above, candidate.above[None]])
        return True

    def best_above(self, index: int, floors: Array) -> Scored | None:
        """The best member for criterion `index` among those that reach `floors` on the others."""
        reaches = self._scores >= floors
        reaches[:, index] = True
        among = np.flatnonzero(reaches.all(axis=1))
        return self.members[among[np.argmax(self._scores[among, index])]] if len(among) else None

    def points(self) -> list[Point]:
        """The members, from the best on the first criterion down, with ties in the order of the others."""
        return [self.members[at].point for at in np.lexsort(-self._scores.T[::-1]).tolist()]


def _is_as_good(scores: Array, above: Array, others: Array) -> Mask:
    # Two infinite scores are equal, though nothing is above them.
    as_good: Mask = (others < above) | (others <= scores)
    return as_good
