"""Process trees: finding, measuring and ending all that a process has started."""

import os
import sys
import time
from contextlib import suppress

import psutil

from frpexp.core import system

_KILL_PATIENCE = 10
"""Seconds. A process in an uninterruptible wait, as on a dead NFS mount, dies only when that ends."""


def module_command(module: str, *arguments: object) -> list[str]:
    """The command that runs a module of ours, which no file in the working directory can shadow."""
    return [sys.executable, "-P", "-m", module, *map(str, arguments)]


def has_children() -> bool:
    try:
        os.waitpid(-1, os.WNOHANG)
    except ChildProcessError:
        return False
    return True


def has_exited(child: int) -> bool:
    """Whether a child has ended. It is not reaped, so its CPU time and its status can still be read."""
    try:
        return psutil.Process(child).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def descendants(pid: int) -> list[int]:
    if (found := system.children(pid)) is None:
        # psutil reads every process of the machine for this, which takes milliseconds.
        with suppress(psutil.Error):
            return [child.pid for child in psutil.Process(pid).children(recursive=True)]
        return []
    for parent in found:
        found += system.children(parent) or []
    return found


def end_descendants() -> None:
    """Kill and reap every process below this one, also those that are forked meanwhile."""
    deadline = time.monotonic() + _KILL_PATIENCE
    while has_children() and time.monotonic() < deadline:
        for pid in descendants(os.getpid()):
            system.kill(pid)
        time.sleep(0.001)


def end_session(leader: int) -> None:
    """Kill what is left of the session that `leader` began."""
    for pid in psutil.pids():
        with suppress(OSError):
            if os.getsid(pid) == leader:
                system.kill(pid)


def resident_memory(pid: int, exact_above: float) -> tuple[int, bool]:
    """The bytes that a process and its descendants hold, and whether the figure is exact.

    A forked child shares pages with its parent. Telling them apart is slow, so they are counted twice unless
    the sum is then above `exact_above`.
    """
    used, children = 0, []
    for member in (pid, *descendants(pid)):
        with suppress(psutil.Error):
            used += (size := (process := psutil.Process(member)).memory_info().rss)
            children += [(process, size)] if member != pid else []
    if children and used <= exact_above:
        return used, False
    for process, size in children:
        try:
            used -= size - process.memory_full_info().uss
        except psutil.Error:
            used -= size
    return used, True


def cpu_seconds(pid: int) -> float:
    """The CPU time of a process and its descendants, living or reaped."""
    total = 0.0
    for member in (pid, *descendants(pid)):
        with suppress(psutil.Error):
            total += sum(psutil.Process(member).cpu_times()[:4])
    return total
