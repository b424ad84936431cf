"""Process trees: finding, measuring and ending all that a process has started."""

import ctypes
import os
import signal
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil

_PR_SET_PDEATHSIG = 1
_PR_SET_CHILD_SUBREAPER = 36
# Reading these lists costs microseconds, where psutil reads every process of the machine.
_KERNEL_LISTS_CHILDREN = Path(f"/proc/self/task/{os.getpid()}/children").exists()


def module_command(module: str, *arguments: object) -> list[str]:
    """The command that runs a module of ours, which no file in the working directory can shadow."""
    return [sys.executable, "-P", "-m", module, *map(str, arguments)]


def adopt_orphans() -> None:
    """Keep descendants in this process's tree even when they detach. Only Linux can."""
    _control(_PR_SET_CHILD_SUBREAPER, 1)


def die_with_parent() -> None:
    _control(_PR_SET_PDEATHSIG, signal.SIGKILL)


def has_children() -> bool:
    try:
        os.waitpid(-1, os.WNOHANG)
    except ChildProcessError:
        return False
    return True


def descendants(pid: int) -> list[int]:
    if not _KERNEL_LISTS_CHILDREN:
        with suppress(psutil.Error):
            return [child.pid for child in psutil.Process(pid).children(recursive=True)]
        return []
    found = [pid]
    for parent in found:
        with suppress(OSError):
            for thread in os.listdir(f"/proc/{parent}/task"):
                with suppress(OSError), open(f"/proc/{parent}/task/{thread}/children", "rb") as file:
                    found += map(int, file.read().split())
    return found[1:]


def end_descendants() -> None:
    """Kill and reap every process below this one, also those that are forked meanwhile."""
    # A process in an uninterruptible wait, as on a dead NFS mount, dies when that ends.
    deadline = time.monotonic() + 10
    while has_children() and time.monotonic() < deadline:
        for pid in descendants(os.getpid()):
            kill(pid)
        time.sleep(0.001)


def end_session(leader: int) -> None:
    """Kill what is left of the session that `leader` began."""
    for pid in psutil.pids():
        with suppress(OSError):
            if os.getsid(pid) == leader:
                kill(pid)


def kill(pid: int) -> None:
    with suppress(ProcessLookupError, PermissionError):
        os.kill(pid, signal.SIGKILL)


def exceeds_memory(pid: int, allowed: float) -> bool:
    """Whether a process and its descendants hold more than `allowed` bytes."""
    used, children = 0, []
    for member in (pid, *descendants(pid)):
        with suppress(psutil.Error):
            used += (size := (process := psutil.Process(member)).memory_info().rss)
            children += [(process, size)] if member != pid else []
    # A forked child shares pages with its parent. Telling them apart is slow, so it is done last.
    for process, size in children if used > allowed else ():
        try:
            used -= size - process.memory_full_info().uss
        except psutil.Error:
            used -= size
    return used > allowed


def cpu_seconds(pid: int) -> float:
    """The CPU time of a process and its descendants, living or reaped."""
    total = 0.0
    for member in (pid, *descendants(pid)):
        with suppress(psutil.Error):
            total += sum(psutil.Process(member).cpu_times()[:4])
    return total


def _control(option: int, value: int) -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(option, *map(ctypes.c_ulong, (value, 0, 0, 0)))
