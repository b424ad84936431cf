"""Whole tunings, as a user starts them."""

import json
import os
import shutil
import signal
from collections import Counter
from pathlib import Path

import pandas as pd
import pytest
import yaml

from frpexp import InputError, analysis, api
from frpexp.cli import main
from frpexp.runners.config.experiment import read_experiment
from frpexp.runners.job import prepared_job
from frpexp.runners.stopping import Signals
from frpexp.runners.sweep import sweep
from frpexp.runners.tuning.job import TuningJob
from tests.runners.lab import PATIENCE, long, wait_for
from tests.runners.tracking.reading import runs_in

SPACE = {
    "x": "interval(0, 1)",
    "steps": "tag(log, int(interval(1, 200)))",
    "kind": "choice(a, b, c)",
    "extra": "interval(0, 1)",
}
BOWL = {"space": SPACE, "when": {"extra": {"kind": "b"}}, "budget": 100}
KNAPSACKS = {
    "instances": {"binary_knapsack": {"count": 4, "n": 8, "m": 2}},
    "evaluations": None,
    "time_limit": 5,
}


def write(lab, method="bowl", tune=BOWL, entry=None, **settings):
    shutil.copy(Path(__file__).with_name("made_up.py"), lab.folder)
    defaults = {
        "instances": {"dial": {"_target_": "made_up.dial", "count": 14, "grid": {"sense": ["min", "max"]}}},
        "methods": {method: {"_target_": f"made_up.{method}"} if entry is None else entry},
        "evaluations": 5,
    }
    lab.write(**defaults | {"tune": tune} | settings)


def job_of(lab, *overrides, retry=()):
    return prepared_job(read_experiment(lab.file, ["workers=0", *overrides]), retry, kind=TuningJob)


def tuned(lab, *overrides, retry=()):
    """tuning.json and the runs of the search, after a tuning in this process without a report."""
    with job_of(lab, *overrides, retry=retry) as job, job.lock_folder():
        sweep(job, Signals(), reraise=False)
    return outcome(job.folder.path)


def outcome(folder):
    return json.loads((folder / "tuning.json").read_text()), pd.read_csv(folder / "tuning" / "runs.csv")


def test_a_tuning_from_the_command_to_the_report_mlflow_and_the_archive(lab, capsys):
    methods = {"bowl": {"_target_": "made_up.bowl"}, "idle": {"_target_": "made_up.idle"}}
    write(lab, tune=BOWL | {"method": "bowl", "budget": 150}, methods=methods, tracking="summary")
    assert main(["tune", "study.yaml", "workers=0"]) == 0
    (summary, runs), results = outcome(lab.output), lab.table()
    assert "Tuning helped" in capsys.readouterr().out
    assert summary["best"]["kind"] == "b"
    assert summary["best"]["x"] == pytest.approx(0.3, abs=0.1)
    assert summary["runs"] == len(runs) == 150 == len(lab.journalled()) - len(results)
    assert set(runs["instance"]) <= set(summary["train"])
    assert set(results["instance"]) == set(summary["test"])
    assert not set(summary["train"]) & set(summary["test"])
    assert set(results["method"]) == {"bowl", "bowl_tuned", "idle"}
    assert json.loads((lab.output / "comparison.json").read_text())["tuning"]["outcome"] == "gain"
    assert str(summary["best"]["x"]) in (lab.output / "tables" / "tuning_parameters.tex").read_text()
    assert len(list((lab.output / "figures").glob("tuning_*.png"))) == 3

    # Candidates that meet a block share its random numbers.
    draws = {header["key"]: header["notes"]["draw"] for header in lab.journalled() if "notes" in header}
    assert (runs["key"].map(draws).groupby([runs["instance"], runs["seed"]]).nunique() == 1).all()

    _, children = runs_in(f"sqlite:///{lab.output.parent / 'mlflow.db'}")
    candidates = [child.data for child in children if child.data.tags.get("stage") == "tuning"]
    assert len(candidates) == runs["candidate"].nunique()
    assert sum(each.metrics["runs"] for each in candidates) == 150
    assert [float(each.params["method.x"]) for each in candidates if each.metrics["best"]] == [
        summary["best"]["x"]
    ]

    assert main(["archive", str(lab.output), "--output", "study.zip"]) == 0
    shutil.unpack_archive("study.zip", "unpacked")
    capsys.readouterr()
    archived = next(Path("unpacked").rglob("tuning.json")).parent
    assert main(["show", str(archived), runs["key"].iloc[-1], "--rerun", "--json"]) == 0
    again = json.loads(capsys.readouterr().out)
    assert (again["objective"], again["edited"]) == (pytest.approx(runs["objective"].iloc[-1]), [])

    # best.yaml, pasted into an experiment, names the very runs of the comparison.
    write(lab, tune=None, methods=yaml.safe_load((lab.output / "best.yaml").read_text()))
    assert set(results["key"][results["method"] == "bowl_tuned"]) <= set(lab.keys().values())


