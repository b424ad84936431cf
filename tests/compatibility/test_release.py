"""Programs written against version 0.1 keep working, and what it stored opens whole.

version-0.1/ was written by that version, through `record.py`. Nothing in it may be edited.
"""

import json
import shutil
import sqlite3
import sys
from contextlib import closing
from pathlib import Path

import pandas as pd
import pytest

import frpexp
from frpexp.cli import main
from tests.compatibility import interface

RELEASE = Path(__file__).with_name("version-0.1")
RECORDED = json.loads((RELEASE / "interface.json").read_text())
BY_POSITION = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


def copy_of_study(folder):
    study = shutil.copytree(RELEASE / "study", folder / "study")
    (study / "results").mkdir()
    with closing(sqlite3.connect(study / "results/mlflow.db")) as database:
        database.executescript((study / "mlflow.sql").read_text().replace("@STUDY@", str(study)))
    return study


@pytest.fixture
def study(tmp_path, monkeypatch):
    monkeypatch.chdir(copy_of_study(tmp_path))
    monkeypatch.setattr(sys, "path", sys.path.copy())
    yield Path.cwd()
    sys.modules.pop("release_methods", None)


def broken_calls(old, new):
    """How a call that suited the parameters `old` could fail, or change its meaning, with `new`."""
    by_name = {parameter["name"]: parameter for parameter in new}
    for position, before in enumerate(old):
        name, kind = before["name"], before["kind"]
        if kind.startswith("VAR_"):
            if kind not in [parameter["kind"] for parameter in new]:
                yield f"takes no *{name}"
            continue
        now = new[position] if kind in BY_POSITION and position < len(new) else by_name.get(name)
        if now is None or (kind != "POSITIONAL_ONLY" and now["name"] != name):
            yield f"{name} is gone or has moved"
        elif now["kind"] not in (kind, "POSITIONAL_OR_KEYWORD"):
            yield f"{name} is passed in another way"
        elif before["default"] not in (None, now["default"]):
            yield f"the default of {name} was {before['default']}"
    for now in new[len([each for each in old if each["kind"] in BY_POSITION]) :]:
        is_new = now["name"] not in [parameter["name"] for parameter in old]
        if is_new and now["default"] is None and not now["kind"].startswith("VAR_"):
            yield f"{now['name']} is new and required"


@pytest.mark.parametrize(
    ("changed", "breaks"),
    [
        (lambda a, b=1, c=0, *, d=2, e=3: None, False),
        (lambda a, b=1, d=2: None, False),
        (lambda a, c=0, b=1, *, d=2: None, True),
        (lambda a, *, b=1, d=2: None, True),
        (lambda a, b=2, *, d=2: None, True),
        (lambda a, b=1: None, True),
        (lambda a, b=1, *, d=2, e: None, True),
    ],
)
def test_the_comparison_of_signatures_finds_what_breaks_a_call(changed, breaks):
    old = interface.arguments(lambda a, b=1, *, d=2: None)
    assert bool(list(broken_calls(old, interface.arguments(changed)))) == breaks


def test_every_function_class_and_method_takes_the_same_calls():
    current = interface.signatures()
    assert RECORDED["signatures"].keys() - current.keys() == set()
    faults = [
        f"{name}: {fault}"
        for name, old in RECORDED["signatures"].items()
        if old is not None
        for fault in broken_calls(old, current[name])
    ]
    assert faults == []


def test_every_attribute_option_key_column_and_parameter_is_still_there(study):
    frpexp.run("study.yaml", ["output=fresh", "tracking=off"])
    current = interface.names(Path("fresh"))
    lost = {group: sorted(set(old) - set(current.get(group, ()))) for group, old in RECORDED["names"].items()}
    assert {group: names for group, names in lost.items() if names} == {}


def test_the_result_folder_opens_with_every_row_and_reports_the_same_ranks(study):
    loaded = frpexp.load("output")
    for name in ("results", "solutions", "traces"):
        stored = pd.read_parquet(f"output/{name}.parquet")
        assert len(stored) > 0
        pd.testing.assert_frame_equal(getattr(loaded, name)[stored.columns], stored, check_dtype=False)
    assert frpexp.status("output").done == len(loaded.results)

    before = json.loads(Path("output/comparison.json").read_text())
    now = frpexp.analysis.compare("output", metric="gap_to_best").to_dict()
    assert now["ranks"] == before["ranks"]


def logged_runs(view="ACTIVE_ONLY"):
    from mlflow import MlflowClient
    from mlflow.entities import ViewType

    client = MlflowClient(f"sqlite:///{Path('results/mlflow.db').resolve()}")
    experiment = client.get_experiment_by_name("study").experiment_id
    runs = client.search_runs([experiment], run_view_type=getattr(ViewType, view))
    return {run.info.run_id: run.data.tags.get("frpexp.key") for run in runs}


def test_the_folder_and_its_mlflow_store_are_continued_with_nothing_lost_or_doubled(study):
    old, logged = frpexp.load("output").results, logged_runs()
    assert set(logged.values()) == {"parent", *old["key"]}
    frpexp.sync("output")
    assert logged_runs() == logged
    assert set(frpexp.load("output").results["key"]) == set(old["key"])

    runs = frpexp.run("study.yaml", ["seeds=3"]).runs.set_index("key")
    # A built-in method's runs are repeated when its revision is raised. Those of a user's method never are.
    own = old[old["method"].str.startswith("sample")].set_index("key")
    assert runs.loc[own.index, "runtime"].tolist() == own["runtime"].tolist()
    # MLflow keeps the runs that were superseded among its deleted ones.
    assert logged_runs("ALL").items() >= logged.items()
    assert sorted(logged_runs().values()) == sorted(["parent", *runs.index])


@pytest.mark.parametrize("name", RECORDED["optima"])
def test_a_problem_file_has_the_same_optimum(study, name):
    assert frpexp.solve(name, "enumerate").objective == pytest.approx(RECORDED["optima"][name])


def test_the_dialogue_replays_as_it_was_saved(study, capsys):
    assert main(["interact", "--replay", "saved.dialogue.yaml", "--json"]) == 0
    printed = capsys.readouterr()
    assert "differs" not in printed.err
    assert (
        len(json.loads(printed.out)["rounds"]) == len(frpexp.Dialogue.load("saved.dialogue.yaml").rounds) > 0
    )
