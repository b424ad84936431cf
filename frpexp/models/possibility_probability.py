"""The model `possibility_probability`, of Sakawa et al."""

from functools import partial
from typing import cast

from frpexp.core.arrays import Array
from frpexp.models.base import FUZZY_PARTS, DialogueStyle, Model
from frpexp.models.promises import Promise, reaches
from frpexp.problem.distribution import Distribution
from frpexp.problem.goal import Goal
from frpexp.problem.objective import Objective
from frpexp.problem.quantity import Quantity
from frpexp.problem.variables import Variables
from frpexp.program.criteria import Criterion
from frpexp.program.probabilities import FactorProbability


class PossibilityProbability(Model):
    """The probability that the goal is met with a given possibility, under one random factor.

    The coefficients are c + t·factor for a random t. The goal is possible to the degree h where the
    favourable end of the objective's h-cut reaches goal*(h). So the criterion is
    Pr[s·(a·x + t·b·x) ≥ s·goal*(h)], where a and b are the favourable ends of the h-cuts of c and the factor.
    """

    name = "possibility_probability"
    position = 4
    needs = ("goal", "level")
    needed_parts = ("factor",)
    objective_parts = FUZZY_PARTS | {"factor"}
    criterion_name = "probability"
    sense = "max"
    goal_key = "probability_goal"
    needs_bounded_region = True
    dialogue = DialogueStyle(shows_expected_ranges=True)

    def deciding_ends(self, objective: Objective, quantity: Quantity) -> Array:
        """The values of the fuzzy numbers that decide whether the goal is met to the objective's level."""
        return quantity.cut_end(objective.sign, cast(float, objective.level))

    def criterion(self, objective: Objective, variables: Variables) -> Criterion:
        s, factor = objective.sign, cast(Quantity, objective.coefficients.factor)
        loading = s * self.deciding_ends(objective, factor)
        return FactorProbability(
            s * self.deciding_ends(objective, objective.coefficients),
            s * (objective.constant - _required_value(objective)),
            loading,
            cast(Distribution, factor.distribution),
            _fixed_sign(loading, variables),
        )

    def promises(self, objective: Objective, x: Array, value: float) -> list[Promise]:
        ends = partial(self.deciding_ends, objective)
        return [reaches(objective, x, _required_value(objective), value, ends)]


def _required_value(objective: Objective) -> float:
    """goal*(h)."""
    return float(cast(Goal, objective.goal).threshold(objective.level))


def _fixed_sign(loading: Array, variables: Variables) -> int:
    """+1 or −1 if the bounds on x fix the sign of loading·x, else 0. The paper assumes +1."""
    can_rise = ((loading > 0) & (variables.upper > 0)) | ((loading < 0) & (variables.lower < 0))
    can_fall = ((loading < 0) & (variables.upper > 0)) | ((loading > 0) & (variables.lower < 0))
    return 1 if not can_fall.any() else -1 if not can_rise.any() else 0


MODEL = PossibilityProbability()
