"""The Slurm allocation that this process runs in, and the Ray node on each of its other machines.

Every other machine has an `srun` of its own, so that one can fail and be tried again without the rest. A
machine is absent while Ray has no usable node there. An absent one is started again after a pause that
doubles, and once more than half of the allocation has been absent for `patience`, the job ends rather than
hold machines that it cannot use.
"""

import os
import re
import subprocess
import tempfile
import time
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass
from typing import IO

from frpexp.core.errors import InputError
from frpexp.runners.cluster.node import LOOPBACK, NODE, address_toward
from frpexp.runners.stopping import Stopped
from frpexp.runners.work.processes import module_command

_FIRST_PAUSE, _LONGEST_PAUSE = 2.0, 600.0
"""Seconds before another try. They grow, so that a broken machine does not load Slurm's controller."""
_CLOSING_SECONDS = 20.0


@dataclass
class _Machine:
    """`name` is Slurm's. Each try has a `ray_name` of its own, as Ray is slow to see a node's death."""

    name: str
    srun: "subprocess.Popen[bytes] | None" = None
    errors: IO[bytes] | None = None
    tries: int = 0
    has_joined: bool = False
    deadline: float = 0.0
    """While `srun` runs, the time by which it must have joined; otherwise that of the next try."""
    pause: float = _FIRST_PAUSE
    absent_since: float | None = None
    """When it first failed since it last joined."""

    @property
    def ray_name(self) -> str:
        return f"{self.name}-{self.tries}"


class Allocation:
    """`address` is ours, as the other machines reach it. `notify` is told of each failure and recovery."""

    def __init__(self, patience: float, notify: Callable[[str], None]) -> None:
        nodes, here = os.environ.get("SLURM_JOB_NODELIST"), os.environ.get("SLURMD_NODENAME")
        if not nodes or not here:
            raise InputError("ray_address: `slurm` is for use inside a batch job; see `frpexp submit`")
        names = _scontrol("show", "hostnames", nodes).split()
        self._others = [_Machine(name) for name in names if name != here]
        self._patience, self._notify, self._head = patience, notify, ""
        self._stopping: list[subprocess.Popen[bytes]] = []
        self.address = _address_toward(self._others[0].name) if self._others else LOOPBACK

    def start(self, head: str) -> None:
        """Start a node on every other machine, which joins the head at this host:port."""
        self._head = head
        for machine in self._others:
            self._launch(machine)

    def watch(self, usable: Collection[str], is_short_of_workers: bool) -> None:
        """Compare the allocation with the names of Ray's `usable` nodes, and act on the difference.

        Raises Stopped if most of it stays absent, unless the rest has a worker for each remaining run.
        """
        now = time.monotonic()
        for machine in self._others:
            self._watch(machine, machine.ray_name in usable, now)
        self._stopping = [srun for srun in self._stopping if srun.poll() is None]
        absent = [
            machine.name
            for machine in self._others
            if machine.absent_since is not None and now > machine.absent_since + self._patience
        ]
        if is_short_of_workers and len(absent) > (size := len(self._others) + 1) / 2:
            self._notify(
                f"{len(absent)} of the allocation's {size} nodes ({', '.join(absent)}) have stayed idle for"
                f" {self._patience:g} s, so the job ends to free them. Submit it again, or try"
                " cluster=slurm_array, which needs no `srun`."
            )
            raise Stopped("most of the allocation stayed idle")

    def close(self) -> None:
        """End all the nodes at once: each ends when its input closes."""
        for machine in self._others:
            self._stop(machine, is_stuck=not machine.has_joined)
        deadline = time.monotonic() + _CLOSING_SECONDS
        for srun in self._stopping:
            with suppress(subprocess.TimeoutExpired):
                srun.wait(max(0, deadline - time.monotonic()))
            srun.kill()
            srun.wait()

    def _watch(self, machine: _Machine, is_usable: bool, now: float) -> None:
        if machine.srun is None:
            if now > machine.deadline:
                self._launch(machine)
        elif (status := machine.srun.poll()) is not None:
            self._fail(machine, f"srun ended with status {status}", now)
        elif is_usable and not machine.has_joined:
            if machine.absent_since is not None:
                self._notify(f"The node {machine.name} has joined, at try {machine.tries}.")
            machine.has_joined, machine.absent_since = True, None
        elif not is_usable and machine.has_joined:
            self._fail(machine, "Ray has lost it, or it cannot be used", now)
        elif not is_usable and now > machine.deadline:
            self._fail(machine, f"nothing was heard of it in {self._patience:g} s", now)

    def _launch(self, machine: _Machine) -> None:
        machine.tries += 1
        machine.has_joined, machine.deadline = False, time.monotonic() + self._patience
        cores = os.environ.get("SLURM_CPUS_PER_TASK")
        command = [
            *("srun", "--quiet", "--nodes=1", "--ntasks=1", f"--nodelist={machine.name}", "--export=ALL"),
            *([f"--cpus-per-task={cores}"] if cores else []),
            *module_command(NODE, "--join", self._head, "--name", machine.ray_name),
        ]
        machine.errors = errors = tempfile.TemporaryFile()  # noqa: SIM115 (It is closed with its process.)
        try:
            machine.srun = subprocess.Popen(
                command,
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=errors,
                start_new_session=True,
            )
        except OSError as error:
            self._fail(machine, f"srun cannot be run: {error.strerror}", time.monotonic())

    def _fail(self, machine: _Machine, cause: str, now: float) -> None:
        if machine.errors:
            machine.errors.seek(0)
            last_lines = machine.errors.read().decode(errors="replace").strip().splitlines()[-2:]
            cause += f" ({'; '.join(last_lines)[-300:]})" if last_lines else ""
        event = "has left" if machine.has_joined else "did not join"
        self._notify(f"The node {machine.name} {event}: {cause}. Trying again in {machine.pause:g} s.")
        self._stop(machine, is_stuck=True)
        machine.absent_since = machine.absent_since or now
        machine.deadline, machine.pause = now + machine.pause, min(_LONGEST_PAUSE, 2 * machine.pause)

    def _stop(self, machine: _Machine, is_stuck: bool) -> None:
        if srun := machine.srun:
            if srun.stdin:
                srun.stdin.close()
            # A node clears its files when its input closes. One that has failed may be stuck, and its job
            # step would keep the next try from the machine's cores.
            if is_stuck:
                srun.terminate()
            self._stopping.append(srun)
        if machine.errors:
            machine.errors.close()
        machine.srun = machine.errors = None


def _address_toward(node: str) -> str:
    stated = re.search(r"NodeAddr=(\S+)", _scontrol("show", "node", node))
    try:
        return address_toward(stated[1] if stated else node)
    except OSError as error:
        raise Stopped(f"there is no route to the node {node}: {error}") from None


def _scontrol(*arguments: str) -> str:
    try:
        return subprocess.run(["scontrol", *arguments], capture_output=True, text=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError) as error:
        raise Stopped(f"scontrol failed: {getattr(error, 'stderr', None) or error}") from None
