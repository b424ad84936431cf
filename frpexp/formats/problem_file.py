"""Our own problem file, in YAML or JSON."""

import re
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from frpexp.core.arrays import Array
from frpexp.core.errors import InputError, located
from frpexp.core.keys import normal_key
from frpexp.formats.arrays import find_array, read_array
from frpexp.formats.naming import base_name
from frpexp.formats.samples import read_samples
from frpexp.problem import Problem, numbers, source
from frpexp.text.decoding import read_text
from frpexp.text.documents import parse_document

SIGNATURE = re.compile(r"""(?im)\A\s*\{|^[ \t{]*["']?(variables|objectives)["']?[ \t]*:|^instances *:""")


def read(text: str, path: Path) -> list[Callable[[], Problem]]:
    document = parse_document(text)
    return [lambda: Problem.from_dict(_loaded(document, path, []))]


def read_mapping(path: str | Path) -> Any:
    """A problem file's content, with its files' numbers loaded but unchecked; None for another format."""
    return _mapping(Path(path), [])


def side_files(path: Path) -> list[Path]:
    """The CSV and .npy files that a problem file takes numbers from."""
    files: list[Path] = []
    _mapping(path, files)
    return list(dict.fromkeys(files))


def _mapping(path: Path, files: list[Path]) -> Any:
    with located(path):
        text = read_text(path)
        return _loaded(parse_document(text), path, files) if SIGNATURE.search(text) else None


def _loaded(document: Any, path: Path, files: list[Path]) -> Any:
    """`document` with a name, and with numbers in place of file names. The files are added to `files`."""
    if _entry(document, "instances") is not None:
        raise InputError("this is an experiment, not a problem; run it with `frpexp run`")
    if isinstance(document, dict) and "name" not in map(normal_key, document):
        document = {**document, "name": base_name(path)}
    return source.copied(document, partial(_load, _entry(document, "variables"), path.parent, files))


def with_files_read(changes: Mapping[str, Any], problem: Problem | Mapping[str, Any]) -> dict[str, Any]:
    """Changes to a problem or to its content, with numbers in place of the files that they name.

    Such a name is relative to the working directory, as any other on a command line is.
    """
    variables = (
        {"names": problem.variables.names} if isinstance(problem, Problem) else _entry(problem, "variables")
    )
    return with_files_replaced(changes, partial(_load, variables, Path(), []))


def with_files_replaced(changes: Mapping[str, Any], load: Callable[[str, str], Any]) -> dict[str, Any]:
    """Changes to a problem, with `load(reference, place)` in the place of each file that they name."""
    return {
        path: source.copied(value, load, normal_key(str(path).rpartition(".")[2]), normal_key(path))
        for path, value in changes.items()
    }


def _load(variables: Any, folder: Path, files: list[Path], reference: str, place: str) -> Array:
    """The numbers of the file that is named at `place`. The variables give their order and their width."""
    names, count = _entry(variables, "names"), _entry(variables, "count")
    names = list(map(str, names)) if isinstance(names, list) else []
    file, column = find_array(reference, folder)
    files.append(file)
    if place.endswith(".samples"):
        return read_samples(file, column, names, 1 if ".rhs." in place else _whole(count) or len(names))
    return read_array(file, column, names, count or len(names))


def _whole(count: Any) -> int:
    """The count of variables, checked as Problem will check it; 0 if it is left out."""
    return 0 if count is None else int(numbers.number(count, "variables.count"))


def _entry(mapping: Any, wanted: str) -> Any:
    items = mapping.items() if isinstance(mapping, dict) else ()
    return next((value for key, value in items if normal_key(key) == wanted), None)
