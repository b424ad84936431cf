"""The Dialogue: a procedure with its answers so far, apart from any prompt."""

import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any

from frpexp.core.errors import InputError, located
from frpexp.dialogues import saving
from frpexp.dialogues.partial_problem import Source, open_partial_problem
from frpexp.dialogues.procedures import DONE, procedure
from frpexp.dialogues.questions import Note, Question, Steps
from frpexp.dialogues.solver import CachingSolver
from frpexp.dialogues.state import Round, State
from frpexp.dialogues.table import Table
from frpexp.problem import Problem

TIME_LIMIT = 60.0
"""Seconds for a round: about as long as a person will wait at a prompt."""


class Dialogue:
    """Leads a decision maker through the procedure of the problem's paper.

    It asks for what the problem lacks, and then solves it in rounds, each with new reference levels or a
    new minimal satisfaction. Nothing is solved until it is needed.

    Args:
        problem: A Problem, a problem file, or its content. The last two may lack targets, goals, levels and
            confidences.
        method: The method that solves the rounds: a name, a dotted path or a function.
        parameters: The method's parameters.
        changes: Dotted paths to set on the problem first.
        index: Which problem of a file of many, from 0.
        time_limit: For each round, in seconds or such as `2min`.
        seed: The method's seed.

    Raises:
        InputError: If the problem, the method or a parameter is wrong.

    Example:
        >>> goal = {"zero": 0, "one": 4}
        >>> aims = [{"sense": "max", "coefficients": c, "goal": goal} for c in ([1, 0], [0, 1])]
        >>> content = {"variables": {"count": 2, "type": "integer", "upper": 4}, "objectives": aims}
        >>> dialogue = frpexp.Dialogue(content | {"constraints": [{"coefficients": [1, 1], "rhs": 4}]})
        >>> dialogue.answer("1 0.5")  # The reference levels of the second round.
        >>> [each.result.memberships for each in dialogue.rounds]
        [[0.5, 0.5], [0.75, 0.25]]
    """

    def __init__(
        self,
        problem: Source,
        method: str | Callable[..., None] = "exact",
        *,
        parameters: Mapping[str, Any] | None = None,
        changes: Mapping[str, Any] | None = None,
        index: int | None = None,
        time_limit: float | str = TIME_LIMIT,
        seed: int = 0,
    ) -> None:
        self._file = os.fspath(problem) if isinstance(problem, str | os.PathLike) else None
        self._solver = CachingSolver(method, parameters or {}, time_limit, seed)
        with self._located():
            self._start = open_partial_problem(problem, changes or {}, index)
        self._answers: list[tuple[str, Any]] = []
        self._question: Question | None = None
        self._restart()

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "Dialogue":
        """Open a saved dialogue.

        Args:
            path: The file that `save` or `frpexp interact` wrote.

        Returns:
            The dialogue at the point where it stopped. One that was finished is open again.

        Raises:
            InputError: If the file is no saved dialogue, or an answer in it does not fit its question.
        """
        saved = saving.read_dialogue(path)
        with located(path):
            dialogue = cls(saved.own_problem(), **saved.options)
            dialogue._solver.saved = list(saved.rounds)
            for answer in saved.open_answers:
                dialogue.repeat(*answer)
        return dialogue

    @property
    def question(self) -> Question | None:
        """What is to be answered now, or None once the dialogue is over."""
        self._catch_up()
        return self._question

    @property
    def notes(self) -> list[Note]:
        """All the tables and advice so far."""
        self._catch_up()
        return list(self._notes)

    @property
    def rounds(self) -> list[Round]:
        """The rounds so far: for each, what was asked for and its `result`."""
        self._catch_up()
        return list(self._state.rounds)

    @property
    def table(self) -> Table:
        """The rounds side by side."""
        self._catch_up()
        return self._state.table()

    @property
    def problem(self) -> Problem:
        """The problem of the last round, with every answer in it."""
        if not self.rounds:
            raise InputError("the problem is not complete before the first round")
        return self._state.problem

    def answer(self, value: Any = None) -> None:
        """Answer the current question.

        Args:
            value: The answer, as one would type it or as numbers. None accepts the proposed one.

        Raises:
            InputError: If the answer is a mistake, which changes nothing; or if the dialogue is over.
        """
        if (question := self.question) is None:
            raise InputError("the dialogue is over; go back to change an answer")
        self._answers.append((question.key, question.read(question.proposed if value is None else value)))
        self._question, self._is_waiting = None, False

    def repeat(self, key: str, value: Any) -> None:
        """Give a saved answer, which must be to the question that is asked now."""
        question = self.question
        with located(f"answers[{len(self._answers)}]"):
            if question is not None and question.key != key:
                raise InputError(f"it answers '{key}', but the question now is '{question.key}'")
            self.answer(value)

    def back(self) -> None:
        """Take back the last answer, and with it the round that it led to."""
        if not self._answers:
            raise InputError("there is no answer to take back")
        self._answers.pop()
        self._solver.saved = []
        self._restart()

    def auto(self) -> None:
        """Accept proposals until only `done` is left. With two levels, that searches δ for a Δ in range."""
        while (question := self.question) is not None and question.proposed != DONE:
            self.answer()

    def proceed(self) -> Iterator[Note]:
        """Work on to the next question, and yield each table or piece of advice as soon as it is there."""
        while not self._is_waiting:
            try:
                with self._located():
                    step = self._steps.send(self._reply())
            except StopIteration:
                self._is_waiting = True
            except BaseException:
                # The procedure has died with the solve that was interrupted; the answers rebuild it.
                self._restart()
                raise
            else:
                if isinstance(step, Question):
                    self._asked += 1
                    self._owes_reply = True
                    self._is_waiting = self._asked > len(self._answers)
                    self._question = step if self._is_waiting else None
                else:
                    self._notes.append(step)
                    if self._asked == len(self._answers):
                        yield step

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the problem, the answers and the rounds so far. It solves nothing.

        Args:
            path: The YAML file to write. An earlier one is replaced in one step.

        Raises:
            InputError: If the file cannot be written.
        """
        saving.write_dialogue(Path(path), self._start, self._solver, self._answers, self._state.rounds)

    def __repr__(self) -> str:
        """What a terminal would show now, which makes a notebook's last line enough."""
        question = self.question
        return "\n\n".join(
            map(str, [*self._notes[self._first_new_note :], question or "The dialogue is over."])
        )

    def _restart(self) -> None:
        """Start the procedure anew. It is a generator, which `proceed` feeds the answers given so far.

        So going back needs no undoing: the remaining answers are replayed, and their solves are cached.
        """
        self._state = State(self._start, self._solver)
        self._steps: Steps[None] = procedure(self._state)
        self._notes: list[Note] = []
        self._question = None
        self._asked = self._first_new_note = 0
        self._is_waiting = self._owes_reply = False

    def _reply(self) -> Any:
        if not self._owes_reply:
            return None
        self._owes_reply, self._first_new_note = False, len(self._notes)
        return self._answers[self._asked - 1][1]

    def _catch_up(self) -> None:
        for _ in self.proceed():
            pass

    def _located(self) -> AbstractContextManager[None]:
        return nullcontext() if self._file is None else located(self._file)
