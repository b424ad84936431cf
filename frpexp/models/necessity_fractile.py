"""The model `necessity_fractile`: problem (12) of Hasuike et al."""

from typing import cast

from frpexp.core.arrays import Array
from frpexp.models.base import DialogueStyle
from frpexp.models.possibility_fractile import PossibilityFractile
from frpexp.problem.objective import Objective


class NecessityFractile(PossibilityFractile):
    """The value that is reached with a good enough probability, to a given necessity.

    As `possibility_fractile`, but even the unfavourable ends of the (1 − h)-cuts must give the probability
    g*(h). The criterion is (c − s·L*(1 − h)·bad)·x − s·Φ⁻¹(g*(h))·σ(x).
    """

    name = "necessity_fractile"
    position = 6
    dialogue = DialogueStyle(level_name="Necessity level")

    def deciding_ends(self, objective: Objective) -> Array:
        return objective.coefficients.cut_end(-objective.sign, 1 - cast(float, objective.level))


MODEL = NecessityFractile()
