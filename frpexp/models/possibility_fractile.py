"""The model `possibility_fractile`: Theorem 1 of the two-level fractile paper."""

from typing import cast

from scipy.special import ndtri

from frpexp.core.arrays import Array
from frpexp.models.base import DialogueStyle, Model
from frpexp.models.normal import fractile
from frpexp.models.promises import Promise, reaches
from frpexp.problem.goal import Goal
from frpexp.problem.objective import Objective
from frpexp.problem.variables import Variables
from frpexp.program.criteria import Criterion


class PossibilityFractile(Model):
    """The value that is reached with a good enough probability, to a given possibility.

    The means of the normal coefficients are fuzzy, so the probability of reaching a value is fuzzy too. Its
    goal g is possible to the degree h where the favourable ends of the h-cuts give the probability g*(h).
    The criterion is (c + s·L*(h)·good)·x − s·Φ⁻¹(g*(h))·σ(x).
    """

    name = "possibility_fractile"
    position = 5
    needs = ("level", "probability_goal")
    dialogue = DialogueStyle(shows_expected_ranges=True, two_level=True, adjusts_levels=True)

    def deciding_ends(self, objective: Objective) -> Array:
        """The fuzzy means that decide whether the probability is good enough, to the objective's level."""
        return objective.coefficients.cut_end(objective.sign, cast(float, objective.level))

    def criterion(self, objective: Objective, variables: Variables) -> Criterion:
        safety_factor = float(ndtri(_required_probability(objective)))
        return fractile(objective, self.deciding_ends(objective), safety_factor)

    def promises(self, objective: Objective, x: Array, value: float) -> list[Promise]:
        ends = self.deciding_ends(objective)
        return [reaches(objective, x, value, _required_probability(objective), lambda _: ends)]


def _required_probability(objective: Objective) -> float:
    """g*(h)."""
    return float(cast(Goal, objective.probability_goal).threshold(objective.level))


MODEL = PossibilityFractile()
