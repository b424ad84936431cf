"""Records what a release offers and writes, for `test_release.py` to hold later versions to.

Usage, with the release's checkout first on PYTHONPATH: `python record.py FOLDER`. FOLDER/study holds the
inputs. The script adds the release's outputs to it, and writes FOLDER/interface.json.
"""

import json
import os
import re
import shutil
import sqlite3
import sys
import tempfile
from contextlib import chdir, closing
from pathlib import Path

import interface

import frpexp
from frpexp import cli

PLACEHOLDER = "@STUDY@"
"""Stands for the study's folder in the MLflow store, which holds absolute paths."""


def documented_words():
    """A class's member is public only if the release's manual or examples mention it."""
    root = Path(frpexp.__file__).parent.parent
    pages = "\n".join(page.read_text("utf-8") for page in root.glob("docs/*.md"))
    code = [path.read_text("utf-8") for path in root.glob("examples/**/*.py")]
    return set(re.findall(r"\w+", " ".join([*re.findall(r"(?s)```.*?```|`[^`]+`", pages), *code])))


def write_outputs():
    frpexp.run("study.yaml")
    frpexp.write_problem(frpexp.generate("fuzzy_knapsack", n=6), "written.yaml")
    cli.main(["interact", "two-objectives.yaml", "--auto", "--save", "saved.dialogue.yaml"])


def describe():
    words = documented_words()
    names = interface.names(Path("output"))
    for group in names:
        if group.startswith("attributes"):
            names[group] = [name for name in names[group] if name in words]
    signatures = {name: each for name, each in interface.signatures().items() if name.split(".")[-1] in words}
    # Users receive these objects, and never construct them.
    for name in (
        "Run",
        "Program",
        "Status",
        "Conformance",
        "Front",
        "analysis.Comparison",
        "analysis.Results",
    ):
        signatures[name] = None
    optima = {name: frpexp.solve(name, "enumerate").objective for name in ("plan.yaml", "written.yaml")}
    return {"signatures": signatures, "names": names, "optima": optima}


def main(folder):
    with tempfile.TemporaryDirectory() as scratch, chdir(shutil.copytree(folder / "study", f"{scratch}/s")):
        sys.path.insert(0, os.getcwd())
        write_outputs()
        (folder / "interface.json").write_text(json.dumps(describe(), indent=1) + "\n")
        with closing(sqlite3.connect("results/mlflow.db")) as database:
            dump = "\n".join(database.iterdump()).replace(os.getcwd(), PLACEHOLDER)
        (folder / "study/mlflow.sql").write_text(dump + "\n")
        # The page, its figures and its tables are large, and are made again from the journal anyway.
        left_out = shutil.ignore_patterns("__pycache__", "results", "figures", "tables", "*.html", "*lock")
        shutil.copytree(".", folder / "study", ignore=left_out, dirs_exist_ok=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
