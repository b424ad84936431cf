"""Reading the problems in a file of any format."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeVar, overload

from frpexp.core.errors import InputError, located
from frpexp.formats import portfolio, problem_file
from frpexp.formats.detection import read_as
from frpexp.problem import Problem
from frpexp.text.decoding import read_text

_Item = TypeVar("_Item")


def read_problems(path: str | Path, *, format: str | None = None) -> Sequence[Problem]:
    """Read all the problems in a file. Each is built when it is asked for.

    Args:
        path: A problem file, an MPS or LP file, or a public benchmark. It may be gzipped.
        format: The name of the file's format, such as `"mknap2"`. By default its content decides.

    Returns:
        The problems, in the order of the file.

    Raises:
        InputError: If the file is missing or malformed, or fits two formats equally well.

    Example:
        >>> problems = frpexp.read_problems("examples/hybrid-misses.yaml")
        >>> [problem.model for problem in problems]
        ['necessity_max']
    """
    with located(path):
        return _Problems(path, read_as(format, read_text(path), Path(path)))


def referenced_files(path: str | Path) -> list[Path]:
    """The other files that the problems in a file take numbers from."""
    return portfolio.companion_files(Path(path)) or problem_file.side_files(Path(path))


def read_problem(path: str | Path, index: int | None = None, *, format: str | None = None) -> Problem:
    """Read one problem from a file.

    Args:
        path: A problem file, an MPS or LP file, or a public benchmark. It may be gzipped.
        index: Which problem of a file of many, counted from 0.
        format: The name of the file's format, such as `"mknap2"`. By default its content decides.

    Returns:
        The problem.

    Raises:
        InputError: If the file is missing or malformed, fits two formats equally well, or holds
            several problems and `index` names none of them.

    Example:
        >>> frpexp.read_problem("examples/nematian.yaml").variables.names
        ['A', 'B']
    """
    return chosen(read_problems(path, format=format), path, index)


def chosen(problems: Sequence[_Item], path: str | Path, index: int | None) -> _Item:
    """Problem `index` of those in a file. Without an index, the file must hold just one."""
    last = len(problems) - 1
    if index is None and last:
        raise InputError(
            f"{path}: the file has {last + 1} problems; choose one with --index, from 0 to {last}"
        )
    if index is not None and not 0 <= index <= last:
        raise InputError(f"{path}: there is no problem {index}; the index runs from 0 to {last}")
    return problems[index or 0]


class _Problems(Sequence[Problem]):
    """A sequence that builds a problem on each access, so that a large collection opens quickly."""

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
