"""Write the instance, run the executable, read back what it found."""

import re
import shutil
import signal
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Literal

from frpexp.core.errors import InputError
from frpexp.core.run import Run
from frpexp.core.system import require_unix
from frpexp.methods.command.instance import write_instance
from frpexp.methods.command.process import Process
from frpexp.methods.command.solution import SolutionFile
from frpexp.program import Program

PLACEHOLDERS = ("instance", "solution", "seed", "time_limit", "whole_seconds", "threads", "python")
"""The names that are filled in at each run. An experiment fills in any others from the keys of its entry."""
_NO_LIMIT = 2_000_000
"""Seconds. As milliseconds, it still fits a solver's 32-bit integer."""
_GRACE = 0.5
"""Seconds past the limit for a solver that has stopped on time to write its answer."""
_LONGEST_WRITING = 0.5
"""The most seconds that are kept back from a solver for it to start and to write its answer."""
_POLL = 0.02


def command(
    program: Program,
    run: Run,
    *,
    argv: list[str | int | float],
    format: Literal["json", "mps", "lp"] = "json",
) -> None:
    """Any executable, from an argument list and with no shell.

    In `argv`, {instance} and {solution} stand for the two files, {seed} for a seed, {time_limit} and
    {whole_seconds} for nearly all the time left, {threads} for its cores, and {python} for this interpreter.
    """
    check_argv(argv)
    with tempfile.TemporaryDirectory(prefix="frpexp-", ignore_cleanup_errors=True) as folder:
        instance, answer = Path(folder, f"instance.{format}"), Path(folder, "solution.txt")
        solution = SolutionFile(answer, write_instance(program, instance), run)
        words = _filled(argv, instance, answer, run)
        with Process(words, folder) as process:
            on_time = _follow(process, solution, run)
        run.note(output=process.output)
        solution.read_last(finished=on_time and process.status == 0)
    if not on_time:
        raise TimeoutError(f"{Path(words[0]).name} ran past the time limit and was stopped")
    if process.status:
        tail = "\n".join(process.output.splitlines()[-20:])
        raise ChildProcessError(f"{Path(words[0]).name} {_ending(process.status)}; its output ends:\n{tail}")


def check_argv(argv: Sequence[object]) -> None:
    """Refuse an argument list that cannot work on this machine."""
    require_unix("the method `command`")
    if not any("{solution}" in str(word) for word in argv):
        raise InputError("argv must name the file {solution}, which the command writes its answer to")
    if argv[0] != "{python}" and shutil.which(str(argv[0])) is None:
        hint = "; give each argument as an item of its own" if " " in str(argv[0]) else ""
        raise InputError(f"argv: '{argv[0]}' is not an executable file, nor the name of one on PATH{hint}")


def _filled(argv: list[str | int | float], instance: Path, solution: Path, run: Run) -> list[str]:
    remaining = min(run.remaining, _NO_LIMIT)
    # A solver that writes only at its end must stop early enough for its answer to count.
    seconds = remaining - min(0.1 * remaining, _LONGEST_WRITING)
    values = {
        "instance": str(instance),
        "solution": str(solution),
        "seed": str(run.rng.integers(1, 2**31 - 1)),
        "time_limit": f"{seconds:.3f}",
        "whole_seconds": str(max(1, int(seconds))),
        "threads": str(run.threads),
        "python": sys.executable,
    }
    return [re.sub(r"\{(\w+)\}", lambda found: values.get(found[1], found[0]), str(word)) for word in argv]


def _follow(process: Process, solution: SolutionFile, run: Run) -> bool:
    """Pass on what the command finds as it goes. Returns whether it ended by itself."""
    noted, noted_at = 0, 0.0
    while process.runs_after(_POLL):
        solution.read_progress()
        # A run that is killed from outside, as for its memory, keeps only what it has noted.
        if process.written > noted and run.elapsed > noted_at + 1:
            noted, noted_at = process.written, run.elapsed
            run.note(output=process.output)
        if run.elapsed > run.time_limit + _GRACE:
            return False
    return True


def _ending(status: int) -> str:
    if status > 0:
        return f"ended with status {status}"
    return f"was killed by signal {-status} ({signal.strsignal(-status)})"
