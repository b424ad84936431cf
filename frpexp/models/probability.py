"""The model `probability`: the probability maximisation model of Kato and Sakawa."""

from typing import cast

from frpexp.core.arrays import Array
from frpexp.models.base import DialogueStyle, Model
from frpexp.models.normal import risk_of
from frpexp.models.promises import Promise, reaches
from frpexp.problem.objective import Objective
from frpexp.problem.variables import Variables
from frpexp.program.criteria import Criterion
from frpexp.program.probabilities import NormalProbability


class TargetProbability(Model):
    """The probability that the objective meets its target.

    The criterion is Φ(s·(M(c)·x − f) / σ(x)).
    """

    name = "probability"
    position = 3
    needs = ("target",)
    criterion_name = "probability"
    sense = "max"
    goal_key = "probability_goal"
    needs_bounded_region = True
    dialogue = DialogueStyle(shows_expected_ranges=True, two_level=True)

    def criterion(self, objective: Objective, variables: Variables) -> Criterion:
        s, c, f = objective.sign, objective.coefficients, cast(float, objective.target)
        return NormalProbability(s * c.mean_value, s * (objective.constant - f), risk_of(c))

    def promises(self, objective: Objective, x: Array, value: float) -> list[Promise]:
        return [reaches(objective, x, cast(float, objective.target), value)]


MODEL = TargetProbability()
