"""Writing a problem to a file."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from frpexp.core.errors import InputError, Unsupported
from frpexp.formats.export import LinearModel
from frpexp.models import build_program
from frpexp.problem import Problem
from frpexp.program import Program
from frpexp.text.yaml_data import plain_value


def write_problem(problem: Problem | Program, path: str | Path) -> None:
    """Write a problem to a file.

    Args:
        problem: The problem, or its program.
        path: The file. The ending `.json`, `.mps` or `.lp` chooses that format, and any other chooses YAML.
            MPS and LP hold the deterministic program.

    Raises:
        InputError: If the file cannot be written, or if MPS or LP is asked for a problem that has several
            objectives or is not linear.

    Example:
        >>> frpexp.write_problem(frpexp.generate("binary_knapsack", n=5), "five.lp")
        >>> frpexp.read_problem("five.lp").n
        5
    """
    suffix = Path(path).suffix.lower()
    if suffix in (".mps", ".lp"):
        try:
            model = LinearModel.of(problem if isinstance(problem, Program) else _program(problem))
        except Unsupported as reason:
            raise InputError(f"{path}: {reason}") from None
        text = model.mps() if suffix == ".mps" else model.lp()
    else:
        document = (problem.problem if isinstance(problem, Program) else problem).to_dict()
        text = json_text(document) if suffix == ".json" else yaml_text(document)
    try:
        Path(path).write_text(text, encoding="utf-8")
    except OSError as error:
        raise InputError(f"{path}: cannot write the file: {error.strerror}") from None


def json_text(document: dict[str, Any]) -> str:
    """Strict JSON, in which an infinite bound is null."""
    return json.dumps(_without_infinity(document), ensure_ascii=False, allow_nan=False) + "\n"


def _program(problem: Problem) -> Program:
    if len(problem.objectives) > 1:
        raise Unsupported("MPS and LP hold one objective, and this problem has several")
    return build_program(problem)


def yaml_text(document: dict[str, Any]) -> str:
    """YAML that our reader gives back unchanged."""
    style: dict[str, Any] = {
        "default_flow_style": None,
        "sort_keys": False,
        "width": 110,
        "allow_unicode": True,
    }
    return str(yaml.dump(document, Dumper=_Dumper, **style))


def _without_infinity(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _without_infinity(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_without_infinity(item) for item in value]
    return None if value in (np.inf, -np.inf) else value


class _Dumper(getattr(yaml, "CSafeDumper", yaml.SafeDumper)):  # type: ignore[misc]
    """Writes a repeated list in full, since anchors make a file hard to edit."""

    def ignore_aliases(self, data: Any) -> bool:
        return True


def _text(dumper: yaml.SafeDumper, text: str) -> yaml.ScalarNode:
    """Quote what our reader would take for a number, as it does `1e3`."""
    return dumper.represent_scalar("tag:yaml.org,2002:str", text, None if plain_value(text) == text else '"')


_Dumper.add_representer(str, _text)
