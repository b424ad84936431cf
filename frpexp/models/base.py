"""What every model consists of.

To add one, write a file in this folder with a subclass of `Model`, and end it with `MODEL = TheClass()`.
Problem files, every method, `simulate`, the dialogues and `frpexp list` then take it by its name.

The formulas in these files write s = +1 for `max` and −1 for `min`, c for the coefficients, M(c) for their
mean value, σ(x) for the standard deviation of c·x, h for `level`, f for `target`, g for `probability_goal`,
and μ*(h) for the worst value to which a goal μ gives a membership of h.
"""

import inspect
import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import cast

from frpexp.core.arrays import Array
from frpexp.core.errors import InputError
from frpexp.models.promises import Promise, reaches
from frpexp.problem import Problem
from frpexp.problem.confidence import RISK_MEASURES
from frpexp.problem.constraint import MEASURES, Constraint
from frpexp.problem.objective import Objective
from frpexp.problem.quantity import Quantity
from frpexp.problem.rules import model_rules
from frpexp.problem.variables import Variables
from frpexp.program.cone import Cone
from frpexp.program.criteria import Criterion

FUZZY_PARTS = frozenset({"left", "right", "triangle", "trapezoid", "power"})
NORMAL_PARTS = frozenset({"std", "covariance", "samples"})

MEANINGS = {
    "confidence": "a probability in (0, 1), if the objective is random",
    "target": "the value that the objective is to reach",
    "level": "a degree in (0, 1]",
    "goal": "a membership function on the objective's value",
    "probability_goal": "a membership function on the probability",
    "factor": "the part of the coefficients that one random variable multiplies",
    "risk_measure": f"beside a confidence: {', '.join(RISK_MEASURES)}",
    "measure": f"of a fuzzy row, with a level: {', '.join(MEASURES)}",
    "tolerance": "how far a flexible row may be passed, with or without a level",
}
"""The keys of a problem file that depend on the model, as `frpexp list` explains them."""


@dataclass(frozen=True)
class DialogueStyle:
    """How the dialogue with a decision maker goes under a model.

    Attributes:
        shows_expected_ranges: It opens with the range of each objective's expected value, as a guide to
            targets and goals.
        two_level: With two objectives, its rounds move the upper level's minimal satisfaction δ, and not
            reference levels.
        adjusts_levels: The objectives' `level` may change between those rounds.
        level_name: What a question calls the `level`.
    """

    shows_expected_ranges: bool = False
    two_level: bool = False
    adjusts_levels: bool = False
    level_name: str = "Possibility level"


