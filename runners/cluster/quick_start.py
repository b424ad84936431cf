"""Starting a Ray node through Ray's internals, on the versions where that is tested.

`ray start` spends seconds on a dashboard, two agents and an autoscaler that a sweep does not use, and no
public option leaves them out. Other versions of Ray take the way of ray_start.py.
"""

from importlib import metadata
from typing import Any

from frpexp.runners.cluster.node_options import OBJECT_STORE_BYTES, NodeOptions, StartedNode

TESTED_VERSIONS = ("2.61",)


def is_tested() -> bool:
    return ".".join(metadata.version("ray").split(".")[:2]) in TESTED_VERSIONS


def start(options: NodeOptions) -> StartedNode:
    from ray._private import services
    from ray._private.node import Node
    from ray._private.parameter import RayParams

    launch = services.start_ray_process
    services.start_ray_process = lambda command, *rest, **named: launch(_no_agents(command), *rest, **named)

    class BareNode(Node):
        def start_api_server(self, **_: Any) -> None:
            """No dashboard."""

    quiet: Any = {"enable_metrics_collection": False, "task_events_report_interval_ms": 0}
    parameters = RayParams(
        gcs_address=options.head,
        node_ip_address=options.address,
        node_name=options.name,
        num_cpus=options.cores,
        num_gpus=0,
        object_store_memory=OBJECT_STORE_BYTES,
        temp_dir=str(options.scratch),
        min_worker_port=0,
        max_worker_port=0,
        node_manager_port=0,
        include_dashboard=False,
        include_log_monitor=False,  # type: ignore[arg-type]
        no_monitor=True,
        _system_config=None if options.head else quiet,
    )
    node: Any = BareNode(parameters, head=not options.head, shutdown_at_exit=False, spawn_reaper=True)
    return StartedNode(node.gcs_address, lambda: bool(node.dead_processes()))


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
