"""YAML and JSON as plain data: lists, mappings with text keys, numbers, text, booleans and None."""

import json
import re
from pathlib import Path
from typing import Any

import yaml

from frpexp.core import limits
from frpexp.core.errors import InputError, located, shown
from frpexp.text.decoding import read_text
from frpexp.text.yaml_data import TOO_DEEP, plain_value, yaml_data


def read_document(path: str | Path) -> Any:
    """The data in a YAML or JSON file."""
    with located(path):
        return parse_document(read_text(path))


def parse_document(text: str) -> Any:
    """The data in YAML or JSON text. Duplicate keys, tags and what passes the limits are refused."""
    if text[:1000].lstrip().startswith("//"):
        text = re.sub(r"(?m)^[ \t]*//.*", "", text)
    if text[:1000].lstrip().startswith(("{", "[")):
        try:
            return _within_depth(json.loads(text, object_pairs_hook=_unique))
        except InputError:
            raise
        except (ValueError, RecursionError):
            pass  # It may be YAML in flow style; if not, YAML's message has the line.
    try:
        # A bare `>` opens a block of text in YAML, which nobody means by `sense: >=`.
        return yaml_data(re.sub(r"(?i)(\bsense *: +)>=", r'\1">="', text) if ">=" in text else text)
    except yaml.MarkedYAMLError as error:
        raise InputError(_explain(error, text)) from None
    except (yaml.YAMLError, UnicodeError):
        control = re.search(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", text)
        line = text.count("\n", 0, control.start() if control else 0) + 1
        raise InputError(f"line {line}: a control character, which YAML does not allow") from None


def parse_assignment(text: str) -> tuple[str, Any]:
    """The key and the value of `KEY=VALUE`, as typed on a command line."""
    key, equals, value = (part.strip() for part in text.partition("="))
    if not key or not equals:
        raise InputError(f"expected KEY=VALUE, got {shown(text)}")
    with located(key):
        return key, parse_document(value) if value.startswith(("[", "{", "'", '"')) else plain_value(value)


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """A JSON object as a dict. Python's own would silently keep the last of two equal keys."""
    mapping: dict[str, Any] = {}
    for key, value in pairs:
        if key in mapping:
            raise InputError(f"duplicate key {shown(key)}; keep one")
        mapping[key] = value
    return mapping


def _within_depth(document: Any) -> Any:
    """`document`, if it is nested within the limit. It is walked by levels, so no stack overflows."""
    level = [document]
    for _ in range(limits.NESTING):
        contents = (item.values() if isinstance(item, dict) else item for item in level)
        level = [item for items in contents for item in items if type(item) in (dict, list)]
    if level:
        raise InputError(TOO_DEEP)
    return document


def _explain(error: yaml.MarkedYAMLError, text: str) -> str:
    """PyYAML's error as a message with the line and the likely cause."""
    if "nesting depth" in str(error.problem):  # The parser's own limit, where it looks far ahead.
        return TOO_DEEP
    lines = text.rstrip().split("\n")
    mark, opened = error.problem_mark, error.context_mark
    number = mark.line if mark else 0
    if number >= len(lines) or (mark and mark.index >= len(text.rstrip())):
        begun = f" in what starts on line {min(opened.line + 1, len(lines))}" if opened else ""
        return f"line {len(lines)}: the text ends{begun}; is it truncated, or a bracket or quote not closed?"
    line = lines[number]
    if "\t" in line[: len(line) - len(line.lstrip())]:
        return f"line {number + 1}: indented with a tab; YAML needs spaces"
    context = f" ({error.context} from line {opened.line + 1})" if opened and opened.line != number else ""
    return f"line {number + 1}: not valid YAML or JSON at {shown(line.strip())}: {error.problem}{context}"
