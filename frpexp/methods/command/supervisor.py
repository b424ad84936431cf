"""Run as `python supervisor.py FOLDER COMMAND…`: the parent of everything that a command starts.

On Linux it adopts the processes that detach themselves, so none escapes the limits on memory and time, and
the CPU time of all is counted. It ends them when the command ends, when its standard input has a byte, or
when that closes because frpexp has died. It imports little, since it starts on the solver's clock.
"""

import ctypes
import os
import select
import signal
import sys
import time

_PR_SET_CHILD_SUBREAPER = 36
_LAST_WORDS = 0.2
"""Seconds between SIGTERM and SIGKILL."""


def main(folder: str, words: list[str]) -> int:
    """The command's exit status; a signal's number is negative."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    signalled, wake = os.pipe()
    os.set_blocking(wake, False)
    signal.set_wakeup_fd(wake, warn_on_full_buffer=False)
    for number in (signal.SIGCHLD, signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda *_: None)
    no_input = [(os.POSIX_SPAWN_OPEN, 0, os.devnull, os.O_RDONLY, 0)]
    try:
        child = os.posix_spawnp(
            words[0], words, os.environ, file_actions=no_input, setsigdef=[signal.SIGPIPE]
        )
    except OSError as error:
        print(f"cannot start {words[0]}: {error.strerror}", flush=True)
        return 126
    statuses: dict[int, int] = {}
    abandoned = False
    while _reap(statuses) and child not in statuses:
        if 0 in select.select([0, signalled], [], [])[0]:
            abandoned = not os.read(0, 1)
            break
        os.read(signalled, 1024)
    _end_all(statuses)
    if abandoned:
        import shutil

        shutil.rmtree(folder, ignore_errors=True)
    return statuses[child]


def _reap(statuses: dict[int, int]) -> bool:
    """Collect the children that have ended. Returns whether any is left."""
    try:
        while (ended := os.waitpid(-1, os.WNOHANG))[0]:
            statuses[ended[0]] = os.waitstatus_to_exitcode(ended[1])
    except ChildProcessError:
        return False
    return True


def _end_all(statuses: dict[int, int]) -> None:
    deadline = None
    while _reap(statuses):
        if deadline is None:
            _signal_all(signal.SIGTERM)
            deadline = time.monotonic() + _LAST_WORDS
        elif time.monotonic() > deadline:
            _signal_all(signal.SIGKILL)
        time.sleep(0.005)


def _signal_all(number: int) -> None:
    from contextlib import suppress

    import psutil

    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            process.send_signal(number)


if __name__ == "__main__":
    status = main(sys.argv[1], sys.argv[2:])
    if status < 0:
        import resource

        # Die as the command did, but without a core file of our own.
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        if -status != signal.SIGKILL:
            signal.signal(-status, signal.SIG_DFL)
        os.kill(os.getpid(), -status)
    sys.exit(status)
