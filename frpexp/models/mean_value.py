"""The model `mean_value`: the M-FMOLP and Er models of Nematian."""

import numpy as np

from frpexp.core.errors import InputError
from frpexp.models.base import Model
from frpexp.models.normal import fractile
from frpexp.problem.objective import Objective
from frpexp.problem.quantity import Quantity
from frpexp.problem.variables import Variables
from frpexp.program.criteria import Criterion


class MeanValue(Model):
    """The expected mean value of the objective; random constraints hold on average.

    The criterion is E[M(c)]·x. Confidences are ignored, in constraints too.
    """

    name = "mean_value"
    position = 1
    objective_parts = Model.objective_parts | {"factor"}
    row_parts = Model.row_parts | {"factor"}
    takes_expectations = True

    def criterion(self, objective: Objective, variables: Variables) -> Criterion:
        return fractile(objective, objective.coefficients.expectation)

    def check_parts(self, quantity: Quantity, place: str, *, in_row: bool) -> None:
        super().check_parts(quantity, place, in_row=in_row)
        if not np.isfinite(quantity.expectation).all():
            raise InputError(f"{place}: the distribution has no finite mean, which '{self.name}' needs")


MODEL = MeanValue()
