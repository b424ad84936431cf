"""Clusters in networks of the test's own, with no route out. All of each ends with its first process."""

import json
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
from tests.runners.lab import long
from tests.runners.tracing import addresses, traced

NAMESPACES = ["unshare", "--map-root-user", "--net", "--pid", "--fork", "--mount-proc", "--kill-child"]

HOSTS = """
ip link set lo up
unshare --net sleep 9999 &
other=$!
while [ "$(readlink /proc/$other/ns/net)" = "$(readlink /proc/$$/ns/net)" ]; do sleep 0.1; done
there="nsenter --target $other --net"
ip link add here type veth peer name there netns $other
ip address add 10.9.0.1/24 dev here && ip link set here up
$there sh -c 'ip link set lo up && ip address add 10.9.0.2/24 dev there && ip link set there up'
"""

OUR_NODES = """
sleep 9999 | "$1" -m "$NODE" --cores 0 --address 10.9.0.1 > head.txt &
until [ -s head.txt ]; do sleep 0.1; done
sleep 9999 | $there "$1" -m "$NODE" --cores 1 --join "$(cat head.txt)" &
RAY_ADDRESS=$(cat head.txt) "$@"
"""

# Ray's own command, through the module that keeps it from looking for a public address. The head is the
# user's, and the further node is started as ours are on a version of Ray without the quick start.
FURTHER_NODE = """
lean="--include-log-monitor false"
ray start --head --num-cpus 0 --node-ip-address 10.9.0.1 --include-dashboard false --no-monitor $lean
# Two hosts do not share Ray's folder, in which a node writes down its address.
THEIRS=8 $there unshare --mount sh -c 'mount -t tmpfs tmpfs "$TMPDIR/ray" && exec "$@"' sh \
  "$1" -m frpexp.runners.cluster.ray_start \
  --address=10.9.0.1:6379 --node-ip-address=10.9.0.2 --num-cpus=1 $lean
"$@" ray_address=10.9.0.1:6379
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
    prefix = [*NAMESPACES, "bash", "-ec", HOSTS + OUR_NODES, "bash"]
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


@long
def test_a_further_node_from_ray_start_does_the_work_and_no_public_address_is_asked_for(lab, environment):
    (lab.folder / "mine.py").write_text(METHOD)
    lab.write(methods={"mine": {"_target_": "mine.located"}})
    prefix = [*traced("all.trace"), *NAMESPACES, "bash", "-ec", HOSTS + FURTHER_NODE, "bash"]
    lab.command("run", "study.yaml", "--shard", "0/1", prefix=prefix, env=environment)
    assert [header["notes"]["theirs"] for header in lab.journalled()] == [8, 8]
    own = {"10.9.0.1", "10.9.0.2"}
    assert own <= addresses(lab.folder / "all.trace") <= own | {"127.0.0.1", "::1", "0.0.0.0", "::"}


@pytest.mark.skipif(not os.environ.get("FRPEXP_OTHER_RAY"), reason="`make test-ray` installs another Ray")
def test_the_quickstart_runs_on_another_ray_and_stays_on_loopback(lab, environment):
    other = Path(__file__).parents[3] / os.environ["FRPEXP_OTHER_RAY"]
    (version,) = (folder.stem.removeprefix("ray-") for folder in other.glob("ray-*.dist-info"))
    # Nothing is set for Ray here: the settings are frpexp's to make.
    plain = os.environ | {"PYTHONPATH": os.pathsep.join([str(other), os.getenv("PYTHONPATH", "")])}
    prefix = [*NAMESPACES, "bash", "-ec", 'ip link set lo up; "$@"', "bash", *traced("run.trace")]
    lab.output = lab.folder / "results" / "quickstart"
    lab.command("run", "quickstart", prefix=prefix, env=plain)
    assert len(lab.table()) == 48
    assert set(lab.table()["status"]) <= {"optimal", "feasible"}
    assert json.loads((lab.output / "environment.json").read_text())["versions"]["ray"] == version
    assert "cluster.ray_start" in (lab.folder / "run.trace").read_text()
    assert {"127.0.0.1"} <= addresses(lab.folder / "run.trace") <= {"127.0.0.1", "::1"}
