"""The model `necessity_probability`: the cautious counterpart of the model of Sakawa et al."""

from typing import cast

from frpexp.core.arrays import Array
from frpexp.models.base import DialogueStyle
from frpexp.models.possibility_probability import PossibilityProbability
from frpexp.problem.objective import Objective
from frpexp.problem.quantity import Quantity


class NecessityProbability(PossibilityProbability):
    """The probability that the goal is met with a given necessity, under one random factor.

    The goal is necessary to the degree h where even the unfavourable end of the objective's (1 − h)-cut
    reaches goal*(h). The criterion is that of `possibility_probability`, with those ends as a and b.
    """

    name = "necessity_probability"
    position = 8
    dialogue = DialogueStyle(shows_expected_ranges=True, level_name="Necessity level")

    def deciding_ends(self, objective: Objective, quantity: Quantity) -> Array:
        return quantity.cut_end(-objective.sign, 1 - cast(float, objective.level))


MODEL = NecessityProbability()
