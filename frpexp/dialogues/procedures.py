"""The rounds of each paper's procedure."""

import re
from collections.abc import Callable
from typing import Any

from frpexp.core.errors import InputError, shown
from frpexp.dialogues.advice import advise
from frpexp.dialogues.opening import opening
from frpexp.dialogues.questions import Question, Steps, read_number, read_numbers
from frpexp.dialogues.state import NoFeasiblePoint, State
from frpexp.models import all_models

NEXT = "next"
DONE = "done"
_PROPOSED_RATIO = [0.75, 0.85]
"""The range of Δ in Kato and Sakawa's example."""


def procedure(state: State) -> Steps[None]:
    """The whole dialogue for the problem's model."""
    try:
        yield from opening(state)
    except NoFeasiblePoint:
        yield "No point meets the constraints."
        yield from _close()
        return
    if state.is_two_level:
        yield from _satisfaction_rounds(state)
    elif len(state.problem.objectives) > 1:
        yield from _reference_rounds(state)
    else:
        yield from state.solve_round({})
        yield from _close()


def _close() -> Steps[None]:
    def refuse(answer: Any) -> Any:
        raise InputError(f"expected done, got {shown(answer)}")

    yield _next("Nothing is left to ask: done, or go back", DONE, refuse)


def _reference_rounds(state: State) -> Steps[None]:
    """Steps 3 to 5 of Sakawa et al., which serve any model with several objectives."""
    count = len(state.problem.objectives)

    def read(answer: Any) -> list[float]:
        reference = read_numbers(answer, (count,))
        state.partial.changed({"decision.reference": reference})
        return reference

    yield from state.solve_round({})
    while (answer := (yield _next(f"The next {count} reference levels, or done", DONE, read))) != DONE:
        yield from state.solve_round({"decision.reference": answer})


def _satisfaction_rounds(state: State) -> Steps[None]:
    """Steps 4 to 6 of Kato and Sakawa, and 3 to 6 of the fractile paper."""
    if state.problem.decision.ratio is None:
        text = "The range for Δ = μ₂/μ₁: lowest and highest"
        yield from state.ask(
            "decision.ratio", text, _PROPOSED_RATIO, lambda answer: read_numbers(answer, (2,))
        )
    floor, ratio = state.problem.decision.min_satisfaction, state.problem.decision.ratio or (0.0, 0.0)
    yield from state.solve_round(_changes("maximin"))
    if floor is not None:
        yield from state.solve_round(_changes(floor))
    has_levels = state.model.dialogue.adjusts_levels
    text = f"The next δ, or {'levels H1 H2, ' if has_levels else ''}maximin, auto or done"

    def read(answer: Any) -> Any:
        value = _read_step(answer, has_levels)
        state.partial.changed(_changes(value))
        return value

    while True:
        advice = advise(state.rounds, ratio)
        yield advice.text
        if (answer := (yield _next(text, DONE if advice.delta is None else advice.delta, read))) == DONE:
            return
        yield from state.solve_round(_changes(answer))


def _read_step(answer: Any, has_levels: bool) -> Any:
    """δ as a number, the word `maximin`, or new possibility levels as `{"levels": [h₁, h₂]}`."""
    if isinstance(answer, str):
        if answer.strip().lower() == "maximin":
            return "maximin"
        if match := re.match(r"(?i)\s*levels?\b[\s:=]*", answer):
            answer = {"levels": answer[match.end() :]}
    if not (isinstance(answer, dict) and list(answer) == ["levels"]):
        return read_number(answer)
    if not has_levels:
        models = ", ".join(name for name, model in all_models().items() if model.dialogue.adjusts_levels)
        raise InputError(f"only the model {models} has levels that change between rounds")
    try:
        return {"levels": read_numbers(answer["levels"], (2,))}
    except InputError as error:
        raise InputError(f"{error}; for example: levels 0.7 0.5") from None


def _changes(step: Any) -> dict[str, Any]:
    if isinstance(step, dict):
        return {f"objectives.{index}.level": level for index, level in enumerate(step["levels"])}
    return {"decision.reference": None, "decision.min_satisfaction": None if step == "maximin" else step}


def _next(text: str, proposed: Any, read: Callable[[Any], Any]) -> Question:
    def or_done(answer: Any) -> Any:
        return DONE if isinstance(answer, str) and answer.strip().lower() == DONE else read(answer)

    return Question(NEXT, text, proposed, or_done)
