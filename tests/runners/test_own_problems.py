"""A problem of the user's own goes through the plan, the workers and the tables."""

import json
import math
import os
import pickle
import shutil
import signal
import subprocess
from contextlib import closing
from pathlib import Path

import pandas as pd
import pytest

import frpexp
from frpexp.core.budget import STALL_SECONDS
from frpexp.runners.config.experiment import read_experiment
from frpexp.runners.job import prepared_job
from frpexp.runners.rounds import task_of
from frpexp.runners.store.folder import Folder
from frpexp.runners.store.journal import decode
from frpexp.runners.store.tables import update_tables
from frpexp.runners.work.solver_process import RunStart
from frpexp.runners.work.supervisor import deadline
from frpexp.runners.work.tasks import Batching, WorkerSettings
from frpexp.runners.work.worker import Worker
from tests.runners.cluster.site import Site
from tests.runners.lab import PATIENCE, wait_for, zoo

INSTANCES = {
    "cities": {"_target_": "own.cities", "count": 2, "grid": {"n": [5, 8]}},
    "square": {"files": "square.xy", "reader": "own.read_cities", "best_known": "best.csv"},
    "values": {"files": "values.txt", "reader": "own.read_values"},
}
SAMPLE = {"sample": {"_target_": "own.sample"}}


@pytest.fixture
def own(lab):
    shutil.copy(Path(__file__).with_name("own.py"), lab.folder)
    files = {
        "square.xy": "0 0\n3 4\n0 4\n3 0\n",
        "values.txt": "1 2 3\n4 5 6\n",
        "best.csv": "name,value\nsquare,14\n",
    }
    for name, text in files.items():
        (lab.folder / name).write_text(text)
    lab.write(instances=INSTANCES, methods=SAMPLE, evaluations="10 * n")
    return lab


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def changed_families(before, after):
    return {
        label.split("[")[0].split("/")[0] for (label, *_), key in after.items() if key not in before.values()
    }


def test_features_budgets_and_solutions_reach_the_tables(own):
    rows = (
        own.solve("seeds=2", "stop_at=0", "methods.exact={}")
        .set_index(["method", "instance", "seed"])
        .sort_index()
    )
    assert set(rows.loc["exact", "status"]) == {"unsupported"}
    mine = rows.loc["sample"]
    assert set(mine["status"]) == {"feasible"}
    assert mine["time_limit"].isna().all()
    assert mine.loc[("cities[n=8]#1", 1), ["n", "kind", "evaluations_counted"]].tolist() == [8, "plane", 80]
    square = mine.loc[("square/square.xy", 0)]
    assert square[["name", "n", "objective", "target", "evaluation_limit"]].tolist() == [
        "square",
        4,
        14,
        14,
        40,
    ]
    assert square["evaluations_counted"] < 40
    update_tables(Folder(own.output))
    solutions = own.table("solutions").set_index("instance")["x"].map(json.loads)
    assert sorted(solutions["square/square.xy"].iloc[0]) == [0, 1, 2, 3]
    assert set(solutions["values/values.txt#1"].iloc[0]) == {"left", "1"}
    assert (
        pd.read_parquet(own.output / "solutions.parquet")["x"].map(json.loads).tolist() == solutions.tolist()
    )
    assert set(own.table("traces").groupby("key")["evaluations_counted"].min()) == {1}


def test_the_key_has_the_class_the_reader_and_only_the_limits_that_apply(own):
    keys = own.keys()
    assert changed_families(keys, own.keys("evaluations=10*n")) == set()
    assert changed_families(keys, own.keys("instances.values.evaluations=7")) == {"values"}
    assert changed_families(keys, own.keys("evaluations=5", "methods.sample.evaluations=10 * n")) == set()
    # A generator of the user's own may state a best value; the file of values has none.
    stopping = own.keys("stop_at=0")
    assert changed_families(keys, stopping) == {"cities", "square"}
    edit(own.folder / "best.csv", "14", "13")
    assert (changed_families(stopping, own.keys("stop_at=0")), own.keys()) == ({"square"}, keys)
    edit(own.folder / "own.py", "path.stem", "path.name")
    assert changed_families(keys, keys := own.keys()) == {"square"}
    edit(own.folder / "own.py", "parts[1] ** 2", "parts[1] ** 3")
    assert changed_families(keys, own.keys()) == {"values"}


def test_a_budget_leaves_alone_the_methods_and_instances_that_it_does_not_concern(lab):
    lab.write(instances={"binary_knapsack": {"n": 5}}, methods={"exact": {}})
    assert lab.keys("evaluations=100", "stop_at=0") == lab.keys()


def test_a_users_parameter_or_note_keeps_its_name(own):
    own.write(
        instances={"v": {"_target_": "own.values", "evaluations": 3}}, methods=SAMPLE, evaluations="2 * n"
    )
    edit(own.folder / "own.py", "run.note(", "run.note(evaluations_counted=-1, ")
    assert own.solve().loc[0, ["evaluations_counted", "run.evaluations_counted"]].tolist() == [-1, 6]


def test_limits_by_size_make_the_worst_case(own):
    preview = frpexp.preview(own.file, ["instances.cities.time_limit=0.5*n"])
    assert (preview.core_seconds, preview.longest_limit, preview.untimed) == (13, 4, 3)


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("evaluations=10*m", "evaluations: .* has no size 'm'"),
        ("instances.square.set.level=1", "`set` changes a frpexp.Problem, and this is a Tour"),
        ("instances.square.files=best.csv", "no problem file is named|no such file"),
        ("instances.values.files=[FOLDER/best.csv]", r"(?s)read_values failed:.*own\.py\", line \d+"),
        ("methods.exact.evaluations=5", "exact counts no evaluations"),
    ],
)
def test_a_mistake_stops_the_experiment_before_any_run(own, override, message):
    with pytest.raises(frpexp.InputError, match=message):
        own.solve(override.replace("FOLDER", str(own.folder)))


