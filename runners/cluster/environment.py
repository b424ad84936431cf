"""The settings that keep a Ray of ours from reaching outside."""

import secrets
from functools import cache


@cache
def private_ray() -> dict[str, str]:
    """The environment of every process of a cluster that we start. Ray keeps one token a process."""
    return {
        "RAY_USAGE_STATS_ENABLED": "0",
        # Ray reports even that it was told not to; this sends it nowhere.
        "RAY_USAGE_STATS_REPORT_URL": "http://127.0.0.1:9/",
        # Else Ray finds its own address through a public one. A node that has to be reached is told its own.
        "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",
        "RAY_AUTH_MODE": "token",
        "RAY_AUTH_TOKEN": secrets.token_hex(32),
        "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",
    }
