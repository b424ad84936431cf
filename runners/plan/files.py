"""The problems that an entry's `files`, `select` and `best_known` name."""

import glob
import os
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any, NamedTuple

from frpexp.core.errors import InputError, located, shown
from frpexp.core.instance import best_known_of
from frpexp.core.parameters import Range, check_value
from frpexp.runners.config.experiment import Experiment, mentions
from frpexp.runners.config.overrides import parse_value
from frpexp.runners.library import read_best_known, read_problems, read_with, referenced_files
from frpexp.runners.plan.assets import content_digest, with_paths
from frpexp.runners.plan.calls import EntryPlugin
from frpexp.runners.plan.grid import digest
from frpexp.runners.plan.recipes import Call


class FileProblem(NamedTuple):
    """Problem `number` of a file; `suffix` ends its label. See `Instance` for the last two."""

    source: str
    path: Path
    number: int
    suffix: str
    published: float | None
    states_best: bool = False


def file_problems(
    label: str,
    known: Mapping[str, Any],
    experiment: Experiment,
    reader: tuple[EntryPlugin, Call] | None,
    format: str | None,
) -> Iterator[FileProblem]:
    """The chosen problems of every file of the entry `label`, which may have a reader of the user's own."""
    place = f"instances.{label}"
    select = _selection(known.get("select"), f"{place}.select")
    table, table_path = None, None
    if (name := check_value(known.get("best_known"), str | None, f"{place}.best_known")) is not None:
        table_path = Path(os.path.abspath(experiment.path(name, "instances", label, "best_known")))
        with located(f"{place}.best_known"):
            table = read_best_known(table_path)
    needs_best = mentions(experiment.config, "stop_at")
    patterns = check_value(known["files"], str | list[str], f"{place}.files")
    with located(f"{place}.files"):
        listed = [patterns] if isinstance(patterns, str) else patterns
        found = (path for pattern in listed for path in _matches(pattern, label, experiment))
        if not (paths := [path for path in dict.fromkeys(found) if path != table_path]):
            raise InputError("no problem file is named")
    for path, name in _names(paths).items():
        with located(f"{place}.files"):
            problems, content = _read(path, reader, format)
        for number in range(len(problems)) if select is None else select:
            if number >= len(problems):
                raise InputError(
                    f"{place}.select: {path} has no problem {number}; its last is {len(problems) - 1}"
                )
            with located(f"{place}.files"):
                # A file's problems are built as they are asked for, which takes time.
                problem = problems[number] if table or needs_best else None
            with located(place):
                published = table.value(path, number, _name_of(problem)) if table else None
                if table and reader and published is None:
                    # A table names berlin52, and only the endings of our own formats are known as such.
                    published = table.value(path.with_suffix(""), number, None)
            suffix = f"/{name}#{number}" if len(problems) > 1 else f"/{name}"
            states_best = best_known_of(problem) is not None
            yield FileProblem(digest(content, number), path, number, suffix, published, states_best)


def _read(
    path: Path, reader: tuple[EntryPlugin, Call] | None, format: str | None
) -> tuple[Sequence[Any], str]:
    """The instances of a file, and a key for all that determines them."""
    if reader is None:
        content = content_digest([path, *referenced_files(path)])
        return read_problems(path, format=format), digest(content, format) if format else content
    entry_plugin, call = reader
    instances = read_with(entry_plugin.plugin, path, with_paths(call.parameters, lambda asset: asset.origin))
    classes = sorted({entry_plugin.class_key(instance) or "" for instance in instances})
    return instances, digest(content_digest([path]), call.key, classes)


def _name_of(instance: Any) -> str | None:
    name = getattr(instance, "name", None)
    return name if isinstance(name, str) else None


def _selection(value: Any, place: str) -> list[int] | None:
    if value is None:
        return None
    if isinstance(value, str) and value.startswith("range("):
        value = parse_value(value, place)
    numbers = check_value(
        value if isinstance(value, list) else [value], list[Annotated[int, Range(0)]], place
    )
    if not numbers or len(set(numbers)) < len(numbers):
        raise InputError(f"{place}: expected a list of different indices, got {shown(value)}")
    return list(numbers)


def _matches(pattern: str, label: str, experiment: Experiment) -> list[Path]:
    """The file of that very name, else those of a glob. The experiment's folder is never a pattern."""
    folder = experiment.base(pattern, "instances", label, "files")
    for spelt in dict.fromkeys([pattern, pattern.replace("\\", "/")]):
        spelt = os.path.expanduser(spelt)
        exact = os.path.lexists(folder / spelt)
        names = [spelt] if exact else sorted(glob.glob(spelt, root_dir=folder, recursive=True))
        if files := [Path(os.path.abspath(folder / name)) for name in names if (folder / name).is_file()]:
            return files
        if exact and (folder / spelt).is_dir():
            raise InputError(f"{folder / spelt} is a folder; name its files with a glob such as {spelt}/*")
    if glob.has_magic(pattern):
        raise InputError(f"no file matches {folder / pattern}")
    raise InputError(f"{folder / pattern}: no such file")


def _names(paths: list[Path]) -> dict[Path, str]:
    """Each file's name, with its folders where another has the same."""
    counts = Counter(path.name for path in paths)
    common = os.path.commonpath([path.parent for path in paths])
    return {path: path.name if counts[path.name] == 1 else os.path.relpath(path, common) for path in paths}
