"""Before the first round: show ranges, and ask for what the file leaves out.

These are steps 1 and 2 of Sakawa et al., 1 to 3 of Kato and Sakawa, and 0 to 2 of the fractile paper.
"""

import math
from typing import Any

from frpexp.core import statuses
from frpexp.core.errors import InputError
from frpexp.dialogues.partial_problem import PROPOSED_CONFIDENCE, PROPOSED_PROBABILITY_GOAL
from frpexp.dialogues.questions import Steps, read_goal, read_number
from frpexp.dialogues.state import NoFeasiblePoint, State
from frpexp.dialogues.table import Cell, Table, cell_text
from frpexp.methods.exact.payoff import Payoff
from frpexp.models.build import undecided_program
from frpexp.problem.objective import Objective
from frpexp.program.criteria import Criterion, Fractile

Ends = tuple[float, float] | None
"""The worst and the best value, if both are known."""

_GOAL = "the values with membership 0 and 1"
_WORDS = {
    "confidence": "Confidence for {}",
    "target": "Target for {}",
    "goal": f"Goal for {{}}: {_GOAL}",
    "probability_goal": f"Goal for the probability of {{}}: {_GOAL}",
}


def opening(state: State) -> Steps[None]:
    """Ask for every confidence, level, target and goal that the problem lacks, constraints first."""
    confidence, model = PROPOSED_CONFIDENCE, state.model
    for index, name in state.partial.rows_without_confidence():
        text = f"Confidence for the constraint {name}"
        confidence = yield from state.ask(f"constraints.{index}.confidence", text, confidence, read_number)
    for index, row in state.partial.rows_without_level():
        text = f"{row.measure.capitalize()} level for the constraint {row.name}"
        yield from state.ask(f"constraints.{index}.level", text, row.level, read_number)
    expected: list[Ends] = [None] * len(state.problem.objectives)
    if model.dialogue.shows_expected_ranges:
        means = [_expected(objective) for objective in state.problem.objectives]
        expected = yield from _ranges(state, "expected value", means)
    for index, ends in enumerate(expected):
        for key in model.needed_keys(state.problem.objectives[index]):
            objective = state.problem.objectives[index]
            if state.partial.lacks(index, key):
                yield from _ask(state, index, key, _proposal(objective, key, ends))
    yield from _memberships(state)


def _memberships(state: State) -> Steps[None]:
    """The goals on the criteria themselves, proposed by Zimmermann's method as in Kato and Sakawa."""
    key, count = state.model.goal_key, len(state.problem.objectives)
    ranges: list[Ends] = [None] * count
    if key == "probability_goal":
        ranges = yield from _ranges(
            state, state.model.criterion_name, list(undecided_program(state.problem).criteria)
        )
    lacking = [index for index in range(count) if key is not None and state.partial.lacks(index, key)]
    if not state.problem.maximises_membership or (key == "probability_goal" and not lacking):
        return
    table = yield from _payoff(state)
    for index in lacking:
        ends = ranges[index] if table is None else (table.worst[index], table.best[index])
        if ends is None or not math.isfinite(sum(ends)):
            sense = state.model.sense or state.problem.objectives[index].sense
            ends = (0.0, 1.0 if sense == "max" else -1.0)
        yield from _ask(state, index, str(key), {"zero": ends[0], "one": ends[1]})


def _ask(state: State, index: int, key: str, proposed: Any) -> Steps[None]:
    words = _WORDS | {"level": f"{state.model.dialogue.level_name} for {{}}"}
    text = words[key].format(state.problem.objectives[index].name)
    yield from state.ask(
        f"objectives.{index}.{key}", text, proposed, read_goal if "goal" in key else read_number
    )


def _proposal(objective: Objective, key: str, expected: Ends) -> Any:
    worst, best = expected or (0.0, float(objective.sign))
    proposals = {
        "confidence": PROPOSED_CONFIDENCE,
        "level": objective.level,
        "target": float(cell_text((worst + best) / 2)),
        "goal": {"zero": worst, "one": best},
        "probability_goal": PROPOSED_PROBABILITY_GOAL,
    }
    return proposals[key]


def _expected(objective: Objective) -> Criterion:
    """E[c]·x. Sakawa et al., in (17) and (18), take the fuzzy numbers at their peaks."""
    quantity, factor = objective.coefficients, objective.coefficients.factor
    mean = quantity.mean_value
    if factor is not None and factor.distribution is not None:
        t = factor.distribution
        mean = quantity.center + (t.mean if math.isfinite(t.mean) else t.tail_ends(0.5)[0]) * factor.center
    return Fractile(objective.sign, objective.sign * mean, objective.sign * objective.constant)


def _ranges(state: State, what: str, criteria: list[Criterion]) -> Steps[list[Ends]]:
    """Show the lowest and highest value of each criterion."""
    # A target that is still to be asked for must not narrow the ranges that it is chosen by.
    program = undecided_program(state.problem, with_own_rows=False)
    ranges: list[Ends] = []
    rows: list[list[Cell]] = []
    for objective, criterion in zip(state.problem.objectives, criteria, strict=True):
        results = [
            state.solver.extreme(program.aiming_at(aim), f"{what} {len(rows)} {end}", state.changes)
            for end, aim in (("worst", criterion.reversed()), ("best", criterion))
        ]
        if any(result.status == statuses.INFEASIBLE for result in results):
            raise NoFeasiblePoint
        worst, best = (result.objective for result in results)
        ranges.append(None if worst is None or best is None else (worst, best))
        cells = [_end(result.status, result.objective) for result in results]
        rows.append(
            [f"{objective.name} ({'max' if criterion.sign > 0 else 'min'})", *cells[:: criterion.sign]]
        )
    yield Table([what, "lowest", "highest"], rows)
    if any(str(cell).startswith("~") for row in rows for cell in row[1:]):
        yield "~ marks the best that was found, without a proof."
    return ranges


def _end(status: str, value: float | None) -> Cell:
    if value is None:
        return "unbounded" if status == statuses.UNBOUNDED else "unknown"
    return value if status == statuses.OPTIMAL else f"~{cell_text(value)}"


def _payoff(state: State) -> Steps[Payoff | None]:
    """Show the payoff table, or say why there is none."""
    table = state.solver.payoff(state.problem, state.changes)
    if table is None:
        raise NoFeasiblePoint
    if isinstance(table, InputError):
        yield f"There is no payoff table: {table}."
        return None
    names = [objective.name for objective in state.problem.objectives]
    rows: list[list[Cell]] = [
        [f"best for {name}", *row] for name, row in zip(names, table.values.tolist(), strict=True)
    ]
    if state.problem.has_open_rows:
        rows = [[f"{label} (tolerances used up)", *values] for label, *values in rows]
        rows.append(["worst without the tolerances", *table.worst])
    yield Table(["payoff table", *names], rows)
    return table
