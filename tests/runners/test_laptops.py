"""What works on Windows and on macOS, tried on Linux by hiding what those systems lack."""

import json
import os
import shutil

import pytest

from tests.runners.lab import zoo

# psutil and these parts of the standard library have a version for each system, so they load first.
HIDE = """
import builtins, os, signal, socket, sys
import ctypes, multiprocessing.connection, psutil, selectors, shutil, subprocess, tempfile

for name in MODULES.split():
    sys.modules[name] = None
for name in NAMES.split():
    module, attribute = name.split(".")
    vars(sys.modules[module]).pop(attribute, None)


def without_proc(function):
    def guarded(path, *rest, **named):
        is_ours = sys._getframe(1).f_globals["__name__"].startswith("frpexp") or function.__name__ == "exists"
        if is_ours and str(path).startswith(("/proc", "/sys")):
            path = os.path.join(os.devnull, "absent")
        return function(path, *rest, **named)

    return guarded


builtins.open, os.listdir, os.path.exists = map(without_proc, (open, os.listdir, os.path.exists))
"""
OF_LINUX = "os.waitid os.sched_getaffinity os.sched_setaffinity os.pidfd_open os.memfd_create os.pipe2"
OF_UNIX = (
    "os.fork os.forkpty os.killpg os.setsid os.getsid os.setpgid os.getuid os.geteuid os.nice os.setpriority"
    " os.pread os.wait4 os.posix_spawnp os.sysconf os.O_DIRECTORY os.WNOHANG socket.AF_UNIX signal.SIGKILL"
    " signal.SIGHUP signal.SIGUSR1 signal.SIGCHLD signal.SIGALRM signal.SIGPIPE signal.pthread_sigmask"
)


def hiding(folder, names, modules=""):
    """The environment of a Python, and of all that it starts, that lacks these names and modules."""
    folder.mkdir()
    (folder / "sitecustomize.py").write_text(f"NAMES, MODULES = {names!r}, {modules!r}\n{HIDE}")
    return os.environ | {"PYTHONPATH": os.pathsep.join([str(folder), os.getenv("PYTHONPATH", "")])}


@pytest.fixture
def windows(tmp_path):
    return hiding(
        tmp_path / "hidden", f"{OF_LINUX} {OF_UNIX}", "fcntl resource pwd grp termios tty pty readline"
    )


def test_without_unix_one_can_solve_run_in_process_show_and_report(lab, windows, examples):
    shutil.copy(examples / "sakawa.yaml", lab.folder)
    assert (
        json.loads(lab.command("solve", "sakawa.yaml", "--json", env=windows).stdout)["status"] == "optimal"
    )
    lab.write(methods={"guess": zoo("guess"), "exact": {}}, tracking="auto")
    done = lab.command("run", "study.yaml", "workers=0", env=windows)
    assert "warning" not in done.stderr
    rows = lab.table()
    assert list(rows["status"]) == ["feasible", "optimal"] * 2
    assert (rows["peak_memory"] > 10e6).all()
    assert (lab.folder / "results" / "mlflow.db").is_file()
    shown = lab.command("show", str(lab.output), rows["key"][0], "--rerun", "--json", env=windows)
    assert json.loads(shown.stdout)["objective"] == rows["objective"][0]
    # `report` reads the folder by `frpexp.load`.
    (lab.output / "report.html").unlink()
    lab.command("report", str(lab.output), env=windows)
    assert (lab.output / "report.html").is_file()


def test_without_unix_the_rest_says_what_is_missing_and_points_to_wsl(lab, windows, examples):
    refusal = lab.command("run", "study.yaml", env=windows, expect=2).stderr
    assert all(word in refusal for word in ("os.fork", "WSL", "workers=0"))
    assert not lab.output.exists()
    assert "WSL" in lab.command("check", "zoo.first", env=windows, expect=2).stderr
    lab.write(methods={"command": {"argv": ["{python}", "{solution}"]}})
    assert "WSL" in lab.command("run", "study.yaml", "workers=0", env=windows, expect=2).stderr


def test_without_linux_workers_still_enforce_the_limits(lab, tmp_path):
    methods = {
        "sleeps": zoo("sleeps", time_limit=0.1),
        "child_leaks": zoo("child_leaks"),
        "exits": zoo("exits"),
    }
    lab.write(
        instances={"pick": zoo("pick")}, methods=methods | {"first": zoo("first")}, memory_limit="200MB"
    )
    macos = hiding(tmp_path / "hidden", OF_LINUX)
    lab.command("run", "study.yaml", "workers=1", "--shard", "0/1", env=macos, expect=1)
    statuses = sorted(header["status"] for header in lab.journalled())
    assert statuses == ["error", "feasible", "out_of_memory", "timeout"]
    assert lab.processes() == []
