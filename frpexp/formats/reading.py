"""Reading the problems in a file of any format."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import overload

from frpexp.core.errors import InputError, located
from frpexp.formats.detection import reader_for
from frpexp.problem import Problem
from frpexp.text.decoding import read_text


def read_problems(path: str | Path) -> Sequence[Problem]:
    """The problems in a file. Each is built when it is asked for."""
    with located(path):
        text = read_text(path)
        return _Problems(path, reader_for(text)(text, Path(path)))


def read_problem(path: str | Path, index: int | None = None) -> Problem:
    """The problem in a file, or number `index` (from 0) of a file of many."""
    problems = read_problems(path)
    last = len(problems) - 1
    if index is None and last:
        raise InputError(
            f"{path}: the file has {last + 1} problems; choose one with --index, from 0 to {last}"
        )
    if index is not None and not 0 <= index <= last:
        raise InputError(f"{path}: there is no problem {index}; the index runs from 0 to {last}")
    return problems[index or 0]


class _Problems(Sequence[Problem]):
    def __init__(self, path: str | Path, builders: Sequence[Callable[[], Problem]]) -> None:
        self._path = path
        self._builders = builders

    def __len__(self) -> int:
        return len(self._builders)

    @overload
    def __getitem__(self, index: int) -> Problem: ...
    @overload
    def __getitem__(self, index: slice) -> list[Problem]: ...
    def __getitem__(self, index: int | slice) -> Problem | list[Problem]:
        if isinstance(index, slice):
            return [self[each] for each in range(len(self))[index]]
        with located(f"{self._path}, problem {index}" if len(self) > 1 else self._path):
            return self._builders[index]()
