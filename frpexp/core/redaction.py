"""Keeping passwords and tokens out of all that is written or printed.

A text is taken for a secret if it is the password in a URI (or the whole user part of an http one, which
is how tokens are given there), if it follows `Bearer`, or if it is the value of a key, an option or an
environment variable whose name ends in a word such as `password` or `token`. Once found in one place, it is
hidden in every other, so a password that reaches a URI through an interpolation is hidden at its source too.
"""

import os
import re
from collections.abc import Collection, Iterator, Mapping
from functools import lru_cache
from typing import Any, TypeVar, cast
from urllib.parse import unquote

HIDDEN = "***"
HIDDEN_VARIABLE = "FRPEXP_HIDDEN_"
"""With a number, names a variable that carries what would otherwise be in a script or on a command line."""

_WORDS = r"(?:password|passwd|passphrase|secret|token|(?:api|access|secret|account)[_-]?key)"
_NAME = re.compile(rf"(?i){_WORDS}$")
# A shell's `$NAME` and `$(command)`, and Hydra's `${key}`, only say where a secret is.
_VALUE = r"""(?:'(?P<a>[^'$][^']*)'|"(?P<b>[^"$`][^"]*)"|(?P<c>[^\s'"$`&;,][^\s'"&;,]*))"""
# The bounds on lengths keep the search linear on a solver's long output.
_PLACES = (
    # People leave @ and / unescaped in passwords, so one reaches to the last @. A port is no password.
    re.compile(r"://[^/:@\s]*:(?!\d{1,5}[/,])(?P<a>\S{1,2000})@"),
    # SQLAlchemy also takes one that has spaces, or that begins as a port and a path would.
    re.compile(r"sql[+\w]{0,40}://[^/:@\s]*:(?!\d{1,5}/[^@\s]*\s)(?P<a>[^@\n]{1,200})@"),
    re.compile(r"https?://(?P<a>[^/:@\s]+)@"),
    re.compile(rf"(?i)(?:{_WORDS}|[?&;](?:pwd|sig))={_VALUE}"),
    re.compile(rf"(?i)--[\w-]{{0,40}}{_WORDS} +(?!-){_VALUE}"),
    re.compile(r"(?i)(?:pwd|password)%3D(?P<a>.+?)(?=%3B|[&\s]|$)"),
    re.compile(r"\bBearer (?P<a>[\w.~+/=-]{8,})"),
)
_SHORTEST_SOUGHT = 6
"""A shorter secret is hidden only in the places above: sought everywhere, it would match ordinary text."""

_Data = TypeVar("_Data")


def without_secrets(data: _Data, known: Collection[str] = ()) -> _Data:
    """A text, or a copy of nested mappings and lists, with `***` in place of each password and token.

    Args:
        data: What is about to be written. Keys, and values other than text, stay as they are.
        known: Further secrets, as `secrets_in` found them elsewhere. Those of the environment always count.

    Example:
        >>> without_secrets({"uri": "postgresql://me:hunter2@db/runs", "vars": {"pw": "hunter2"}})
        {'uri': 'postgresql://me:***@db/runs', 'vars': {'pw': '***'}}
    """
    in_environment = {
        secret for name in os.environ if _may_hold_secret(name) for secret in _found(os.environ[name], name)
    }
    sought = {item for item in {*known, *secrets_in(data), *in_environment} if len(item) >= _SHORTEST_SOUGHT}
    return cast(_Data, _hidden(data, "", sorted(sought, key=len, reverse=True)))


def secrets_in(data: object) -> set[str]:
    """The passwords and tokens in a text, or in nested mappings and lists."""
    return set(_found(data, ""))


def masked(text: str) -> str:
    """`text` with its secrets hidden in their own places only, so a URI still names its user and host."""
    for place in _PLACES:
        text = place.sub(_masked_match, text)
    return text


@lru_cache(maxsize=4096)
def _may_hold_secret(variable: str) -> bool:
    is_address = variable.upper().endswith(("_URI", "_URL", "_ADDRESS", "_PROXY"))
    return is_address or variable.startswith(HIDDEN_VARIABLE) or bool(_NAME.search(variable))


def _found(data: object, name: str) -> Iterator[str]:
    if isinstance(data, Mapping):
        for key, value in data.items():
            yield from _found(value, str(key))
    elif isinstance(data, list | tuple):
        for value, its_name in _named(data):
            yield from _found(value, its_name)
    elif isinstance(data, str):
        found = [data] if _NAME.search(name) else []
        found += [match[match.lastgroup or 0] for place in _PLACES for match in place.finditer(data)]
        for secret in found:
            if secret not in ("", HIDDEN) and not secret.startswith("${"):
                yield from (secret, unquote(secret))


def _hidden(data: Any, name: str, sought: list[str]) -> Any:
    if isinstance(data, Mapping):
        return {key: _hidden(value, str(key), sought) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_hidden(value, its_name, sought) for value, its_name in _named(data)]
    if isinstance(data, int) and str(data) in sought:
        return HIDDEN  # YAML has read a password of digits as a number.
    if not (isinstance(data, str) and data):
        return data
    if _NAME.search(name):
        return HIDDEN
    data = masked(data)
    for secret in sought:
        if secret in data:
            # As a whole word only: the password `postgres` must leave `postgresql://` alone.
            data = re.sub(rf"(?<![^\W_]){re.escape(secret)}(?![^\W_])", HIDDEN, data)
    return data


def _named(items: Collection[Any]) -> Iterator[tuple[Any, str]]:
    """Each item with the option before it, since a command line has `--token` and its value apart."""
    option = ""
    for item in items:
        is_option = isinstance(item, str) and item.startswith("--")
        yield item, "" if is_option else option
        option = item if is_option and "=" not in item else ""


def _masked_match(match: re.Match[str]) -> str:
    start, end = match.span(match.lastgroup or 0)
    if match.string.startswith("${", start):
        return match[0]
    return match.string[match.start() : start] + HIDDEN + match.string[end : match.end()]
