"""Which edits to a user's code repeat which runs."""

import os
import sys

import pytest

from frpexp.core.errors import InputError

FILES = {
    "mine.py": '''\
"""Two methods."""
import math
import shared
from shared import used
from kit import tools

STEP = 1
MOVES = {}


def register(move):
    MOVES[move.__name__] = move
    return move


@register
def swap():
    return "swap"


def helper():
    return STEP + used()


def a(program, run, *, heat: float = 1.0):
    """The first."""
    helper(), shared.by_attribute(), tools.tool()


def b(program, run):
    from late import imported_inside

    imported_inside(), MOVES, math.pi


if __name__ == "__main__":
    print("demo")
''',
    "shared.py": "def used(): return 10\ndef by_attribute(): return 20\ndef unused(): return 30\n",
    "late.py": "def imported_inside():\n    return 40\n",
    "kit/__init__.py": "",
    "kit/tools.py": "from .deep import DEPTH\n\ndef tool():\n    return DEPTH\n",
    "kit/deep.py": "DEPTH = 50\nOTHER = 60\n",
}


def changed_by(lab, file, old, new):
    before = lab.keys()
    text = (lab.folder / file).read_text()
    assert old in text
    (lab.folder / file).write_text(text.replace(old, new))
    return {run[1] for run, key in lab.keys().items() if key != before[run]}


@pytest.mark.parametrize(
    ("file", "old", "new", "repeated"),
    [
        ("mine.py", "math.pi", "math.e", {"b"}),
        ("mine.py", "heat: float = 1.0", "heat: float = 2.0", {"a"}),
        ("mine.py", "STEP + used()", "STEP - used()", {"a"}),
        ("mine.py", "STEP = 1", "STEP = 2", {"a"}),
        ("mine.py", '"swap"', '"flip"', {"b"}),
        ("mine.py", "import math", "import cmath as math", {"b"}),
        ("mine.py", "MOVES = {}", "MOVES = {}\nMOVES.clear()", {"a", "b"}),
        ("mine.py", "The first.", "Reworded.", set()),
        ("mine.py", "import math", "# A comment.\n\nimport math, os", set()),
        ("mine.py", "STEP = 1", "STEP = 1\n\ndef c(program, run):\n    return STEP", set()),
        ("mine.py", '"demo"', '"other"', set()),
        ("shared.py", "10", "11", {"a"}),
        ("shared.py", "20", "21", {"a"}),
        ("shared.py", "30", "31", set()),
        ("late.py", "40", "41", {"b"}),
        ("kit/deep.py", "50", "51", {"a"}),
        ("kit/deep.py", "60", "61", set()),
    ],
)
def test_an_edit_repeats_the_methods_that_reach_it(lab, file, old, new, repeated):
    (lab.folder / "kit").mkdir()
    for name, text in FILES.items():
        (lab.folder / name).write_text(text)
    lab.write(methods={"a": {"_target_": "mine.a"}, "b": {"_target_": "mine.b"}, "exact": {}})
    assert changed_by(lab, file, old, new) == repeated


def test_a_lookup_by_name_makes_the_whole_module_count(lab):
    (lab.folder / "mine.py").write_text(
        "def f():\n    return 1\n\ndef a(program, run):\n    globals()['f']()\n"
    )
    lab.write(methods={"a": {"_target_": "mine.a"}})
    assert changed_by(lab, "mine.py", "return 1", "return 2") == {"a"}


def test_editing_a_generator_repeats_its_instances(lab):
    assert changed_by(lab, "zoo.py", "permutation(100)", "permutation(200)") == {"guess"}


def test_an_edited_method_is_run_again_as_edited_and_alone(lab):
    source = (
        "def a(program, run):\n    run.note(version=1)\n\ndef b(program, run):\n    run.note(version=7)\n"
    )
    (lab.folder / "mine.py").write_text(source)
    lab.write(methods={"a": {"_target_": "mine.a"}, "b": {"_target_": "mine.b"}})
    lab.solve()
    (lab.folder / "mine.py").write_text(source.replace("=1", "=2"))
    assert lab.solve()["version"].tolist() == [2, 7, 2, 7]
    assert len(lab.journalled()) == 6


def test_a_command_is_keyed_by_its_script_its_imports_and_its_executable(lab, monkeypatch):
    (lab.folder / "solver.py").write_text("import engine\n")
    (lab.folder / "engine.py").write_text("SPEED = 1\n")
    (lab.folder / "bin").mkdir()
    (lab.folder / "bin" / "on-path").write_text("#!/bin/sh\necho 1\n")
    (lab.folder / "bin" / "on-path").chmod(0o755)
    monkeypatch.setenv("PATH", f"{lab.folder / 'bin'}{os.pathsep}{os.environ['PATH']}")
    script = {"method": "command", "argv": [sys.executable, "solver.py", "{instance}", "{solution}"]}
    lab.write(methods={"script": script, "program": {"method": "command", "argv": ["on-path", "{solution}"]}})
    assert changed_by(lab, "solver.py", "engine", "engine  # Edited.") == {"script"}
    assert changed_by(lab, "engine.py", "1", "2") == {"script"}
    assert changed_by(lab, "bin/on-path", "1", "2") == {"program"}


def test_a_commands_words_start_each_at_its_own_place(lab, tmp_path, monkeypatch):
    (lab.folder / "solver.sh").write_text("echo 1 0 0 0 > $1\n")
    (tmp_path / "shell").write_text('#!/bin/sh\nexec sh "$@"\n')
    (tmp_path / "shell").chmod(0o755)
    lab.write(
        vars={"shell": "absent"}, methods={"command": {"argv": ["${vars.shell}", "solver.sh", "{solution}"]}}
    )
    monkeypatch.chdir(tmp_path)
    assert lab.solve("vars.shell=shell")["status"].tolist() == ["feasible"] * 2
    with pytest.raises(InputError, match=r"methods\.command: argv: 'absent' is not an executable"):
        lab.solve()
