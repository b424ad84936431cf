"""A real Slurm in namespaces of its own, from scripts/local-slurm."""

import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

from tests.runners.lab import wait_for

SCRIPT = Path(__file__).parents[3] / "scripts" / "local-slurm"


class Slurm:
    def __init__(self, state):
        self.prefix = [SCRIPT, "run", state]

    def __call__(self, *words):
        return subprocess.run([*self.prefix, *words], capture_output=True, text=True, check=True).stdout

    def submit(self, lab, *overrides):
        printed = lab.command(
            "submit", "study.yaml", "cluster.cores=1", *overrides, prefix=self.prefix
        ).stdout
        assert re.search(r"\d+ runs to do, which can take at most [\d.]+ core-hours", printed)
        return re.findall(r"as job (\d+)", printed)

    def status(self, lab, *words):
        return lab.command("status", str(lab.output), *words, prefix=self.prefix).stdout

    def drain(self, lab):
        wait_for(lambda: not self("squeue", "-h"), "the queue to empty", 600)
        return "".join(log.read_text() for log in lab.folder.glob("results/*/slurm/*.log"))


def running_slurm():
    if not shutil.which("slurmctld", path=f"{os.environ['PATH']}:/usr/sbin") or os.geteuid():
        pytest.skip("needs root, and Debian's slurm-wlm, munge and iproute2")
    if subprocess.run(["unshare", "--net", "--pid", "--fork", "true"]).returncode:
        pytest.skip("this machine does not allow namespaces")
    # pytest's folders are too deep for the path of a socket.
    with tempfile.TemporaryDirectory() as state:
        subprocess.run([SCRIPT, "start", state], check=True)
        yield Slurm(state)
        subprocess.run([SCRIPT, "stop", state], check=True)