def test_a_larger_budget_goes_on_and_a_smaller_one_runs_nothing(lab):
    write(lab)
    small, first = tuned(lab, "tune.budget=60")
    large, extended = tuned(lab)
    fresh, straight = tuned(lab, "output=fresh")
    assert list(extended["key"]) == list(straight["key"])
    assert list(extended["key"][:60]) == list(first["key"])
    assert (large["best"], large["runs"]) == (fresh["best"], 100)
    journalled = [header["key"] for header in lab.journalled()]
    assert tuned(lab, "tune.budget=60")[0] == small
    assert len(lab.journalled()) == len(journalled) == len(set(journalled))


def test_three_kills_on_two_workers_change_nothing(lab):
    write(lab, entry={"_target_": "made_up.bowl", "pause": 0.05}, tune=BOWL | {"budget": 120}, workers=2)
    for count in (10, 25, 25):
        driver = lab.start("tune", "study.yaml")
        lab.wait_for_runs(len(lab.journalled()) + count, driver)
        os.killpg(driver.pid, signal.SIGKILL)
        assert driver.wait(PATIENCE) == -9
        wait_for(lambda: not lab.processes(), "Ray and the solvers to end", 90)
    assert not api.status(lab.output).tuning["finished"]
    summary, runs = tuned(lab)
    quiet, quiet_runs = tuned(lab, "output=quiet")
    assert summary["best"] == quiet["best"]
    assert runs[["key", "cost"]].equals(quiet_runs[["key", "cost"]])


def test_a_setting_that_sometimes_crashes_is_not_chosen(lab):
    write(lab, "reckless", {"space": {"x": "interval(0, 1)"}, "budget": 200})
    summary, runs = tuned(lab)
    assert 0.5 < summary["best"]["x"] <= 0.6
    assert summary["defaults"] == {"x": 0.5}
    errors = (runs["status"] == "error").sum()
    before = len(lab.journalled())
    assert tuned(lab, retry=["error"])[0]["best"] == summary["best"]
    assert len(lab.journalled()) - before == errors > 0


def test_the_report_says_when_tuning_brought_nothing(lab, capsys):
    write(lab, "idle", {"space": {"x": "interval(0, 1)"}, "budget": 40})
    assert main(["tune", "study.yaml", "workers=0"]) == 0
    assert "Tuning brought nothing" in capsys.readouterr().out
    page = (lab.output / "report.html").read_text()
    assert "Tuning brought nothing" in page
    assert "No parameter shows an effect" in page
    assert main(["status", str(lab.output)]) == 0
    assert "Tuning of idle: 40 of 40 runs" in capsys.readouterr().out
    # The same folder as a plain grid has no tuning in its report.
    lab.solve()
    api.sync(lab.output)
    assert "tuning_parameters" not in analysis.tables(lab.output)


def test_slow_settings_are_capped_and_a_false_proof_does_not_win(lab):
    space = {"delay": "tag(log, interval(0.005, 5))", "cheat": "choice(false, true)"}
    tune = {"space": space, "budget": 60, "metric": "time_to_proof", "parallel": 4}
    write(lab, "prover", tune, evaluations=None, time_limit=20)
    summary, runs = tuned(lab)
    assert summary["best"]["cheat"] is False
    assert summary["best"]["delay"] <= 0.05
    assert ((runs["status"] == "feasible") & (runs["cap"] < 5)).any()
    before = len(lab.journalled())
    assert tuned(lab)[0] == summary
    assert len(lab.journalled()) == before


def test_a_budget_in_seconds_ends_at_the_run_that_spends_it(lab):
    tune = {"space": {"delay": "interval(0.02, 0.03)"}, "budget": "0.5s", "metric": "time_to_target"}
    write(lab, "prover", tune, evaluations=None, time_limit=1)
    _, runs = tuned(lab)
    assert runs["runtime"][:-1].sum() < 0.5 <= runs["runtime"].sum()


