"""What there is to run: experiments, generators, methods and models, with their parameters."""

import ast
import inspect
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from frpexp.core.errors import InputError, suggestion
from frpexp.core.keys import normal_key
from frpexp.core.parameters import REQUIRED
from frpexp.core.plugins import Registry
from frpexp.generators import GENERATORS
from frpexp.methods import METHODS
from frpexp.models import Model, all_models
from frpexp.models.base import MEANINGS
from frpexp.runners.config.compose import shipped_experiments
from frpexp.text.documents import read_document

Entry = dict[str, Any]
_REGISTRIES = {"generators": GENERATORS, "methods": METHODS}


def catalogue(wanted: Sequence[str] = ()) -> dict[str, dict[str, Entry]]:
    """List the experiments, generators, methods and models, as `frpexp list` does.

    The list has what is shipped, what installed packages add, and the functions in the working directory's
    modules.

    Args:
        wanted: Kinds, names or dotted paths to narrow it to. By default it lists everything.

    Returns:
        For each kind and each name in it, a `summary` and the `parameters`.

    Raises:
        InputError: If a wanted name is unknown.

    Example:
        >>> frpexp.catalogue(["ga"])["methods"]["ga"]["parameters"]["population"]["default"]
        100
    """
    known = [("experiments", name) for name in shipped_experiments()]
    known += [(kind, name) for kind, registry in _REGISTRIES.items() for name in registry.names()]
    known += [("models", name) for name in all_models()]
    found: dict[str, dict[str, Entry]] = {}
    for kind, name in [pair for word in wanted for pair in _chosen(word, known)] or known:
        found.setdefault(kind, {})[name] = _entry(kind, name)
    for kind, registry in _REGISTRIES.items():
        if not wanted or kind in map(normal_key, wanted):
            found[kind].update(_local(registry))
    return found


def _chosen(word: str, known: list[tuple[str, str]]) -> list[tuple[str, str]]:
    if found := [pair for pair in known if normal_key(word) in map(normal_key, pair)]:
        return found
    if "." not in word:
        words = dict.fromkeys(each for pair in known for each in pair)
        raise InputError(f"nothing is called '{word}'; {suggestion(word, words)}")
    # A method can be called with a generator's one argument too, so this finds either.
    arguments = inspect.signature(GENERATORS.find(word).function).parameters
    needed = [
        item for item in arguments.values() if item.default is REQUIRED and item.kind < item.KEYWORD_ONLY
    ]
    return [("methods" if len(needed) > 1 and "rng" not in arguments else "generators", word)]


def _entry(kind: str, name: str) -> Entry:
    if kind == "experiments":
        return {
            "summary": read_document(shipped_experiments()[name]).get("description", ""),
            "parameters": {},
        }
    if kind == "models":
        return {"summary": all_models()[name].summary, "parameters": _model_keys(all_models()[name])}
    try:
        plugin = _REGISTRIES[kind].find(name)
    except InputError as error:
        # One broken package must not hide the rest.
        return {"summary": f"cannot be loaded: {str(error).splitlines()[-1]}", "parameters": {}}
    parameters = {name: _parameter(item.allowed, item.default) for name, item in plugin.parameters.items()}
    return {"summary": plugin.summary, "parameters": parameters}


def _model_keys(model: Model) -> dict[str, Entry]:
    """The keys that the model needs of an objective, and those that say how a constraint is to hold."""
    keys = {key: _parameter(MEANINGS.get(key, ""), REQUIRED) for key in (*model.needs, *model.needed_parts)}
    return keys | {key: _parameter(MEANINGS[key], default) for key, default in model.optional_keys.items()}


def _parameter(allowed: str, default: Any) -> Entry:
    return {"allowed": allowed} | ({} if default is REQUIRED else {"default": _plain(default)})


def _plain(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value if isinstance(value, str | int | float | None) else str(value)


def _local(registry: Registry) -> Iterator[tuple[str, Entry]]:
    """The functions here whose first arguments are named as a plug-in's are.

    They are known from their source alone: to import every file in a folder would run its scripts.
    """
    for file in sorted(Path.cwd().glob("*.py")):
        try:
            body = ast.parse(file.read_bytes()).body if file.stem.isidentifier() else []
        except (OSError, SyntaxError, ValueError):
            continue
        for node in body:
            if isinstance(node, ast.FunctionDef) and not node.name.startswith("_"):
                declared = list(_declared(node.args).items())
                count = len(registry.arguments)
                # A method is known by its `run`, whatever it calls its instance.
                if [name for name, _ in declared[count - 1 : count]] == [registry.arguments[-1]]:
                    summary = (ast.get_docstring(node) or "").partition("\n")[0]
                    yield (
                        f"{file.stem}.{node.name}",
                        {"summary": summary, "parameters": dict(declared[count:])},
                    )


def _declared(arguments: ast.arguments) -> dict[str, Entry]:
    positional = [*arguments.posonlyargs, *arguments.args]
    defaults = [
        *[None] * (len(positional) - len(arguments.defaults)),
        *arguments.defaults,
        *arguments.kw_defaults,
    ]
    return {
        item.arg: _parameter(ast.unparse(item.annotation) if item.annotation else "", _literal(default))
        for item, default in zip([*positional, *arguments.kwonlyargs], defaults, strict=True)
    }


def _literal(node: ast.expr | None) -> Any:
    if node is None:
        return REQUIRED
    try:
        return ast.literal_eval(node)
    except (ValueError, TypeError):
        return ast.unparse(node)
