"""Reading a file with a function of the user's own, which returns an instance or a list of them."""

from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

from frpexp.core.errors import InputError, located, users_traceback
from frpexp.core.instance import check_instance, is_instance
from frpexp.core.plugins import Plugin, Registry
from frpexp.formats.reading import chosen
from frpexp.problem import Problem

READERS = Registry("reader", ("path",), {})


def read_one_with(reader: str | Callable[..., Any], path: Path, index: int | None) -> Any:
    """Instance `index` of a file, read by a function or by the one at a dotted path."""
    plugin = READERS.find(reader)
    return chosen(read_with(plugin, path, plugin.check({}, plugin.name)), path, index)


def read_with(reader: Plugin, path: Path, parameters: Mapping[str, Any]) -> list[Any]:
    """The instances in a file. A fault of the reader is an InputError that shows the user's line."""
    with located(path):
        if not path.is_file():
            raise InputError("no such file")
        try:
            found = reader.function(path, **parameters)
            is_many = isinstance(found, list | tuple | Iterator) and not is_instance(found)
            instances = list(found) if is_many else [found]
        except InputError:
            raise
        except Exception as error:
            raise InputError(f"the reader {reader.name} failed:\n{users_traceback(error)}") from None
        if not instances:
            raise InputError(f"the reader {reader.name} found no instance")
        for instance in instances:
            if not isinstance(instance, Problem):
                with located(reader.name):
                    check_instance(instance)
    return instances
