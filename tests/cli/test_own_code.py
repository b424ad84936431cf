"""`new`, `check` and `list`, and plug-ins from an installed package."""

import json
import os
import subprocess
import sys

import pytest

from frpexp.cli import main
from frpexp.generators import GENERATORS
from frpexp.methods import METHODS

pytestmark = pytest.mark.filterwarnings("ignore:.*use of fork:DeprecationWarning")


def frpexp(*words, cwd, **variables):
    command = [sys.executable, "-P", "-m", "frpexp", *words]
    return subprocess.run(
        command, cwd=cwd, env=os.environ | variables, capture_output=True, text=True, check=False
    )


@pytest.fixture
def study(tmp_path):
    assert main(["new", str(tmp_path / "mon étude")]) == 0
    return tmp_path / "mon étude"


def test_the_new_study_runs_with_its_own_method_and_generator(study):
    done = frpexp(
        "run",
        "study.yaml",
        "workers=0",
        "tracking=off",
        "time_limit=0.05",
        "seeds=1",
        "--shard",
        "0/1",
        cwd=study,
    )
    assert done.returncode == 0, done.stderr
    from frpexp.api import status

    runs = status(study / "results/study").runs
    assert len(runs) == 7 * 4
    assert set(runs[runs["method"] == "climb[changes=4]"]["status"]) == {"feasible"}


def test_new_overwrites_nothing(study, capsys):
    (study / "study.yaml").unlink()
    (study / "my_methods.py").write_text("mine")
    assert main(["new", str(study)]) == 2
    assert "my_methods.py exists" in capsys.readouterr().err
    assert ((study / "my_methods.py").read_text(), (study / "study.yaml").exists()) == ("mine", False)


def test_check_passes_the_new_method_and_prints_only_json(study):
    with (study / "my_methods.py").open("a") as file:
        file.write("\nprint('noise')\n")
    done = frpexp(
        "check", "my_methods.climb", "--param", "neighbours=20", "--time-limit", "30ms", "--json", cwd=study
    )
    outcome = json.loads(done.stdout)
    assert (done.returncode, outcome["passed"]) == (0, True)
    assert outcome["statuses"]["continuous and integer"] == "unsupported"


def test_check_shows_the_users_traceback(tmp_path):
    (tmp_path / "mine.py").write_text("def broken(program, run):\n    return 1 / 0\n")
    done = frpexp("check", "mine.broken", cwd=tmp_path)
    assert done.returncode == 1
    assert "FAILED  runs without an error" in done.stdout
    assert 'mine.py", line 2, in broken' in done.stdout
    assert "conformance" not in done.stdout


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["check", "exatc"], "did you mean 'exact'"),
        (["check", "exact", "--param", "backand=cbc"], "did you mean 'backend'"),
        (["list", "method"], "did you mean 'methods'"),
    ],
)
def test_bad_input_is_exit_2(words, cause, capsys):
    assert main(words) == 2
    assert cause in capsys.readouterr().err


def test_list_has_all_that_is_shipped_and_the_local_functions_without_running_a_script(
    study, monkeypatch, capsys
):
    (study / "script.py").write_text("raise SystemExit('run')\ndef walk(program, run, steps=3, *, size): ...")
    monkeypatch.chdir(study)
    capsys.readouterr()
    assert main(["list", "--json"]) == 0
    listed = json.loads(capsys.readouterr().out)
    assert list(listed["methods"]) == [*METHODS.built_in, "my_methods.climb", "script.walk"]
    assert list(listed["generators"]) == [*GENERATORS.built_in, "my_generators.risky_projects"]
    assert listed["methods"]["my_methods.climb"]["parameters"]["neighbours"]["default"] == 50
    assert listed["methods"]["script.walk"]["parameters"] == {
        "steps": {"allowed": "", "default": 3},
        "size": {"allowed": ""},
    }
    assert "quickstart" in listed["experiments"]
    summaries = [
        entry["summary"] for kind in listed.values() for name, entry in kind.items() if "." not in name
    ]
    assert all(summary and "cannot be loaded" not in summary for summary in summaries)


PACKAGE = """\
[project]
name = "tiny-plugins"
version = "1"
[project.entry-points."frpexp.methods"]
lowest = "tiny_plugins:lowest"
broken = "absent_module:method"
[project.entry-points."frpexp.generators"]
ones = "tiny_plugins:ones"
"""
MODULE = '''\
import frpexp

def lowest(program, run, *, lift: int = 0):
    """The lower bounds, lifted."""
    run.offer(program.lower + lift)

def ones(rng, *, n: int):
    return frpexp.Problem(variables={"count": n}, objectives=[{"sense": "min", "coefficients": [1] * n}])
'''


def test_an_installed_package_adds_a_method_and_a_generator(tmp_path):
    (source := tmp_path / "source").mkdir()
    (source / "pyproject.toml").write_text(PACKAGE)
    (source / "tiny_plugins.py").write_text(MODULE)
    wheel = "import setuptools.build_meta as backend; backend.build_wheel('..')"
    subprocess.run([sys.executable, "-c", wheel], cwd=source, check=True, capture_output=True)
    install = ["install", "--no-index", "--no-deps", "--target", "site", *map(str, tmp_path.glob("*.whl"))]
    subprocess.run([sys.executable, "-m", "pip", *install], cwd=tmp_path, check=True, capture_output=True)
    installed = {"cwd": tmp_path, "PYTHONPATH": str(tmp_path / "site")}

    listed = " ".join(frpexp("list", "lowest", "broken", "tiny_plugins.ones", **installed).stdout.split())
    assert "lowest The lower bounds, lifted. lift=0 a whole number broken cannot be loaded" in listed
    assert "Generators tiny_plugins.ones n (required) a whole number" in listed

    (tmp_path / "e.yaml").write_text("instances: {ones: {n: 3}}\nmethods: {lowest: {grid: {lift: [1, 2]}}}")
    done = frpexp("run", "e.yaml", "workers=0", "tracking=off", "--shard", "0/1", **installed)
    assert done.returncode == 0, done.stderr
    from frpexp.api import status

    assert sorted(status(tmp_path / "results/e").runs["objective"]) == [3, 6]
