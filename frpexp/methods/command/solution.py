"""Passing on what an outside solver has written."""

from contextlib import suppress
from pathlib import Path

from frpexp.core.errors import InputError, Unsupported, located
from frpexp.core.run import Run
from frpexp.methods.command.answers import Answer, parse_answers
from frpexp.methods.command.instance import Written
from frpexp.text.decoding import decode, read_bytes


class SolutionFile:
    """A solver's answers. Lines of JSON are taken as they come, which gives the run a trace."""

    def __init__(self, path: Path, written: Written, run: Run) -> None:
        self._path, self._written, self._run = path, written, run
        self._taken = b""
        self._stamp = (0, 0)

    def read_progress(self) -> None:
        """Take the whole lines of JSON that are new. What does not parse yet is left for the end."""
        with suppress(FileNotFoundError, InputError):
            state = self._path.stat()
            if self._stamp != (state.st_size, state.st_mtime_ns):
                self._stamp = (state.st_size, state.st_mtime_ns)
                self._take(_json_lines(read_bytes(self._path)))

    def read_last(self, finished: bool) -> None:
        """Take the rest. A solver that has not `finished` may have been cut off in mid-line."""
        if not self._path.exists():
            self._run.remark("the command wrote no solution file")
            return
        content = read_bytes(self._path)
        if finished:
            try:
                with located("the solution file"):
                    self._take(content)
            except InputError as error:
                # The solver has failed, which is the run's status; the user's input was sound.
                raise ChildProcessError(str(error)) from None
            return
        for part in (_json_lines(content), content):
            with suppress(InputError):
                self._take(part)

    def _take(self, content: bytes) -> None:
        new = content.removeprefix(self._taken)
        if new.strip():
            for answer in parse_answers(decode(new, "the solution file"), self._written.names):
                self._report(answer)
            self._taken = content

    def _report(self, answer: Answer) -> None:
        run = self._run
        if answer.status == "unsupported":
            raise Unsupported(answer.message or "the command does not take this problem")
        if answer.message:
            run.remark(answer.message)
        if answer.x is not None and run.offer(answer.x) and answer.status == "optimal":
            run.bound_score(float(run.program.aim.score(run.program.rounded(answer.x))))
        if answer.bound is not None:
            run.bound(self._written.scale * answer.bound + self._written.shift)
        if answer.status == "infeasible":
            run.infeasible()
        elif answer.status == "unbounded":
            run.unbounded()


def _json_lines(content: bytes) -> bytes:
    return content[: content.rfind(b"\n") + 1] if content.startswith(b"{") else b""
