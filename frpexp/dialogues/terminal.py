"""A dialogue at a terminal: the prompts, and saving at every step."""

import sys
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from pathlib import Path
from typing import Any

from frpexp.core.errors import InputError, located
from frpexp.dialogues.dialogue import Dialogue
from frpexp.dialogues.procedures import DONE
from frpexp.dialogues.questions import Question, as_typed
from frpexp.dialogues.table import cell_text

HELP = """\
Enter accepts the answer in brackets. Separate numbers by spaces or commas. At any question:
  back   take back the last answer, and its round
  auto   accept proposals until only `done` is left; with two levels, search δ for a Δ in its range
  quit   stop here, as Ctrl-C does; all is saved
A goal is `ZERO ONE`, or `ZERO ONE HALF` for a curve, or as in a problem file: {points: [[0, 0], [9, 1]]}"""


class Terminal:
    """`quiet` is entered around solves, to keep what solvers print out of the dialogue."""

    def __init__(
        self, dialogue: Dialogue, path: Path | None, quiet: Callable[[], AbstractContextManager[None]]
    ) -> None:
        self._dialogue, self._path, self._quiet = dialogue, path, quiet

    def show(self) -> Question | None:
        """Print all up to the next question, and return that. Saves before the solves and after them."""
        self._save()
        notes = self._dialogue.proceed()
        while True:
            with self._quiet():
                note = next(notes, None)
            if note is None:
                break
            lines = map(cell_text, str(note).splitlines())
            print("\n" + "\n".join(lines), flush=True)
        self._save()
        return self._dialogue.question

    def repeat(self, answers: list[tuple[str, Any]], source: str) -> None:
        """Give the answers saved in the file `source`, printing each as if it were typed."""
        for key, value in answers:
            question = self.show()
            with located(source):
                self._dialogue.repeat(key, value)
            print(f"\n{question}: {_typed(value)}")

    def auto(self) -> None:
        while (question := self.show()) is not None and question.proposed != DONE:
            print(f"\n{question}: {as_typed(question.proposed)}")
            self._dialogue.answer()

    def prompt_until_done(self) -> bool:
        """Ask until the dialogue is over or the decision maker leaves. Returns whether it is over."""
        if sys.stdin is not None and sys.stdin.isatty():
            with suppress(ImportError):
                import readline  # noqa: F401  (Importing it gives `input` its line editing.)
        print("Enter accepts the answer in brackets; `help` lists what else you can type.")
        while (question := self.show()) is not None:
            line = _read_line(f"{question}: ")
            if line is None or line.lower() in ("quit", "q", "exit"):
                return False
            if line.lower() == "auto":
                self.auto()
            else:
                self._handle_line(line)
        return True

    def _handle_line(self, line: str) -> None:
        try:
            if line.lower() in ("help", "h", "?"):
                print(HELP)
            elif line.lower() in ("back", "b", "undo"):
                self._dialogue.back()
            else:
                self._dialogue.answer(line or None)
        except InputError as mistake:
            print(f"That will not do: {cell_text(str(mistake))}.")

    def _save(self) -> None:
        if self._path is not None:
            self._dialogue.save(self._path)


def _read_line(prompt: str) -> str | None:
    """None at the end of the input. What comes from a pipe is echoed, so that the output reads the same."""
    print()
    if sys.stdin is None:
        return None
    try:
        line = input(prompt)
    except EOFError:
        print()
        return None
    except UnicodeDecodeError:
        line = "\N{REPLACEMENT CHARACTER}"
    if not sys.stdin.isatty():
        print(cell_text(line))
    return line.strip()


def _typed(answer: Any) -> str:
    if isinstance(answer, dict) and "levels" in answer:
        return f"levels {as_typed(answer)}"
    return as_typed(answer)
