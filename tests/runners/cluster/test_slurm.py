"""Batch scripts, and both modes against a real Slurm."""

import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

from frpexp import api
from frpexp.cli import main
from frpexp.core.errors import InputError
from tests.runners.lab import STABLE, Lab, wait_for, zoo

SCRIPT = Path(__file__).parents[3] / "scripts" / "local-slurm"
AWKWARD = "a b'c\"d $(touch hacked) #1; %j"


class Slurm:
    def __init__(self, state):
        self.prefix = [SCRIPT, "run", state]

    def __call__(self, *words):
        return subprocess.run([*self.prefix, *words], capture_output=True, text=True, check=True).stdout

    def submit(self, lab, *overrides):
        printed = lab.command(
            "submit", "study.yaml", "cluster.cores=1", *overrides, prefix=self.prefix
        ).stdout
        return re.findall(r"as job (\d+)", printed)

    def drain(self, lab):
        wait_for(lambda: not self("squeue", "-h"), "the queue to empty", 600)
        return "".join(log.read_text() for log in lab.folder.glob("results/*/slurm/*.log"))


@pytest.fixture(scope="module")
def slurm():
    if not shutil.which("slurmctld", path=f"{os.environ['PATH']}:/usr/sbin") or os.geteuid():
        pytest.skip("needs root, and Debian's slurm-wlm, munge and iproute2")
    if subprocess.run(["unshare", "--net", "--pid", "--fork", "true"]).returncode:
        pytest.skip("this machine does not allow namespaces")
    # pytest's folders are too deep for the path of a socket.
    with tempfile.TemporaryDirectory() as state:
        subprocess.run([SCRIPT, "start", state], check=True)
        yield Slurm(state)
        subprocess.run([SCRIPT, "stop", state], check=True)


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
    slurm("scancel", "--batch", "--signal=USR1", job)
    logs = slurm.drain(lab)
    assert "stopped by SIGTERM" in logs
    assert re.search(r"Restarts=1 .*ExitCode=0:0", slurm("scontrol", "show", "job", job))
    assert_as_quiet(lab, tmp_path, monkeypatch)
    assert set(lab.table("notes").query("name == 'node'")["text"]) == {"node1", "node2"}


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


@pytest.mark.skipif(not os.environ.get("FRPEXP_LONG"), reason="takes four minutes; set FRPEXP_LONG=1")
def test_a_job_longer_than_its_wall_time_requeues_until_it_is_done(lab, slurm, tmp_path, monkeypatch):
    lab.write(
        methods={"guess": zoo("guess", pause=0.5)}, seeds=130, cluster={"wall_time": "2min", "margin": 40}
    )
    (job,) = slurm.submit(lab)
    assert "TIME LIMIT" not in slurm.drain(lab)
    assert re.search(r"Restarts=[1-9] .*ExitCode=0:0", slurm("scontrol", "show", "job", job))
    assert_as_quiet(lab, tmp_path, monkeypatch)
