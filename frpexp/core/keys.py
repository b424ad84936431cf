"""Keys and keywords as people type them: any letter case, spaces or hyphens for underscores."""

import re
from collections.abc import Collection, Mapping
from typing import Any

from frpexp.core.errors import InputError, shown, suggestion


def normal_key(key: object) -> str:
    """`Time Limit` and `time-limit` are both `time_limit`."""
    return re.sub(r"[\s\-]+", "_", str(key).strip().lower())


def inside(place: str, key: str) -> str:
    """The place of `key` within `place`, which is empty at the top of a file."""
    return f"{place}.{key}" if place else key


def checked_keys(mapping: object, allowed: Collection[str], place: str = "") -> dict[str, Any]:
    """A copy of `mapping` with its keys spelt as in `allowed`. Unknown and doubled keys are refused."""
    if not isinstance(mapping, Mapping):
        where = f"{place}: " if place else ""
        raise InputError(f"{where}expected a mapping of keys to values, got {shown(mapping)}")
    spelling = {normal_key(key): key for key in allowed}
    checked: dict[str, Any] = {}
    for key, value in mapping.items():
        known = key if key in allowed else spelling.get(normal_key(key))
        if known is None:
            raise InputError(f"{inside(place, str(key))}: unknown key; {suggestion(key, allowed)}")
        if known in checked:
            raise InputError(f"{inside(place, known)}: the key is given twice, once as '{key}'")
        checked[known] = value
    return checked


def keyword(
    value: object, options: Collection[str], place: str, synonyms: Mapping[str, str] | None = None
) -> str:
    """The one of `options` that `value` spells."""
    word = normal_key(value)
    word = (synonyms or {}).get(word, word)
    for option in options:
        if word == normal_key(option):
            return option
    raise InputError(f"{place}: unknown value {shown(value)}; {suggestion(value, options)}")
