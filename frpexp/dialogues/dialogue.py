"""The Dialogue: a procedure with its answers so far, apart from any prompt."""

import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any

from frpexp.core.errors import InputError, located
from frpexp.dialogues import saving
from frpexp.dialogues.partial_problem import Source, open_draft
from frpexp.dialogues.procedures import DONE, procedure
from frpexp.dialogues.questions import Note, Question, Talk
from frpexp.dialogues.solver import Solver
from frpexp.dialogues.state import Round, State
from frpexp.dialogues.table import Table
from frpexp.problem import Problem

TIME_LIMIT = 60.0


class Dialogue:
    """Leads a decision maker through the procedure of the problem's paper.

    `problem` is a Problem, a file or a problem file's content; the last two may lack targets, goals, levels
    and confidences. `time_limit` is for each round. Nothing is solved until it is needed.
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
        self._solver = Solver(method, parameters or {}, time_limit, seed)
        with self._located():
            self._start = open_draft(problem, changes or {}, index)
        self._answers: list[tuple[str, Any]] = []
        self._question: Question | None = None
        self._restart()

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "Dialogue":
        """A saved dialogue, at the point where it stopped. One that was finished is open again."""
        saved = saving.read_record(path)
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
        """Answer the question, by default as proposed. A mistake raises InputError and changes nothing."""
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
                    step = self._talk.send(self._reply())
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
        """Write the problem, the answers and the rounds so far. It solves nothing."""
        saving.write_record(Path(path), self._start, self._solver, self._answers, self._state.rounds)

    def __repr__(self) -> str:
        """What a terminal would show now, which makes a notebook's last line enough."""
        question = self.question
        return "\n\n".join(map(str, [*self._notes[self._fresh :], question or "The dialogue is over."]))

    def _restart(self) -> None:
        self._state = State(self._start, self._solver)
        self._talk: Talk[None] = procedure(self._state)
        self._notes: list[Note] = []
        self._question = None
        self._asked = self._fresh = 0
        self._is_waiting = self._owes_reply = False

    def _reply(self) -> Any:
        if not self._owes_reply:
            return None
        self._owes_reply, self._fresh = False, len(self._notes)
        return self._answers[self._asked - 1][1]

    def _catch_up(self) -> None:
        for _ in self.proceed():
            pass

    def _located(self) -> AbstractContextManager[None]:
        return nullcontext() if self._file is None else located(self._file)
