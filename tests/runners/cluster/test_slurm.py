"""Batch scripts, and both modes against a real Slurm."""

import json
import os
import re
import shutil
import subprocess

import pytest

from frpexp import api
from frpexp.cli import main
from frpexp.core.errors import InputError
from tests.runners.lab import STABLE, Lab, long, wait_for, zoo

AWKWARD = "a b'c\"d $(touch hacked) #1; %j"


def assert_as_quiet(lab, tmp_path, monkeypatch):
    quiet = Lab(tmp_path / "quiet")
    shutil.copy(lab.file, quiet.file)
    with monkeypatch.context() as patch:
        patch.setattr("time.sleep", lambda _: None)
        expected = quiet.solve()
    assert lab.table()[STABLE].round(9).values.tolist() == expected[STABLE].round(9).values.tolist()
    assert len(lab.journalled()) == len(expected)
    assert (lab.output / "report.html").is_file()


def test_a_dry_run_prints_the_script_and_writes_nothing(lab, capsys):
    lab.write(cluster={"partition": "long", "account": 42, "memory": "2GB", "setup": ["module load gcc"]})
    overrides = ["cluster=slurm", "cluster.nodes=3", "cluster.wall_time=2h", "cluster.options.exclusive=true"]
    assert main(["submit", "study.yaml", *overrides, "--dry-run"]) == 0
    script = capsys.readouterr().out
    options = [
        "partition=long",
        "account=42",
        "nodes=3",
        "cpus-per-task=4",
        "time=120",
        "mem=2048M",
        "exclusive",
    ]
    assert {*(f"#SBATCH --{option}" for option in options), "module load gcc"} <= set(script.splitlines())
    assert subprocess.run(["bash", "-n"], input=script, text=True).returncode == 0
    assert not lab.output.exists()


def test_submit_tells_the_runs_and_the_most_core_hours(lab, capsys):
    methods = {"guess": zoo("guess", time_limit="30min", threads=2), "enumerate": {"time_limit": "6min"}}
    lab.write(methods=methods, seeds=3, cluster={"cores": 2})
    assert main(["submit", "study.yaml", "--dry-run"]) == 0
    # On two instances: three seeds of half an hour on two cores, and one run of a tenth.
    assert capsys.readouterr().out.endswith("# 8 runs to do, which can take at most 6.20 core-hours\n")


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        (["time_limit=2h"], r"time_limit of 2:00:00, but a job has only 0:58:30 .* cluster.wall_time=131min"),
        (["methods.guess.time_limit=1,3550"], "time_limit of 0:59:10"),
        (["time_limit=20min", "cluster.options.time='15:00'"], "wall time of 0:15:00"),
        (["time_limit=1000 * n"], "time_limit of 1:06:40"),
        (["threads=5"], "threads: 5 is more than the 4 of cluster.cores"),
    ],
)
def test_a_job_that_cannot_finish_a_run_is_refused(lab, overrides, message):
    with pytest.raises(InputError, match=message):
        api.submit(lab.file, ["cluster=slurm", *overrides])
    assert not lab.output.exists()


def test_a_wall_time_that_suffices_is_taken_in_either_spelling(lab):
    for longer in ("cluster.wall_time=131min", "cluster.options.time=0-3"):
        assert api.submit(lab.file, ["cluster=slurm", "time_limit=2h", longer], dry_run=True).runs == 2


def test_a_value_cannot_add_a_line_to_the_script(lab):
    lab.write(cluster={"partition": "main\ntouch hacked"})
    with pytest.raises(InputError, match="--partition has a line break"):
        api.submit(lab.file, dry_run=True)


def test_submit_needs_cluster_settings(lab):
    with pytest.raises(InputError, match="add cluster=slurm"):
        api.submit(lab.file)


def test_slurms_refusal_is_passed_on(lab, slurm):
    done = lab.command("submit", "study.yaml", "cluster.partition=absent", prefix=slurm.prefix, expect=2)
    assert "Invalid partition" in done.stderr


def test_an_allocation_runs_ray_on_both_nodes_and_requeues_at_the_warning(lab, slurm, tmp_path, monkeypatch):
    lab.write(methods={"guess": zoo("guess", pause=0.2)}, seeds=50, cluster={"nodes": 2})
    (job,) = slurm.submit(lab)
    wait_for(lambda: api.status(lab.output).done >= 5, "the first runs")
    assert api.status(lab.output).running
    assert f"Job {job}: RUNNING" in slurm.status(lab)
    slurm("scancel", "--batch", "--signal=USR1", job)
    logs = slurm.drain(lab)
    assert "stopped by SIGTERM" in logs
    assert re.search(r"Restarts=1 .*ExitCode=0:0", slurm("scontrol", "show", "job", job))
    assert_as_quiet(lab, tmp_path, monkeypatch)
    assert lab.table("notes").query("name == 'node'")["text"].nunique() == 2


