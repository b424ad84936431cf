"""Each public name documents its parameters, its result and its errors, with an example that runs."""

import doctest
import inspect
import re
import shutil
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import frpexp

PUBLIC = {name: getattr(module, name) for module in (frpexp.analysis, frpexp) for name in module.__all__}


def section(docstring, *titles):
    """The text under the Google-style headings `titles`."""
    return "".join(re.findall(rf"(?m)^(?:{'|'.join(titles)}):\n((?: .*\n|\n)*)", docstring + "\n"))


def own_methods(value):
    members = vars(value).items() if inspect.isclass(value) else ()
    for name, member in members:
        function = getattr(member, "fget", None) or getattr(member, "__func__", member)
        if inspect.isfunction(function) and not name.startswith("_"):
            yield name, function


def omissions(value):
    """What the docstring of a public function or class lacks."""
    docstring = inspect.cleandoc(value.__doc__ or "")
    is_class = inspect.isclass(value)
    if is_class and "__init__" in vars(value):
        docstring += "\n" + inspect.cleandoc(value.__init__.__doc__ or "")
    if ">>>" not in section(docstring, "Examples?"):
        yield "an example"
    # A class that users only receive describes its attributes, and not how frpexp constructs it.
    if not is_class or not section(docstring, "Attributes"):
        is_callable = not is_class or not issubclass(value, Exception)
        described = re.findall(
            r"\w+", " ".join(re.findall(r"(?m)^ {4}([*\w, ]+):", section(docstring, "Args")))
        )
        for name in inspect.signature(value).parameters if is_callable else ():
            if name not in described:
                yield f"the parameter {name}"
    if not is_class:
        if inspect.signature(value).return_annotation not in (None, "None") and not section(
            docstring, "Returns"
        ):
            yield "Returns"
        if re.search(r"\braise \w|\blocated\(", inspect.getsource(value)) and not section(
            docstring, "Raises"
        ):
            yield "Raises"
    yield from (f"a docstring for {name}" for name, method in own_methods(value) if not method.__doc__)


def test_omissions_are_found():
    def halve(number: int, *, exact: bool = True) -> int:
        """Halve a number.

        Args:
            number: What to halve.
        """
        raise ValueError(number, exact)

    assert list(omissions(halve)) == ["an example", "the parameter exact", "Returns", "Raises"]


@pytest.mark.parametrize("name", PUBLIC)
def test_the_docstring_is_complete(name):
    assert list(omissions(PUBLIC[name])) == []


@pytest.mark.parametrize("name", PUBLIC)
def test_the_examples_run(name, examples, tmp_path, monkeypatch):
    shutil.copytree(examples, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path.copy())
    names = {"frpexp": frpexp, "np": np, "pd": pd, "Path": Path, name: PUBLIC[name]}
    runner, report = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE), []
    for test in doctest.DocTestFinder().find(PUBLIC[name], name, globs=names):
        runner.run(test, out=report.append)
    assert not runner.failures, "".join(report)
    assert runner.tries, "no example was run"
