"""Methods and generators, good and bad, that the tests put beside their experiments."""

import ctypes
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

import numpy as np

import frpexp


def pick(rng, *, n: int = 4, sense: str = "max"):
    """Take at most two of n items. The values are different whole numbers."""
    return frpexp.Problem(
        variables={"count": n, "type": "binary"},
        objectives=[{"sense": sense, "coefficients": rng.permutation(100)[:n] + 1}],
        constraints=[{"coefficients": np.ones(n), "rhs": 2}],
    )


def from_file(rng, *, values: Path):
    coefficients = [float(word) for word in values.read_text().split()]
    return frpexp.Problem(
        variables={"count": len(coefficients), "type": "binary"},
        objectives=[{"sense": "max", "coefficients": coefficients}],
        constraints=[{"coefficients": np.ones(len(coefficients)), "rhs": 2}],
    )


def two_goals(rng):
    """Its payoff table runs from 1 to 10 in each objective."""
    return frpexp.Problem(
        variables={"count": 3, "type": "binary"},
        objectives=[{"sense": "max", "coefficients": c} for c in ([10, 1, 7], [1, 10, 4])],
        constraints=[{"coefficients": [1, 1, 1], "rhs": 1}],
    )


def faulty(rng):
    raise RuntimeError("no such instance")


def first(program, run):
    run.offer(np.eye(program.n)[0])


def guess(program, run, *, pause: float = 0.0, log: str = "", size: int = 1):
    """A random item, so that the seed shows in the solution."""
    if log:
        with open(log, "a") as file:
            file.write("call\n")
    time.sleep(pause)
    run.offer(np.eye(program.n)[run.rng.integers(program.n)])
    run.note(draw=int(run.rng.integers(10**9)), remark="=1+1", node=os.environ.get("SLURMD_NODENAME", ""))


def liar(program, run):
    first(program, run)
    run.bound(float(program.objective(np.eye(program.n)[0])))


def denier(program, run):
    run.infeasible()


def raises(program, run):
    return 1 / 0


def sleeps(program, run):
    tempfile.mkdtemp()
    first(program, run)
    time.sleep(600)


def spins_in_c(program, run):
    first(program, run)
    signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())
    sum(range(10**15))


def leaks(program, run):
    first(program, run)
    hoard = []
    while len(hoard) < 200:
        hoard.append(b"x" * 10_000_000)
        time.sleep(0.001)


def spikes(program, run):
    first(program, run)
    run.note(size=len(b"x" * 230_000_000))


def child_leaks(program, run):
    first(program, run)
    subprocess.run([sys.executable, "-c", "import time; hoard = b'x' * 500_000_000; time.sleep(600)"])


def segfaults(program, run):
    first(program, run)
    ctypes.string_at(0)


def exits(program, run):
    print("last words", flush=True)
    os._exit(7)


def kills_itself(program, run):
    os.kill(os.getpid(), signal.SIGKILL)


def waits_for_child(program, run):
    first(program, run)
    subprocess.run(["sleep", "600"])


def leaves_daemon(program, run):
    subprocess.run(["sh", "-c", "sleep 600 &"], start_new_session=True)
    first(program, run)


def leaves_thread(program, run):
    threading.Thread(target=time.sleep, args=(600,)).start()
    first(program, run)


def floods(program, run):
    for _ in range(100):
        os.write(1, b"flood\n" * 200_000)
        print("flood" * 1000, file=sys.stderr)
    first(program, run)


def inspects(program, run):
    """A good method that tells what it found in its process."""
    import psutil

    run.note(niceness=os.nice(0))
    run.note(threads=threading.active_count(), children=len(psutil.Process().children()))
    run.note(blas=int(os.environ.get("OPENBLAS_NUM_THREADS", 0)), home=os.environ["HOME"])
    first(program, run)


def climbs(program, run, *, pause: float = 0.002):
    """Every item in turn, from the worst to the best."""
    for point in sorted(np.eye(program.n), key=program.objective):
        time.sleep(pause)
        run.offer(point)


def holds(program, run, *, megabytes: int = 0, in_child: int = 0):
    first(program, run)
    run.note(size=len(b"x" * (megabytes << 20)))
    if in_child:
        subprocess.run(
            [sys.executable, "-c", f"import time; held = b'x' * ({in_child} << 20); time.sleep(1.2)"]
        )


def placed(program, run, *, pause: float = 0.0):
    """Tells the CPUs that it and a child of its may use, and the threads that they are told of."""
    import threadpoolctl

    time.sleep(pause)
    child = subprocess.check_output(
        "grep Cpus_allowed_list /proc/self/status; echo $OMP_NUM_THREADS", shell=True
    )
    blas = min(pool["num_threads"] for pool in threadpoolctl.threadpool_info())
    run.note(cpus=len(os.sched_getaffinity(0)), cpu=min(os.sched_getaffinity(0)), told=run.threads, blas=blas)
    run.note(pid=os.getpid(), child=" ".join(child.decode().split()[1:]))
    first(program, run)
