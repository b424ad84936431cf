"""Reaching a Ray cluster: a private local one, one across a Slurm allocation, or the user's own."""

import logging
import os
import socket
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import NamedTuple

from frpexp.core.errors import InputError
from frpexp.runners.cluster.allocation import allocation
from frpexp.runners.cluster.environment import private_ray
from frpexp.runners.cluster.node import LOOPBACK
from frpexp.runners.stopping import Stopped
from frpexp.runners.work.processes import module_command

NODE = "frpexp.runners.cluster.node"


class Cluster(NamedTuple):
    """`head` is the process of a head that we started. A `private` cluster has no other node."""

    head: "subprocess.Popen[bytes] | None" = None
    private: bool = False

    @property
    def is_lost(self) -> bool:
        return self.head is not None and self.head.poll() is not None


@contextmanager
def connected(address: str | None, cores: int, meanwhile: Callable[[], None]) -> Iterator[Cluster]:
    """Ray is ready inside: a private one of `cores`, that of `address`, or the caller's own as it is.

    `meanwhile` is called while a head of ours starts.
    """
    with ExitStack() as stack:
        if "ray" in sys.modules and sys.modules["ray"].is_initialized():
            yield Cluster()
        elif address in (None, "local"):
            yield Cluster(_start(stack, meanwhile, cores, LOOPBACK, None), private=True)
        elif address == "slurm":
            yield Cluster(_start(stack, meanwhile, *allocation()))
        else:
            _join(stack, str(address))
            yield Cluster()


def _start(
    stack: ExitStack, meanwhile: Callable[[], None], cores: int, address: str, launcher: list[str] | None
) -> "subprocess.Popen[bytes]":
    """Start a head here, and through `launcher` a node on every other machine."""
    stack.enter_context(_environment(private_ray()))
    errors = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
    command = module_command(NODE, "--cores", cores, "--address", address)
    head = stack.enter_context(_running(command, errors.fileno()))
    import ray
    from ray._private import ray_constants

    # The setting is read on import, and the caller may have imported Ray before.
    stack.callback(setattr, ray_constants, "ENABLE_RAY_CLUSTER", ray_constants.ENABLE_RAY_CLUSTER)
    ray_constants.ENABLE_RAY_CLUSTER = False
    meanwhile()
    if not (head.stdout and (head_address := head.stdout.readline().decode().strip())):
        errors.seek(0)
        raise Stopped(f"Ray did not start:\n{errors.read().decode(errors='replace')[-3000:]}")
    if launcher:
        stack.enter_context(_running([*launcher, *module_command(NODE, "--join", head_address)], None))
    stack.callback(ray.shutdown)
    ray.init(head_address, logging_level=logging.ERROR, log_to_driver=False, _node_ip_address=address)
    return head


def _join(stack: ExitStack, address: str) -> None:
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
    stack.enter_context(_environment({"RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0"}))
    import ray

    stack.callback(ray.shutdown)
    try:
        ray.init(address, logging_level=logging.ERROR, log_to_driver=False)
    except Exception as error:
        raise InputError(f"ray_address: cannot join {address}: {str(error).strip()}") from None


@contextmanager
def _running(command: list[str], errors: int | None) -> Iterator["subprocess.Popen[bytes]"]:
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


@contextmanager
def _environment(settings: dict[str, str]) -> Iterator[None]:
    before = {name: os.environ.get(name) for name in settings}
    os.environ.update(settings)
    try:
        yield
    finally:
        for name, value in before.items():
            if value is None:
                os.environ.pop(name, None)
            else:
                os.environ[name] = value
