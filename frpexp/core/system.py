"""All that differs between operating systems.

Each function asks whether a call exists, not which system this is, and says what it does without it. So
every module can be imported anywhere, and only what `require_unix` guards needs Unix: the supervisor of an
experiment's workers, and that of the method `command`. psutil is imported late, as `solve` does not need it.
"""

import ctypes
import errno
import mmap
import os
import signal
import socket
import subprocess
import sys
import threading
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from frpexp.core.errors import InputError

# Options of Linux's prctl(2).
_PR_SET_PDEATHSIG = 1
_PR_SET_CHILD_SUBREAPER = 36
_LOWEST_PRIORITY = 19


def require_unix(what: str, instead: str = "") -> None:
    """Raise an InputError that names the missing calls, unless processes can be forked and killed here."""
    calls = {os: ("fork", "setsid", "killpg"), signal: ("SIGKILL",)}
    missing = [f"{home.__name__}.{name}" for home in calls for name in calls[home] if not hasattr(home, name)]
    if missing:
        raise InputError(
            f"{what} needs Unix, and this system lacks {', '.join(missing)}. On Windows, run it in WSL"
            f" (the Windows Subsystem for Linux){f', or {instead}' if instead else ''}."
        )


def try_lock(file: IO[bytes]) -> bool:
    """Lock a file until it is closed. False if another holds it; True also where there are no locks."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except ImportError:
        pass
    except OSError as error:
        # Any other error is a file system without locks.
        return error.errno not in (errno.EAGAIN, errno.EACCES)
    return True


def own_process_group() -> dict[str, Any]:
    """The arguments of `subprocess.Popen` that put a child out of the reach of Ctrl-C."""
    if hasattr(os, "setpgid"):
        return {"process_group": 0}
    return {"creationflags": getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0)}


def lower_thread_priority() -> None:
    """Let this thread yield to all other work. Only Linux sets a priority by the thread."""
    if sys.platform == "linux" and hasattr(os, "setpriority"):
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), _LOWEST_PRIORITY)


def adopt_orphans() -> None:
    """Keep descendants in this process's tree even when they detach. Only Linux can."""
    _prctl(_PR_SET_CHILD_SUBREAPER, 1)


def die_with_parent() -> None:
    """Have this process killed when its parent ends. Only Linux can."""
    _prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)


def forbid_core_dumps() -> None:
    with suppress(ImportError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def kill(pid: int) -> None:
    """End a process at once, if it is still there. Windows has no SIGKILL, and its SIGTERM is as final."""
    with suppress(OSError):
        os.kill(pid, getattr(signal, "SIGKILL", signal.SIGTERM))


def children(pid: int) -> list[int] | None:
    """The children of a process by Linux's own lists, which take microseconds; None without those."""
    if not os.path.exists(f"/proc/self/task/{os.getpid()}/children"):
        return None
    return [int(word) for thread in _threads(pid) for word in _read(f"{thread}/children").split()]


def allowed_cpus() -> list[int] | None:
    """The logical CPUs of this process's affinity mask; None where processes cannot be pinned."""
    if hasattr(os, "sched_getaffinity") and hasattr(os, "sched_setaffinity"):
        return sorted(os.sched_getaffinity(0))
    return None


def physical_core(cpu: int) -> str:
    """A name that the hyperthreads of one physical core share."""
    return _read(f"/sys/devices/system/cpu/cpu{cpu}/topology/thread_siblings_list").strip() or str(cpu)


def pin(pid: int, cpus: Collection[int]) -> None:
    """Confine every thread of a process to `cpus`. What it starts later inherits them."""
    for thread in _threads(pid):
        with suppress(OSError):
            os.sched_setaffinity(int(Path(thread).name), cpus)


def reserve_name(name: str) -> socket.socket | None:
    """Hold a name against every other process of a Linux machine until the socket closes; None if taken.

    An abstract socket needs no file, so it works across users and private /tmp folders, and the kernel
    frees it when its holder is killed. Nothing listens on it.
    """
    holder = socket.socket(socket.AF_UNIX)
    try:
        holder.bind(f"\0{name}")
    except OSError:
        holder.close()
        return None
    return holder


def idle_seconds() -> dict[int, float]:
    """How long each logical CPU has been idle since the machine started; empty where that is not told."""
    rows = [line.split() for line in _read("/proc/stat").splitlines() if line[3:4].isdigit()]
    # The fifth and sixth fields are idle time and idle time with I/O pending, in ticks.
    return {int(row[0][3:]): (int(row[4]) + int(row[5])) / os.sysconf("SC_CLK_TCK") for row in rows}


def cpu_quota() -> float | None:
    """The CPUs' worth of time that a container allows, if it sets a limit."""
    words = _read("/sys/fs/cgroup/cpu.max").split()
    return int(words[0]) / int(words[1]) if words and words[0].isdigit() else None


def cpu_model() -> str | None:
    """The processor's name, where the system tells it."""
    if sys.platform == "darwin":
        with suppress(OSError, subprocess.SubprocessError):
            return subprocess.check_output(["sysctl", "-n", "machdep.cpu.brand_string"], text=True).strip()
    for line in _read("/proc/cpuinfo").splitlines():
        if line.startswith(("model name", "CPU part")):
            model = line.partition(":")[2].strip()
            return model if line.startswith("model") else f"{os.uname().machine} part {model}"
    return os.environ.get("PROCESSOR_IDENTIFIER")


def reset_peak_memory() -> tuple[int, int]:
    """Lower this process's peak to its present size, where the system can, and return `memory`."""
    with suppress(OSError, IndexError), open("/proc/self/clear_refs", "wb", buffering=0) as file:
        file.write(b"5")
        # This is read for every run, and is several times shorter than /proc/self/status.
        resident = int(_read("/proc/self/statm").split()[1]) * mmap.PAGESIZE
        return resident, resident
    return memory()


def memory() -> tuple[int, int]:
    """This process's resident memory and its peak, in bytes. Each is 0 where it is not known."""
    if "VmHWM:" in (status := _read("/proc/self/status")):
        resident, peak = (int(status.partition(name)[2].split(None, 1)[0]) for name in ("VmRSS:", "VmHWM:"))
        return 1024 * resident, 1024 * peak
    resident = peak = 0
    with suppress(ImportError):
        import psutil

        info = psutil.Process().memory_info()
        resident, peak = info.rss, getattr(info, "peak_wset", 0)
        import resource

        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return resident, peak


def _prctl(option: int, value: int) -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(option, *map(ctypes.c_ulong, (value, 0, 0, 0)))


def _threads(pid: int) -> list[str]:
    with suppress(OSError):
        return [f"/proc/{pid}/task/{thread}" for thread in os.listdir(f"/proc/{pid}/task")]
    return []


def _read(path: str) -> str:
    """A file of Linux's /proc or /sys; empty where there is none."""
    with suppress(OSError), open(path, "rb", buffering=0) as file:
        return file.read().decode(errors="replace")
    return ""
