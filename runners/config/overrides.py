"""Overrides from the command line, in Hydra's syntax.

They are applied here rather than by Hydra, which refuses a key that the file does not spell out and
would run a sweep as separate jobs.
"""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import QuotedString, RangeSweep
from hydra.errors import HydraException

from frpexp.core import limits
from frpexp.core.errors import InputError, shown
from frpexp.core.keys import normal_key
from frpexp.text.documents import parse_assignment

SECTIONS = ("instances", "methods")
FROM_ENVIRONMENT = "env:"
"""Begins an override that is read from the environment, which keeps a password off a command line."""
# Several values of these make one list, where those of any other key make an axis.
_LISTS = (("seeds",), ("tune", "test"), ("instances", "files"), ("instances", "select"))
_SPACE_KEY = re.compile(r"(tune\.(space|when)|(instances|methods)\.[^.]+\.sample\.space)\..+")
"""Under these keys a sweep describes a space, and stays the text that a file would have."""
_SWEEP = re.compile(r"\w+\(")


class Sweep(list[Any]):
    """The values of `a,b` or `range(…)`, as opposed to the one value `[a,b]`."""


@dataclass(frozen=True)
class Override:
    """One `KEY=VALUE`; `path` is the key's parts."""

    text: str
    path: tuple[str, ...]
    value: Any
    deletes: bool

    def leaves(self) -> Iterator[tuple[tuple[str, ...], Any]]:
        """The values that it sets, each after its path."""
        return _leaves(self.path, self.value)


def parse_override(text: str) -> Override:
    """Parse `key=value`, `+key=value`, `key=a,b`, `key=range(…)`, `~key` or `env:NAME`."""
    if text.startswith(FROM_ENVIRONMENT) and "=" not in text:
        if (name := text.removeprefix(FROM_ENVIRONMENT)) not in os.environ:
            raise InputError(f"{text}: the environment variable {name} is not set; it should hold KEY=VALUE")
        text = os.environ[name]
    key, equals, value = (part.strip() for part in text.partition("="))
    deletes = key.startswith("~")
    key = key.lstrip("~+")
    if not all(key.split(".")) or not (equals or deletes):
        raise InputError(f"expected an override of the form KEY=VALUE, got {shown(text)}")
    first, *rest = key.split(".")
    if _SPACE_KEY.fullmatch(key) and (_SWEEP.match(value) or re.fullmatch(r"[^\[{'\"]*,.*", value)):
        return Override(text, (normal_key(first), *rest), value, deletes)
    return Override(text, (normal_key(first), *rest), parse_value(value, key), deletes)


def parse_value(text: str, place: str) -> Any:
    """The value, or the Sweep of values, that `text` spells."""
    try:
        parsed = OverridesParser.create().parse_override(f"key={text}")
    except HydraException:
        if re.match(r"(range|choice|interval|glob|sort|shuffle)\(", text):
            raise InputError(f"{place}: cannot read the sweep {shown(text)}") from None
        # Hydra's grammar has no accents or brackets in unquoted text, but paths do.
        return parse_assignment(f"{place}={text}")[1]
    if not parsed.is_sweep_override():
        return _plain(parsed.value())
    if not parsed.is_discrete_sweep() or text.startswith("glob("):
        raise InputError(f"{place}: a sweep lists its values, as in a,b or range(0,10,2)")
    if isinstance(sweep := parsed.value(), RangeSweep):
        size = ((sweep.stop or 0) - (sweep.start or 0)) / sweep.step if sweep.step else 0
        if not 0 < size <= limits.RUNS:
            raise InputError(f"{place}: {text} must have from 1 to {limits.RUNS:,} values")
    return Sweep(_plain(value) for value in parsed.sweep_iterator())


def apply_override(config: dict[str, Any], override: Override) -> None:
    """Change `config` in place."""
    path, value = override.path, override.value
    is_list = path in _LISTS or (len(path) == 3 and path[::2] in _LISTS)
    if isinstance(value, Sweep) and is_list:
        value = list(value)
    if path[0] in SECTIONS and len(path) > 2:
        _apply_to_entry(_child(_child(config, path[0]), path[1]), path[2:], value, override.deletes)
    elif isinstance(value, Sweep):
        raise InputError(
            "only a key of one method or instance entry can be swept, as in methods.ga.population=50,100"
        )
    else:
        _assign(config, path, value, override.deletes)


def merge(target: dict[str, Any], source: dict[str, Any]) -> None:
    """Lay `source` over `target`: mappings are merged and all else is replaced."""
    for key, value in source.items():
        key = existing_key(target, key)
        if isinstance(value, dict) and isinstance(target.get(key), dict):
            merge(target[key], value)
        else:
            target[key] = value


def existing_key(mapping: dict[str, Any], key: str) -> str:
    """`key` as `mapping` spells it, if it has it."""
    if key in mapping:
        return key
    return next((other for other in mapping if normal_key(other) == normal_key(key)), key)


def _apply_to_entry(entry: dict[str, Any], path: tuple[str, ...], value: Any, deletes: bool) -> None:
    """Give a key of an entry one value or an axis of them, in place of whichever it had."""
    if path[0] == "zip" and len(path) > 1 and isinstance(value, Sweep):
        path, value = ("zip", ".".join(path[1:])), list(value)
    if path[0] == "grid" and len(path) > 1:
        path = path[1:]
        if not deletes:
            value = Sweep(value if isinstance(value, list) else [value])
    axis = ".".join(path)
    if path[0] == "set" and len(path) > 1:
        path = ("set", ".".join(path[1:]))
    had_axis = _remove(entry.get(existing_key(entry, "grid")), axis)
    if path[0] != "set" and len(path) > 1 and not deletes and not isinstance(value, dict):
        _remove(entry, axis)
    if isinstance(value, Sweep):
        fixed = _child(entry, "set") if path[0] == "set" else entry
        fixed.pop(existing_key(fixed, axis.removeprefix("set.")), None)
        _child(entry, "grid")[axis] = list(value)
    elif not (deletes and had_axis):
        _assign(entry, path, value, deletes)


def _remove(mapping: object, name: str) -> bool:
    """Remove a key such as `a.b`, which may be written as `a: {b: …}`, and say whether it was there."""
    if not isinstance(mapping, dict):
        return False
    head, dot, rest = name.partition(".")
    was_nested = bool(dot) and _remove(mapping.get(existing_key(mapping, head)), rest)
    return mapping.pop(existing_key(mapping, name), None) is not None or was_nested


def _assign(mapping: dict[str, Any], path: tuple[str, ...], value: Any, deletes: bool) -> None:
    for key in path[:-1]:
        mapping = _child(mapping, key)
    key = existing_key(mapping, path[-1])
    if not deletes:
        merge(mapping, {key: value})
    elif key in mapping:
        del mapping[key]
    else:
        raise InputError(f"there is no '{key}' to remove")


def _child(mapping: dict[str, Any], key: str) -> dict[str, Any]:
    key = existing_key(mapping, key)
    if mapping.get(key) is None:
        mapping[key] = {}
    child = mapping[key]
    if not isinstance(child, dict):
        raise InputError(f"'{key}' is {shown(child)}, which has no keys; replace it whole")
    return child


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_plain(item) for item in value]
    return value.text if isinstance(value, QuotedString) else value


def _leaves(path: tuple[str, ...], value: Any) -> Iterator[tuple[tuple[str, ...], Any]]:
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _leaves((*path, key), item)
    else:
        yield path, value
