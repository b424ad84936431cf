"""What this machine is, and how much of it this process may use."""

import math
import os
import platform
import socket
import subprocess
import sys
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

import psutil

from frpexp import __version__

_PACKAGES = (
    "numpy",
    "scipy",
    "numba",
    "highspy",
    "pulp",
    "pyscipopt",
    "ray",
    "hydra-core",
    "mlflow",
    "pandas",
)


def usable_cores() -> int:
    """The cores granted by the affinity mask, by Slurm and by a container's quota."""
    counts = [len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1]
    for name in ("SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"):
        if os.environ.get(name, "").isdigit():
            counts.append(int(os.environ[name]))
    with suppress(OSError, ValueError):
        quota, period = Path("/sys/fs/cgroup/cpu.max").read_text().split()
        counts.append(math.floor(int(quota) / int(period)))
    return max(1, min(counts))


@cache
def hardware() -> dict[str, Any]:
    return {
        "host": socket.gethostname(),
        "cpu_model": _cpu_model(),
        "cores": os.cpu_count(),
        "memory_gb": round(psutil.virtual_memory().total / 2**30, 1),
        "platform": f"{platform.system()} {platform.release()} {platform.machine()}",
    }


def description() -> dict[str, Any]:
    """The hardware and the versions, as the journal keeps them."""
    versions = {"frpexp": __version__, "python": platform.python_version()}
    for package in _PACKAGES:
        with suppress(metadata.PackageNotFoundError):
            versions[package] = metadata.version(package)
    return {"hardware": hardware(), "versions": versions}


def _cpu_model() -> str:
    with suppress(OSError, subprocess.SubprocessError):
        if sys.platform == "darwin":
            return subprocess.check_output(["sysctl", "-n", "machdep.cpu.brand_string"], text=True).strip()
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith(("model name", "CPU part")):
                model = line.partition(":")[2].strip()
                return model if line.startswith("model") else f"{platform.machine()} part {model}"
    return platform.machine()
