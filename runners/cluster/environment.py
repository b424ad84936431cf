"""The settings that keep a Ray of ours from reaching outside.

Each was checked against the source of every Ray from 2.52 to 2.61.
"""

import os
import secrets
from functools import cache
from pathlib import Path

from frpexp.runners.work.worker import ONE_THREAD, REAL_HOME

FINDS_OWN_ADDRESS = "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER"
"""Despite its name, this decides on every system whether Ray asks for the route to a public address."""


@cache
def private_ray() -> dict[str, str]:
    """The environment of every process of a cluster that we start. Ray keeps one token a process."""
    return {
        "RAY_USAGE_STATS_ENABLED": "0",
        # Ray reports even that it was told not to; this sends it nowhere.
        "RAY_USAGE_STATS_REPORT_URL": "http://127.0.0.1:9/",
        # A node that has to be reached is told its own address instead.
        FINDS_OWN_ADDRESS: "0",
        "RAY_AUTH_MODE": "token",
        "RAY_AUTH_TOKEN": secrets.token_hex(32),
        "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",
    }


def enter_node_environment(scratch: Path) -> None:
    """Give this process, before it imports Ray, the settings that a node's processes inherit."""
    # Without this file in its home, Ray asks the clouds' metadata services where it is running.
    (scratch / "ray_bootstrap_config.yaml").write_text("{}")
    homes = {REAL_HOME: os.path.expanduser("~"), "HOME": str(scratch)}
    token = {name: os.environ[name] for name in ("RAY_AUTH_TOKEN",) if name in os.environ}
    os.environ.update(private_ray() | token | ONE_THREAD | homes)
    # Ray lowers its workers' priority by default, which would let any other process mistime a solve.
    os.environ.setdefault("RAY_worker_niceness", "0")
    for name in ("RAY_ADDRESS", "RAY_REDIS_ADDRESS", "RAY_AUTH_TOKEN_PATH"):
        os.environ.pop(name, None)