class Model(ABC):
    """A way to turn an uncertain objective into a deterministic criterion.

    The first line of a subclass's docstring describes the model in `frpexp list`.

    Attributes:
        name: The value of `model` in a problem file.
        position: Its place in lists of models.
        needs: The keys that each objective must have.
        needed_parts: The parts that an objective's coefficients must have.
        objective_parts: The parts that they may have, beside `center`. Any other is refused, never dropped.
        row_parts: The same for the two sides of a constraint.
        takes_expectations: Whether random parts of constraints count with their expectation, and not
            with a confidence.
        criterion_name: What the criterion is, for the labels of tables and plots.
        sense: The way that the criterion is better; None if that is the objective's own `sense`.
        goal_key: The key that gives the criterion a membership; None if it is a degree in [0, 1] itself.
        needs_bounded_region: Whether the best criterion could be approached without end, but not reached,
            on an unbounded region.
        dialogue: How its dialogue goes.
    """

    name: str
    position: int = 100
    needs: tuple[str, ...] = ()
    needed_parts: tuple[str, ...] = ()
    objective_parts: frozenset[str] = FUZZY_PARTS | NORMAL_PARTS
    row_parts: frozenset[str] = FUZZY_PARTS | NORMAL_PARTS | {"distribution"}
    takes_expectations: bool = False
    criterion_name: str = "value"
    sense: str | None = None
    goal_key: str | None = "goal"
    needs_bounded_region: bool = False
    dialogue: DialogueStyle = DialogueStyle()

    @abstractmethod
    def criterion(self, objective: Objective, variables: Variables) -> Criterion:
        """The deterministic criterion of a checked objective."""

    def own_rows(self, objective: Objective) -> list[Cone]:
        """The linear constraints that the model adds for an objective."""
        return []

    def promises(self, objective: Objective, x: Array, value: float) -> list[Promise]:
        """What the criterion's `value` at `x` says about a random objective, for `simulate` to check.

        By default it promises nothing, and the simulation shows how often the value is reached.
        """
        return [reaches(objective, x, value, None)]

    @property
    def summary(self) -> str:
        return (inspect.getdoc(self) or "").partition("\n")[0]

    @property
    def optional_keys(self) -> dict[str, str | None]:
        """The keys that say how a constraint holds under this model, with their defaults."""
        keys: dict[str, str | None] = {}
        if self.row_parts & NORMAL_PARTS and not self.takes_expectations:
            keys["risk_measure"] = "quantile"
        if self.row_parts & FUZZY_PARTS:
            keys["measure"] = "mean"
        return keys | {"tolerance": None}

    def needed_keys(self, objective: Objective) -> list[str]:
        """`needs`, less the confidence where nothing is random."""
        return [key for key in self.needs if key != "confidence" or objective.coefficients.is_random]

    @property
    def level_goal_key(self) -> str:
        """The key of the goal that is read at the objective's `level`."""
        return "goal" if "goal" in self.needs else "probability_goal"

    def check_objective(self, objective: Objective, place: str) -> None:
        """Raise InputError if the model cannot take the objective."""
        self.check_parts(objective.coefficients, f"{place}.coefficients", in_row=False)
        for key in self.needed_keys(objective):
            if getattr(objective, key) is None:
                raise InputError(f"{place}: the model '{self.name}' needs the key '{key}'")
        for part in self.needed_parts:
            if part not in objective.coefficients.parts:
                raise InputError(f"{place}.coefficients: the model '{self.name}' needs the key '{part}'")
        if "level" in self.needs and self.level_goal_key in self.needs:
            _check_level(objective, self.level_goal_key, place)

    def check_constraint(self, row: Constraint, place: str) -> None:
        """Raise InputError if the model cannot take the constraint."""
        self.check_parts(row.coefficients, f"{place}.coefficients", in_row=True)
        self.check_parts(row.rhs, f"{place}.rhs", in_row=True)
        if not self.is_chance_constraint(row):
            return
        if row.sense == "==":
            raise InputError(f"{place}: a random equality holds with probability 0; use <= or >=")
        if row.rhs.distribution is not None and row.coefficients.is_random:
            raise InputError(
                f"{place}: with a 'distribution' on the right, the coefficients must not be random"
            )
        if row.confidence is None:
            raise InputError(f"{place}: a row with a random part needs the key 'confidence'")

    def check_parts(self, quantity: Quantity, place: str, *, in_row: bool) -> None:
        """Refuse a part that the model cannot use, and name the models that can."""

        def takes(model: Model, part: str) -> bool:
            return part in (model.row_parts if in_row else model.objective_parts)

        for part in quantity.parts:
            if not takes(self, part):
                others = [name for name, model in all_models().items() if takes(model, part)]
                raise InputError(
                    f"{place}.{part}: the model '{self.name}' does not take '{part}' here; "
                    f"the models that do: {', '.join(others)}"
                )

    def is_chance_constraint(self, row: Constraint) -> bool:
        """Whether the row must hold with its confidence."""
        return row.is_random and not self.takes_expectations


def all_models() -> Mapping[str, Model]:
    """Every model by its name."""
    return cast(Mapping[str, Model], model_rules())


def model_of(problem: Problem) -> Model:
    """The model that a problem names."""
    return all_models()[problem.model]


def _check_level(objective: Objective, key: str, place: str) -> None:
    """A goal that no value or every value brings to the level leaves the same criterion at every point."""
    goal = getattr(objective, key)
    threshold = goal.sign * goal.threshold(objective.level)
    if threshold == math.inf:
        raise InputError(f"{place}.{key}: it never reaches the level {objective.level:g}")
    if threshold == -math.inf or (key == "probability_goal" and threshold == 0):
        raise InputError(f"{place}.{key}: every value reaches the level {objective.level:g}")
