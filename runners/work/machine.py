"""What this machine is, and how much of it this process may use."""

import math
import os
import platform
import socket
from contextlib import suppress
from functools import cache
from importlib import metadata
from typing import Any

import psutil

from frpexp import __version__
from frpexp.core import system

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


def cpus_by_core() -> dict[str, list[int]]:
    """The physical cores that this process may be pinned to, each with its logical CPUs."""
    cores: dict[str, list[int]] = {}
    for cpu in system.allowed_cpus() or ():
        cores.setdefault(system.physical_core(cpu), []).append(cpu)
    return cores


def physical_cores() -> int:
    """The physical cores in this process's affinity mask, or in the machine where there is no mask."""
    return len(cpus_by_core()) or psutil.cpu_count(logical=False) or os.cpu_count() or 1


def usable_cores() -> int:
    """The physical cores granted by the affinity mask, by Slurm and by a container's quota."""
    counts = [physical_cores()]
    for name in ("SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"):
        if os.environ.get(name, "").isdigit():
            counts.append(int(os.environ[name]))
    if (quota := system.cpu_quota()) is not None:
        counts.append(math.floor(quota))
    return max(1, min(counts))


@cache
def hardware() -> dict[str, Any]:
    return {
        "host": socket.gethostname(),
        "cpu_model": system.cpu_model() or platform.machine(),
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
