"""The model `mean_chance`: the Mean & CCP model of Nematian."""

from frpexp.core.arrays import Array
from frpexp.models.base import Model
from frpexp.models.normal import fractile
from frpexp.models.promises import Promise, reaches
from frpexp.problem.confidence import safety_factor
from frpexp.problem.objective import Objective
from frpexp.problem.variables import Variables
from frpexp.program.criteria import Criterion


class MeanChance(Model):
    """The value that the objective reaches with a given confidence.

    The criterion is M(c)·x − s·K·σ(x), where K is Φ⁻¹(confidence), or the factor of another `risk_measure`.
    """

    name = "mean_chance"
    position = 2
    needs = ("confidence",)

    def criterion(self, objective: Objective, variables: Variables) -> Criterion:
        confidence = objective.confidence
        factor = 0.0 if confidence is None else safety_factor(confidence, objective.risk_measure)
        return fractile(objective, objective.coefficients.mean_value, factor)

    def promises(self, objective: Objective, x: Array, value: float) -> list[Promise]:
        return [reaches(objective, x, value, objective.confidence, risk_measure=objective.risk_measure)]


MODEL = MeanChance()
