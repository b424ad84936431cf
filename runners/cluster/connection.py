"""Reaching a Ray cluster: a private local one, one across a Slurm allocation, or the user's own."""

import logging
import socket
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from typing import NamedTuple

from frpexp.core.collector import collector_paused
from frpexp.core.errors import InputError
from frpexp.core.threads import changed_environment
from frpexp.runners.cluster.allocation import Allocation
from frpexp.runners.cluster.environment import private_ray
from frpexp.runners.cluster.node import LOOPBACK, NODE
from frpexp.runners.stopping import Stopped
from frpexp.runners.work.machine import usable_cores
from frpexp.runners.work.processes import module_command


class Cluster(NamedTuple):
    """`head` is the process of a head that we started. A `private` cluster has no other node."""

    head: "subprocess.Popen[bytes] | None" = None
    private: bool = False
    allocation: Allocation | None = None

    @property
    def is_lost(self) -> bool:
        return self.head is not None and self.head.poll() is not None


def is_private(address: str | None) -> bool:
    """Whether a sweep with this `ray_address` gets a Ray of its own, on this machine alone."""
    return address in (None, "local") and not _is_connected()


@contextmanager
def connected(
    address: str | None, cores: int, allocate: Callable[[], Allocation], meanwhile: Callable[[], None]
) -> Iterator[Cluster]:
    """Ray is ready inside: a private one of `cores`, that of `address`, or the caller's own as it is.

    For the address `slurm`, it spans what `allocate` returns. `meanwhile` is called while our head starts.
    """
    with ExitStack() as stack:
        if is_private(address):
            yield Cluster(_start(stack, meanwhile, cores, None), private=True)
        elif _is_connected():
            yield Cluster()
        elif address == "slurm":
            allocation = allocate()
            yield Cluster(_start(stack, meanwhile, usable_cores(), allocation), allocation=allocation)
        else:
            _join(stack, str(address))
            yield Cluster()


def _is_connected() -> bool:
    return "ray" in sys.modules and bool(sys.modules["ray"].is_initialized())


def _start(
    stack: ExitStack, meanwhile: Callable[[], None], cores: int, allocation: Allocation | None
) -> "subprocess.Popen[bytes]":
    """Start a head here, and a node on every other machine of the allocation."""
    address = allocation.address if allocation else LOOPBACK
    stack.enter_context(changed_environment(private_ray()))
    errors = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
    command = module_command(NODE, "--cores", cores, "--address", address)
    head = stack.enter_context(_running(command, errors.fileno()))
    with collector_paused():
        import ray

        meanwhile()
    # The caller may have imported Ray before, and it reads on import whether to look for a public address.
    constants = sys.modules.get("ray._private.ray_constants")
    if getattr(constants, "ENABLE_RAY_CLUSTER", False):
        stack.callback(setattr, constants, "ENABLE_RAY_CLUSTER", True)
        vars(constants)["ENABLE_RAY_CLUSTER"] = False
    if not (head.stdout and (head_address := head.stdout.readline().decode().strip())):
        errors.seek(0)
        raise Stopped(f"Ray did not start:\n{errors.read().decode(errors='replace')[-3000:]}")
    if allocation:
        stack.enter_context(closing(allocation)).start(head_address)
    stack.callback(ray.shutdown)
    ray.init(head_address, logging_level=logging.ERROR, log_to_driver=False, _node_ip_address=address)
    return head


def _join(stack: ExitStack, address: str) -> None:
    """Connect to the user's cluster. This and the pool use Ray's public API only, for any version's sake."""
    host, _, port = address.removeprefix("ray://").rpartition(":")
    if address != "auto":
        if not (host and port.isdigit() and int(port) < 65536) or "/" in host:
            raise InputError(
                f"ray_address: expected HOST:PORT, ray://HOST:PORT, auto or slurm, got '{address}'"
            )
        # Ray itself would try for minutes.
        try:
            socket.create_connection((host.strip("[]"), int(port)), timeout=10).close()
        except OSError as error:
            raise InputError(f"ray_address: nothing answers at {address}: {error}") from None
    # Else Ray, under `uv run`, uploads the working directory and builds an environment on every node.
    stack.enter_context(changed_environment({"RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0"}))
    import ray

    stack.callback(ray.shutdown)
    try:
        ray.init(address, logging_level=logging.ERROR, log_to_driver=False)
    except Exception as error:
        raise InputError(f"ray_address: cannot join {address}: {str(error).strip()}") from None


@contextmanager
def _running(command: list[str], errors: int) -> Iterator["subprocess.Popen[bytes]"]:
    """A process that ends when its input closes: at the end of the block, or at this process's death."""
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=errors, start_new_session=True) as process:
        try:
            yield process
        finally:
            process.terminate()
            with suppress(subprocess.TimeoutExpired):
                process.communicate(timeout=20)
            process.kill()
