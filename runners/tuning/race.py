"""The results of a race, and the paired test that drops a candidate.

This is elitist racing (López-Ibáñez et al., "The irace package", Operations Research Perspectives 3, 2016).
A *block* is an instance with a seed. The *elites* are the best candidates that have met every settled block.
A challenger is compared with the best elite on the blocks that it has met, in the two-way layout

    cost = effect of the block + effect of the candidate + noise.

The elites give each block's effect and the variance of the noise, so a challenger can be tested after its
first run, where a test of two columns alone would need several.
"""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtr

from frpexp.runners.plan.space import Setting

Floats = NDArray[np.float64]

_LEVEL = 0.3
"""A challenger is dropped at a one-sided p below this. irace takes 0.05, but a good setting that is dropped
by chance costs little here: the proposals soon bring it, or a neighbour, back."""
_FAILURE_MARGIN = 0.5
"""A failure costs at least this much more than the worst valid run on its block."""
_TIE = 1e-12
"""Mean costs that are closer than this differ by rounding alone."""


class Score(NamedTuple):
    """The result of one run. A smaller cost is better.

    Attributes:
        cost: For a run that `failed`, the least that it counts as.
        capped: The run was cut short, so its cost is a guess.
    """

    cost: float
    failed: bool = False
    capped: bool = False


@dataclass(eq=False)
class Candidate:
    """A setting with its scores by block. Number 0 is the defaults."""

    number: int
    setting: Setting
    scores: dict[int, Score] = field(default_factory=dict)


class Race:
    """The elites, from the best down, and the `settled` number of first blocks, which all have met."""

    def __init__(self, defaults: Candidate, most_elites: int) -> None:
        self.elites = [defaults]
        self.settled = 0
        self._most_elites = most_elites
        self._worst: dict[int, float] = {}
        self._expected: list[float] = []
        self._variance, self._freedom = 0.0, 0

    def record(self, candidate: Candidate, block: int, score: Score) -> None:
        """Keep a score, in place of any earlier one of that candidate on that block."""
        candidate.scores[block] = score
        if not score.failed:
            self._worst[block] = max(score.cost, self._worst.get(block, -math.inf))
        # A new worst result changes what an elite's failure on the block counts as.
        failures = (elite.scores[block].failed for elite in self.elites if block in elite.scores)
        if candidate in self.elites or any(failures):
            self._rank()

    def cost(self, candidate: Candidate, block: int) -> float:
        """The cost of a run, in which a failure is worse than every valid run on its block."""
        score = candidate.scores[block]
        if score.failed:
            return max(score.cost, self._worst.get(block, -math.inf) + _FAILURE_MARGIN)
        return score.cost

    def differences(self, candidate: Candidate) -> list[float]:
        """Its costs on the settled blocks that it has met, less those expected of the best elite."""
        blocks = [block for block in candidate.scores if block < self.settled]
        return [self.cost(candidate, block) - self._expected[block] for block in blocks]

    def estimate(self, candidate: Candidate) -> float | None:
        """How far its mean cost lies above the best elite's; None before it has met a settled block."""
        differences = self.differences(candidate)
        return round(sum(differences) / len(differences), 12) + 0.0 if differences else None

    def is_beaten(self, candidate: Candidate) -> bool:
        """Whether a one-sided paired t-test finds it worse than the best elite."""
        differences = np.array(self.differences(candidate))
        count = len(differences)
        freedom = self._freedom + count - 1
        if not count or freedom < 1 or (mean := float(differences.mean())) <= _TIE:
            return False
        variance = (self._variance * self._freedom + float(((differences - mean) ** 2).sum())) / freedom
        return not variance or stdtr(freedom, -mean / math.sqrt(variance / count)) < _LEVEL

    def admit(self, candidate: Candidate) -> None:
        """Rank a candidate that has met every settled block among the elites, whose worst may have to go."""
        self.elites.append(candidate)
        self._rank()
        if len(self.elites) > self._most_elites:
            self.elites.pop()
            self._rank()

    def drop_beaten_elites(self) -> None:
        """Spare the new blocks for those that may still be the best. Two stay, to measure the noise."""
        while len(self.elites) > 2 and self.is_beaten(self.elites[-1]):
            self.elites.pop()
            self._rank()

    def _rank(self) -> None:
        while all(self.settled in elite.scores for elite in self.elites):
            self.settled += 1
        if not self.settled:
            return
        costs = np.array(
            [[self.cost(elite, block) for block in range(self.settled)] for elite in self.elites]
        )
        means = costs.mean(axis=1)
        # Of equals the older stands first, so that the defaults give way only to something better.
        behind = np.where(means - means.min() <= _TIE, 0.0, means - means.min())
        order = np.lexsort((np.array([elite.number for elite in self.elites]), behind))
        self.elites = [self.elites[at] for at in order]
        block_effects = costs.mean(axis=0) - costs.mean()
        self._expected = (block_effects + means.min()).tolist()
        residuals = costs - block_effects - means[:, None]
        self._freedom = (len(self.elites) - 1) * (self.settled - 1)
        self._variance = float((residuals**2).sum()) / max(1, self._freedom)
