"""YAML's events to plain data.

PyYAML's own loader keeps the last of two equal keys, reads `1e3` as text and `010` as 8, and has no
limits. Its parser is used, and the data is put together here.
"""

import re
from typing import Any, NamedTuple

import yaml

from frpexp.core import limits
from frpexp.core.errors import InputError, shown

TOO_DEEP = f"nested deeper than the limit of {limits.NESTING} levels"
_PARSER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_WHOLE = re.compile(r"[-+]?\d{1,100}(_\d{3}){0,9}")
_DECIMAL = re.compile(r"[-+]?(\d+(_\d{3})*(\.\d*)?|\.\d+)([eE][-+]?\d+)?")
_WORDS: dict[str, Any] = {
    **dict.fromkeys(("", "~", "null")),
    **dict.fromkeys(("true", "yes", "on"), True),
    **dict.fromkeys(("false", "no", "off"), False),
    **{sign + word: float(sign + "inf") for sign in ("", "+", "-") for word in (".inf", "inf", "infinity")},
    ".nan": float("nan"),
}
_TAGS = {f"tag:yaml.org,2002:{name}" for name in ("str", "int", "float", "bool", "null", "seq", "map")}


def plain_value(text: str) -> Any:
    """What unquoted text stands for: a number, a boolean, None, or itself."""
    number = text.replace("−", "-")
    if _WHOLE.fullmatch(number):
        return int(number)
    if _DECIMAL.fullmatch(number):
        return float(number)
    return _WORDS.get(number.lower(), text)


def yaml_data(text: str) -> Any:
    """The one document in `text`; None if there is none."""
    builder = _Builder(text)
    documents = []
    for event in builder.events:
        if isinstance(event, yaml.NodeEvent) and (value := builder.value(event, 0)) is not None:
            documents.append(value)
            if len(documents) > 1:
                raise _refusal(event, "a second document starts here, after `---`; keep one in a file")
    return documents[0] if documents else None


class _Anchor(NamedTuple):
    """The value behind `&name`, with the count of values in it and its depth of nesting."""

    value: Any
    size: int
    height: int


class _Builder:
    """Builds data from the parser's events.

    It counts the values that aliases repeat, because a few nested aliases can stand for billions of values.
    """

    def __init__(self, text: str) -> None:
        self.events = yaml.parse(text, Loader=_PARSER)
        self._anchors: dict[str, _Anchor] = {}
        self._values = 0
        self._repeated = 0
        self._deepest = 0

    def value(self, event: Any, depth: int) -> Any:
        """The data of the node that `event` starts, `depth` levels down."""
        if isinstance(event, yaml.AliasEvent):
            return self._alias(event, depth)
        if event.tag not in (None, "!") and event.tag not in _TAGS:
            raise _refusal(event, f"the tag {shown(event.tag)} is not allowed: this file holds plain data")
        if event.anchor is None:
            return self._content(event, depth)
        before, deepest, self._deepest = self._values, self._deepest, depth
        value = self._content(event, depth)
        self._anchors[event.anchor] = _Anchor(value, self._values - before, self._deepest - depth)
        self._deepest = max(deepest, self._deepest)
        return value

    def _content(self, event: Any, depth: int) -> Any:
        self._values += 1
        if isinstance(event, yaml.ScalarEvent):
            typed = not event.tag.endswith(("str", "!")) if event.tag else not event.style
            return plain_value(event.value) if typed else event.value
        self._reach(event, depth + 1)
        if isinstance(event, yaml.MappingStartEvent):
            return self._mapping(depth + 1)
        items = []
        while not isinstance(item := next(self.events), yaml.SequenceEndEvent):
            items.append(self.value(item, depth + 1))
        return items

    def _mapping(self, depth: int) -> dict[str, Any]:
        """A mapping, with the mappings under `<<` merged into it. Its own keys take precedence."""
        mapping: dict[str, Any] = {}
        lines: dict[str, int] = {}
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            if not isinstance(event, yaml.ScalarEvent):
                raise _refusal(event, "a key must be a word, not a list, a mapping or an alias")
            if (key := event.value) in lines:
                raise _refusal(
                    event, f"duplicate key {shown(key)}, first given on line {lines[key]}; keep one"
                )
            lines[key] = _line(event)
            value = self.value(next(self.events), depth)
            if key != "<<" or event.style:
                mapping[key] = value
                continue
            for merged in value if isinstance(value, list) else [value]:
                if not isinstance(merged, dict):
                    raise _refusal(event, "`<<` merges mappings only")
                mapping.update({name: item for name, item in merged.items() if name not in mapping})
        return mapping

    def _alias(self, event: Any, depth: int) -> Any:
        if (anchor := self._anchors.get(event.anchor)) is None:
            raise _refusal(
                event, f"*{event.anchor} has no finished &{event.anchor} before it; quote text with a *"
            )
        self._values += anchor.size
        self._repeated += anchor.size
        if self._repeated > limits.ALIAS_NODES:
            raise _refusal(event, f"aliases repeat more than the limit of {limits.ALIAS_NODES:,} values")
        self._reach(event, depth + anchor.height)
        return anchor.value

    def _reach(self, event: Any, depth: int) -> None:
        """Note that the nesting has reached `depth`, and refuse it past the limit."""
        self._deepest = max(self._deepest, depth)
        if depth > limits.NESTING:
            raise _refusal(event, TOO_DEEP)


def _line(event: Any) -> int:
    return int(event.start_mark.line) + 1


def _refusal(event: Any, cause: str) -> InputError:
    return InputError(f"line {_line(event)}: {cause}")