def test_a_solver_s_options_are_tuned_once_an_instance(lab):
    space = {"options.presolve": ["on", "off"], "options.mip_heuristic_effort": "choice(0.05, 0.3)"}
    entry = {"backend": "highs", "options": {"presolve": "on"}}
    write(lab, "exact", {"space": space, "budget": 500, "metric": "time_to_proof"}, entry, **KNAPSACKS)
    summary, runs = tuned(lab)
    assert (summary["defaults"], summary["candidates"]) == ({"options.presolve": "on"}, 5)
    assert runs["seed"].isna().all()
    assert "optimal" in set(runs["status"])
    assert len(runs) <= 2 * 5 * 3


def test_a_command_is_tuned_through_its_arguments(lab):
    script = lab.folder / "first.sh"
    script.write_text(
        '#!/bin/sh\n[ "$1" = --take=1 ] && x=1 || x=0\necho "[$x, 0, 0, 0, 0, 0, 0, 0]" > "$2"\n'
    )
    script.chmod(0o755)
    entry = {"argv": ["first.sh", "--take={take}", "{solution}"], "take": 0}
    write(lab, "command", {"space": {"take": "choice(0, 1)"}, "budget": 20}, entry, **KNAPSACKS)
    summary, _ = tuned(lab)
    assert (summary["tuned"], summary["best"]) == ("command_tuned", {"take": 1})


def test_the_split_is_by_class_and_keeps_variants_together(lab):
    varied = {"generator": "binary_knapsack", "count": 10, "grid": {"n": [5, 6], "set.name": ["a", "b"]}}
    instances = {"varied": varied, "again": {"generator": "binary_knapsack", "count": 10, "n": 5}}
    write(lab, "ga", {"space": {"trust": "interval(0, 1)"}, "budget": 9}, {}, instances=instances)
    with job_of(lab) as job:
        train, test = ([job.plan.grid.instances[row] for row in rows] for rows in job.split)
    assert not {each.base for each in train} & {each.base for each in test}
    assert Counter(base.partition("#")[0] for base in {each.base for each in test}) == {
        "varied[n=5]": 3,
        "varied[n=6]": 3,
    }
    assert len({each.base for each in train[:14]}) == 14
    assert len({each.base.partition("#")[0] for each in train[:2]}) == 2
    with pytest.raises(InputError, match="is the same problem as"), job_of(lab, "tune.test=[again]"):
        pass


def test_submit_runs_the_tuning_in_one_allocation(lab, capsys):
    write(lab, evaluations=None, time_limit=36)
    assert main(["submit", "study.yaml", "cluster=slurm", "--dry-run"]) == 0
    script = capsys.readouterr().out
    assert "frpexp tune study.yaml" in script
    assert script.endswith("# 116 runs to do, which can take at most 1.16 core-hours\n")
    assert main(["submit", "study.yaml", "cluster=slurm_array", "--dry-run"]) == 2


@long
def test_a_tuning_on_two_nodes_of_slurm_ends_as_one_in_this_process(lab, slurm):
    write(lab, time_limit=36, cluster={"nodes": 2})
    slurm.submit(lab)
    slurm.drain(lab)
    submitted, here = outcome(lab.output)[0], tuned(lab, "output=here")[0]
    assert (submitted["best"], submitted["runs"]) == (here["best"], 100)
    assert (lab.output / "report.html").is_file()


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("~tune", "tune: missing"),
        ("tune.method=bwl", "did you mean 'bowl'"),
        ("tune.space.x=interval(0, 2)", r"tune.space.x: expected a number in \[0, 1\], got 2"),
        ("tune.space.steps=interval(1, 9)", r"tune.space.steps: .* int\(interval"),
        ("tune.space.kind=b,d", "tune.space.kind: .*'d'"),
        ("tune.space.step=interval(1, 9)", "tune.space.step: .*did you mean 'steps'"),
        ("tune.space.time_limit=interval(1, 9)", "a limit cannot be tuned"),
        ("methods.bowl.pause=0,1", "cannot have axes"),
        ("methods.bowl.x=7", "methods.bowl.x: expected a number"),
        ("tune.budget=0", "tune.budget"),
        ("tune.test=1", "tune.test: expected a share"),
        ("tune.test=[dial]", "none is left"),
        ("tune.metric=time_to_proof", "needs a time_limit"),
        ("tune.budjet=3", "did you mean 'budget'"),
    ],
)
def test_a_mistake_is_named_before_anything_is_written(lab, override, message):
    write(lab)
    with pytest.raises(InputError, match=message):
        api.tune(lab.file, [override, "workers=0"])
    assert not lab.output.exists()
