"""Clusters in networks of the test's own, with no route out. All of each ends with its first process."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd
import pytest

from frpexp.runners.cluster.environment import private_ray
from frpexp.runners.cluster.node import NODE

NAMESPACES = ["unshare", "--map-root-user", "--net", "--pid", "--fork", "--mount-proc", "--kill-child"]

TWO_HOSTS = """
ip link set lo up
unshare --net sleep 9999 &
other=$!
while [ "$(readlink /proc/$other/ns/net)" = "$(readlink /proc/$$/ns/net)" ]; do sleep 0.1; done
there="nsenter --target $other --net"
ip link add here type veth peer name there netns $other
ip address add 10.9.0.1/24 dev here && ip link set here up
$there sh -c 'ip link set lo up && ip address add 10.9.0.2/24 dev there && ip link set there up'
sleep 9999 | "$1" -m "$NODE" --cores 0 --address 10.9.0.1 > head.txt &
until [ -s head.txt ]; do sleep 0.1; done
sleep 9999 | $there "$1" -m "$NODE" --cores 1 --join "$(cat head.txt)" &
RAY_ADDRESS=$(cat head.txt) "$@"
"""

RAY_START = """
ip link set lo up
THEIRS=7 ray start --head --num-cpus 1 --node-ip-address 127.0.0.1 --dashboard-host 127.0.0.1
"$@" ray_address=auto output="$PWD/joined"
ray job submit --address http://127.0.0.1:8265 --working-dir . -- "$@" output="$PWD/submitted"
"""

METHOD = """
import os


def located(program, run):
    run.offer(program.lower)
    run.note(theirs=int(os.environ["THEIRS"]), raylet=int(os.environ["RAY_RAYLET_PID"]))
"""


@pytest.fixture
def environment():
    if not shutil.which("ip") or subprocess.run([*NAMESPACES, "true"]).returncode:
        pytest.skip("needs iproute2 and network namespaces")
    with tempfile.TemporaryDirectory() as scratch:
        # Without this file in its home, Ray asks the clouds' metadata services where it is running.
        Path(scratch, "ray_bootstrap_config.yaml").write_text("{}")
        path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
        yield os.environ | private_ray() | {"NODE": NODE, "TMPDIR": scratch, "HOME": scratch, "PATH": path}


def test_our_nodes_reach_each_other_by_their_own_addresses(lab, environment):
    prefix = [*NAMESPACES, "bash", "-ec", TWO_HOSTS, "bash"]
    lab.command("run", "study.yaml", "--shard", "0/1", prefix=prefix, env=environment)
    assert (lab.folder / "head.txt").read_text().startswith("10.9.0.1:")
    assert [header["status"] for header in lab.journalled()] == ["feasible"] * 2


def test_a_head_from_ray_start_serves_a_driver_and_a_submitted_job(lab, environment):
    (lab.folder / "mine.py").write_text(METHOD)
    lab.write(methods={"mine": {"_target_": "mine.located"}})
    lab.command("run", "study.yaml", prefix=[*NAMESPACES, "bash", "-ec", RAY_START, "bash"], env=environment)
    rows = pd.concat(pd.read_csv(lab.folder / name / "results.csv") for name in ("joined", "submitted"))
    assert list(rows["status"]) == ["feasible"] * 4
    assert set(rows["theirs"]) == {7}
    assert rows["raylet"].nunique() == 1