def test_an_array_survives_pre_emption_and_its_last_job_merges(lab, slurm, tmp_path, monkeypatch):
    setup = ["touch 'set up'"]
    lab.write(
        name=AWKWARD,
        methods={"guess": zoo("guess", pause=0.2)},
        seeds=30,
        tracking="summary",
        cluster={"setup": setup},
    )
    lab.output = lab.folder / "results" / AWKWARD
    shards, _ = slurm.submit(lab, "cluster=slurm_array", "cluster.nodes=2")
    assert f"JobName={AWKWARD}\n" in slurm("scontrol", "show", "job", shards)
    wait_for(lambda: len(list(lab.output.glob("journal/*.log"))) == 2 and lab.journalled(), "both shards")
    # This is what Slurm does to a job that it pre-empts.
    slurm("scontrol", "requeue", f"{shards}_1")
    logs = slurm.drain(lab)
    assert "REQUEUE" in logs
    assert_as_quiet(lab, tmp_path, monkeypatch)
    assert (lab.folder / "results" / "mlflow.db").is_file()
    assert (lab.folder / "set up").exists()
    assert not (lab.folder / "hacked").exists()


def test_status_tells_why_a_job_waits_and_where_slurm_cannot_be_asked(lab, slurm, monkeypatch):
    (job,) = slurm.submit(lab, "cluster.options.hold=true")
    (found,) = json.loads(slurm.status(lab, "--json"))["jobs"]
    assert (found["id"], found["state"], found["reason"]) == (job, "PENDING", "JobHeldUser")
    slurm("scancel", job)
    monkeypatch.setenv("PATH", str(lab.folder))
    assert [(each.id, each.state) for each in api.status(lab.output).jobs] == [(job, "UNKNOWN")]


def test_a_job_stops_requeueing_after_two_rounds_that_finish_nothing(lab, slurm):
    calls = lab.folder / "calls.txt"
    calls.touch()
    lab.write(methods={"guess": zoo("guess", pause=3000, log=str(calls))}, workers=0)
    (job,) = slurm.submit(lab)
    for count in (1, 2):
        wait_for(lambda count=count: len(calls.read_text().split()) == count, f"round {count}")
        # This is the signal that Slurm sends at the margin.
        slurm("scancel", "--batch", "--signal=USR1", job)
    reason = f"Job {job} is not requeued: 2 rounds in a row finished no run. The wall time ended first"
    assert reason in slurm.drain(lab)
    assert "Restarts=1 " in slurm("scontrol", "show", "job", job)
    assert re.search(rf"Job {job}: FAILED.*\n.*{reason}", slurm.status(lab))


def with_srun(lab, script):
    """The `setup` of a job whose `srun` is this script."""
    (lab.folder / "bin").mkdir()
    (lab.folder / "bin" / "srun").write_text(f"#!/bin/sh\n{script}\n")
    (lab.folder / "bin" / "srun").chmod(0o755)
    return [f"PATH={lab.folder}/bin:$PATH"]


@long
def test_a_node_that_does_not_join_or_that_leaves_is_started_again(lab, slurm):
    fails_once = 'mkdir tried 2>/dev/null && echo "srun: error: no step" >&2 && exit 1\n'
    fails_once += f'exec {shutil.which("srun")} "$@"'
    cluster = {"nodes": 2, "setup": with_srun(lab, fails_once)}
    lab.write(methods={"guess": zoo("guess", pause=0.3)}, seeds=5000, cluster=cluster)
    (job,) = slurm.submit(lab)
    events = lab.output / "slurm" / f"{job}.events"

    def runs_on(node):
        return sum(texts["node"] == node for _, texts in lab.notes())

    node = wait_for(lambda: re.search(r"The node (\w+) has joined, at try 2", events.read_text()), "a node")[
        1
    ]
    wait_for(lambda: runs_on(node), "the node to work")
    slurm("scancel", "--signal=KILL", f"{job}.0")
    wait_for(lambda: "has joined, at try 3" in events.read_text(), "the node to join again")
    before = runs_on(node)
    wait_for(lambda: runs_on(node) > before, "the node to work again")
    status = slurm.status(lab)
    slurm("scancel", job)
    for text in (status, slurm.drain(lab)):
        assert f"The node {node} did not join: srun ended with status 1 (srun: error: no step)" in text
        assert f"The node {node} has left" in text


def test_a_job_ends_when_most_of_its_nodes_stay_idle(lab, slurm):
    # One other node never answers, and one is refused.
    broken = 'case "$*" in *--nodelist=node3*) exec sleep 600;; esac; exit 1'
    cluster = {"nodes": 3, "node_patience": 3, "setup": with_srun(lab, broken)}
    lab.write(methods={"guess": zoo("guess", pause=0.3)}, seeds=5000, cluster=cluster)
    (job,) = slurm.submit(lab)
    for text in (slurm.drain(lab), slurm.status(lab)):
        assert "2 of the allocation's 3 nodes (node2, node3) have stayed idle for 3 s" in text
        assert "node3 did not join: nothing was heard of it in 3 s" in text
    assert re.search(r"Restarts=0 .*ExitCode=3:0", slurm("scontrol", "show", "job", job))
    assert len(lab.table()) == len(lab.journalled())


@pytest.mark.skipif(not os.environ.get("FRPEXP_LONG"), reason="takes four minutes; set FRPEXP_LONG=1")
def test_a_job_longer_than_its_wall_time_requeues_until_it_is_done(lab, slurm, tmp_path, monkeypatch):
    lab.write(
        methods={"guess": zoo("guess", pause=0.5)}, seeds=130, cluster={"wall_time": "2min", "margin": 40}
    )
    (job,) = slurm.submit(lab)
    assert "TIME LIMIT" not in slurm.drain(lab)
    assert re.search(r"Restarts=[1-9] .*ExitCode=0:0", slurm("scontrol", "show", "job", job))
    assert_as_quiet(lab, tmp_path, monkeypatch)
