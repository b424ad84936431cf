"""The Slurm allocation that this process runs in."""

import os
import re
import subprocess

from frpexp.core.errors import InputError
from frpexp.runners.cluster.node import LOOPBACK, address_toward
from frpexp.runners.stopping import Stopped
from frpexp.runners.work.machine import usable_cores


def allocation() -> tuple[int, str, list[str] | None]:
    """The cores granted here, our address for the other nodes, and the `srun` that reaches each of them."""
    nodes, here = os.environ.get("SLURM_JOB_NODELIST"), os.environ.get("SLURMD_NODENAME")
    if not nodes or not here:
        raise InputError("ray_address: `slurm` is for use inside a batch job; see `frpexp submit`")
    others = [name for name in _scontrol("show", "hostnames", nodes).split() if name != here]
    if not others:
        return usable_cores(), LOOPBACK, None
    neighbour = re.search(r"NodeAddr=(\S+)", _scontrol("show", "node", others[0]))
    try:
        address = address_toward(neighbour[1] if neighbour else others[0])
    except OSError as error:
        raise Stopped(f"there is no route to the node {others[0]}: {error}") from None
    cores = os.environ.get("SLURM_CPUS_PER_TASK")
    launcher = [
        *("srun", "--quiet", f"--nodes={len(others)}", f"--ntasks={len(others)}", "--ntasks-per-node=1"),
        *(f"--nodelist={','.join(others)}", "--export=ALL"),
        # One node's death must not end the others.
        *("--no-kill", "--kill-on-bad-exit=0", "--wait=0"),
        *([f"--cpus-per-task={cores}"] if cores else []),
    ]
    return usable_cores(), address, launcher


def _scontrol(*arguments: str) -> str:
    try:
        return subprocess.run(["scontrol", *arguments], capture_output=True, text=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError) as error:
        raise Stopped(f"scontrol failed: {getattr(error, 'stderr', None) or error}") from None
