"""The model `linear`."""

from frpexp.models.base import Model
from frpexp.models.normal import fractile
from frpexp.problem.objective import Objective
from frpexp.problem.variables import Variables
from frpexp.program.criteria import Criterion


class Linear(Model):
    """The plain objective c·x, where nothing is uncertain."""

    name = "linear"
    position = 0
    objective_parts = row_parts = frozenset()

    def criterion(self, objective: Objective, variables: Variables) -> Criterion:
        return fractile(objective, objective.coefficients.center)


MODEL = Linear()