def test_a_key_inside_a_parameter_can_be_an_axis(lab):
    (lab.folder / "mine.py").write_text(
        "def m(program, run, *, options: dict[str, int]):\n    run.note(**options)\n"
    )
    lab.write(
        instances={"pick": zoo("pick")}, methods={"m": {"_target_": "mine.m", "options": {"a": 1, "b": 9}}}
    )
    rows = lab.solve("methods.m.options.b=2,3")
    assert rows[["method", "a", "b", "options.b"]].to_numpy().tolist() == [
        ["m[options.b=2]", 1, 2, 2],
        ["m[options.b=3]", 1, 3, 3],
    ]


def test_an_override_replaces_a_solvers_option_however_the_file_spells_it(lab):
    entry = {"backend": "highs", "options.mip_rel_gap": 0.1, "grid": {"options": {"presolve": ["on", "off"]}}}
    lab.write(methods={"exact": entry})
    (method,) = lab.plan(
        "methods.exact.options.presolve=choose", "methods.exact.options.mip_rel_gap=0.2"
    ).grid.methods
    assert method.parameters["options"] == {"presolve": "choose", "mip_rel_gap": 0.2}
    with pytest.raises(frpexp.InputError, match="did you mean 'presolve'"):
        lab.plan("methods.exact.options.presolv=on,off")


def first_run_on_a_worker(lab):
    with prepared_job(read_experiment(lab.file)) as job:
        worker = Worker(WorkerSettings(str(job.assets), None, str(lab.folder), ()))
        tasks, outcomes = [task_of(job.plan, 0, 0, 0)], []
        while not any(outcome.kind == "finished" for outcome in outcomes):
            outcomes, tasks = pickle.loads(worker.exchange(pickle.dumps((tasks, Batching.of(1))))), []
    return decode(outcomes[-1].value)


def test_a_slow_recheck_is_not_taken_for_an_overrun(own):
    edit(own.folder / "own.py", "        if sorted(", "        time.sleep(0.8)\n        if sorted(")
    own.write(instances={"cities": INSTANCES["cities"]}, methods=SAMPLE, time_limit=0.2)
    assert first_run_on_a_worker(own)[0]["status"] == "feasible"


def test_a_killed_run_keeps_its_solution_and_the_start_and_the_end_of_its_output(own):
    own.write(
        instances={"values": INSTANCES["values"]},
        methods={"f": {"_target_": "own.flood"}},
        time_limit="n / 3",
    )
    header, body = first_run_on_a_worker(own)
    assert (header["status"], header["time_limit"], header["evaluations_counted"]) == ("timeout", 1, 1)
    assert set(body["x"]) == {"left", "1"}
    output = body["output"]
    assert (output[:12], output[-11:]) == ("first words\n", "last words\n")
    assert "bytes left out" in output
    assert 65_536 < len(output) < 65_600


def test_a_run_without_a_time_limit_is_killed_only_once_it_stops_counting():
    start = RunStart(**dict.fromkeys(RunStart._fields, 0) | {"time_limit": math.inf, "progress": 5000})
    assert deadline(start) == 5000 + STALL_SECONDS


def test_on_two_nodes_without_the_files_a_killed_study_resumes_and_an_edit_repeats_its_own_runs(
    own, tmp_path
):
    if subprocess.run(["unshare", "-rm", "true"]).returncode:
        pytest.skip("needs a mount namespace, to hide the driver's disk")
    (own.folder / "tmp").mkdir()
    own.write(
        instances=INSTANCES,
        methods={"s": {"_target_": "own.sample", "pause": 0.25}},
        evaluations="10 * n",
        seeds=8,
    )
    with closing(Site(tmp_path / "site", hidden=own.folder)) as site:
        environment = site.environment | {"TMPDIR": str(own.folder / "tmp"), "RAY_ADDRESS": site.address}
        for node in [site.add(NODE=name) for name in "12"]:
            node.stdout.readline()
        driver = own.start("run", "study.yaml", env=environment)
        nodes = lambda: {header["notes"]["node"] for header in own.journalled()}  # noqa: E731
        wait_for(lambda: nodes() == {1, 2} or driver.poll(), "both nodes to work")
        os.killpg(driver.pid, signal.SIGKILL)
        driver.wait(PATIENCE)
        before = own.journalled()
        assert 0 < len(before) < 56, driver.log.read_text()
        own.command("run", "study.yaml", "--shard", "0/1", env=environment)
        assert len(own.journalled()) == 56
        assert all(header in own.journalled() for header in before)
        edit(own.folder / "own.py", "parts[1] ** 2", "parts[1] ** 3")
        assert (
            "to do in shard 0/1: 16"
            in own.command("run", "study.yaml", "--shard", "0/1", env=environment).stderr
        )
    assert len(own.journalled()) == 72
    # A seed gives the same result in this process as on the nodes.
    on_nodes = frpexp.status(own.output).runs
    own.output = own.folder / "again"
    edit(own.folder / "own.py", "time.sleep(pause)", "pass")
    assert set(on_nodes["status"]) == {"feasible"}
    assert own.solve()["objective"].tolist() == on_nodes["objective"].tolist()
