"""One node of a Ray cluster of ours, until this process's standard input closes or a part of it dies.

`ray start` would do as much, but leaves agents behind when its caller is killed, needs fixed ports, and
spends seconds on a dashboard, agents and an autoscaler that a sweep does not use.
"""

import argparse
import os
import select
import signal
import socket
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

from frpexp.runners.cluster.environment import private_ray
from frpexp.runners.work.machine import usable_cores
from frpexp.runners.work.processes import adopt_orphans, end_descendants
from frpexp.runners.work.worker import ONE_THREAD

LOOPBACK = "127.0.0.1"
# Ray's sockets lie 70 characters below its folder, and the path of a socket ends at about 104.
_LONGEST_SCRATCH = 18


def address_toward(host: str) -> str:
    """This machine's address on the route to `host`. Nothing is sent."""
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        probe.connect((host, 9))
        return str(probe.getsockname()[0])


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--cores", type=int, default=usable_cores())
    parser.add_argument("--address", default=LOOPBACK, help="of the head itself")
    parser.add_argument("--join", help="the head's host:port")
    options = parser.parse_args()
    adopt_orphans()
    for number in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda *_: sys.exit())
    base = tempfile.gettempdir() if len(tempfile.gettempdir()) <= _LONGEST_SCRATCH else "/tmp"
    with (
        tempfile.TemporaryDirectory(prefix="ray-", dir=base, ignore_cleanup_errors=True) as scratch,
        tempfile.TemporaryDirectory(prefix="frpexp-node-", ignore_cleanup_errors=True) as os.environ[
            "TMPDIR"
        ],
    ):
        try:
            node = _start(Path(scratch), options.cores, options.address, options.join)
            print(node.gcs_address, flush=True)
            # Termination with a part of Ray tells the driver at once, where Ray would leave it waiting.
            while not (select.select([sys.stdin], [], [], 1)[0] or node.dead_processes()):
                pass
        finally:
            for number in (signal.SIGTERM, signal.SIGHUP):
                signal.signal(number, signal.SIG_IGN)
            end_descendants()
    os._exit(0)


def _start(scratch: Path, cores: int, address: str, head: str | None) -> Any:
    # Without this file in its home, Ray asks the clouds' metadata services where it is running.
    home = os.path.expanduser("~")
    (scratch / "ray_bootstrap_config.yaml").write_text("{}")
    token = {name: os.environ[name] for name in ("RAY_AUTH_TOKEN",) if name in os.environ}
    os.environ.update(private_ray() | token | ONE_THREAD, HOME=str(scratch))
    # Ray lowers its workers' priority by default, which would let any other process mistime a solve.
    os.environ.setdefault("RAY_worker_niceness", "0")
    for name in ("RAY_ADDRESS", "RAY_REDIS_ADDRESS", "RAY_AUTH_TOKEN_PATH"):
        os.environ.pop(name, None)

    from ray._private import services
    from ray._private.node import Node
    from ray._private.parameter import RayParams

    start = services.start_ray_process
    services.start_ray_process = lambda command, *rest, **named: start(_no_agents(command), *rest, **named)

    class BareNode(Node):
        def start_api_server(self, **_: Any) -> None:
            """No dashboard."""

    quiet: Any = {"enable_metrics_collection": False, "task_events_report_interval_ms": 0}
    parameters = RayParams(
        gcs_address=head,
        node_ip_address=address_toward(head.rpartition(":")[0]) if head else address,
        num_cpus=cores,
        num_gpus=0,
        object_store_memory=256 << 20,
        temp_dir=str(scratch),
        min_worker_port=0,
        max_worker_port=0,
        node_manager_port=0,
        include_dashboard=False,
        include_log_monitor=False,  # type: ignore[arg-type]
        no_monitor=True,
        env_vars={"HOME": home},
        _system_config=None if head else quiet,
    )
    return BareNode(parameters, head=not head, shutdown_at_exit=False, spawn_reaper=True)


def _no_agents(command: list[str]) -> list[str]:
    """A command of Ray's, in which a raylet's two agents are idle shells.

    They serve the dashboard and runtime environments, which a sweep does not use. Loading them takes
    seconds, and the raylet aborts if that is more than 15, as it can be from a network disk.
    """
    if not any(word.startswith("--dashboard_agent_command=") for word in command):
        return command
    # A raylet insists on both commands. Given a port, it does not wait for an agent to name one.
    agents = [f'--{agent}_agent_command=sh -c "read line"' for agent in ("dashboard", "runtime_env")]
    ports = ("metrics_agent", "metrics_export", "dashboard_agent_listen", "runtime_env_agent")
    return [*command, *agents, *(f"--{port}_port=-1" for port in ports)]


if __name__ == "__main__":
    with suppress(KeyboardInterrupt, BrokenPipeError):
        main()
