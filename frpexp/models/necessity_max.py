"""The model `necessity_max`: problem (17) of Hasuike et al."""

from typing import cast

from frpexp.core.arrays import Array
from frpexp.models.base import DialogueStyle, Model
from frpexp.models.normal import risk_of
from frpexp.models.promises import Promise, reaches
from frpexp.problem.goal import Goal
from frpexp.problem.objective import Objective
from frpexp.problem.variables import Variables
from frpexp.program.criteria import Criterion
from frpexp.program.degree import Degree


class NecessityMax(Model):
    """The degree of necessity that the target is met with a good enough probability.

    The criterion is the largest level h in [0, 1] at which that of `necessity_fractile` still meets the
    target f, and 0 if there is none.
    """

    name = "necessity_max"
    position = 7
    needs = ("target", "probability_goal")
    criterion_name = "necessity"
    sense = "max"
    goal_key = None
    needs_bounded_region = True
    dialogue = DialogueStyle(shows_expected_ranges=True)

    def criterion(self, objective: Objective, variables: Variables) -> Criterion:
        s, c, f = objective.sign, objective.coefficients, cast(float, objective.target)
        goal = cast(Goal, objective.probability_goal)
        return Degree(
            s * c.core_end(-s), s * (objective.constant - f), c.spread(-s), c.power, risk_of(c), goal
        )

    def promises(self, objective: Objective, x: Array, value: float) -> list[Promise]:
        # At the degree 0 the goal asks for no probability at all, and its threshold is −∞.
        probability = max(0.0, float(cast(Goal, objective.probability_goal).threshold(value)))
        ends = objective.coefficients.cut_end(-objective.sign, 1 - value)
        return [reaches(objective, x, cast(float, objective.target), probability, lambda _: ends)]


MODEL = NecessityMax()
