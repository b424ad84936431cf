"""`python -m benchmarks [NAME ...] [--quick]` measures frpexp beside its peers and prints Markdown tables."""

import argparse
import os
import subprocess
import sys
import time
from importlib import import_module

from benchmarks.common import Skipped

NAMES = (
    "exact",
    "routes",
    "fronts",
    "ga",
    "memetic",
    "sweeps",
    "scale",
    "pinning",
    "counting",
    "report",
    "reading",
    "startup",
    "release",
    "tuning",
)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(NAMES)}; default: all")
    parser.add_argument("--quick", action="store_true", help="a small share, to try them out")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(NAMES):
        parser.error(f"unknown benchmark {', '.join(sorted(unknown))}")
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ[variable] = "1"
    names = arguments.names or NAMES
    if len(names) == 1:
        _measure(names[0], arguments.quick)
        return 0
    # A process each, so that none inherits another's memory or imports.
    command = [sys.executable, "-m", "benchmarks", *["--quick"] * arguments.quick]
    return max(subprocess.run([*command, name]).returncode != 0 for name in names)


def _measure(name: str, quick: bool) -> None:
    began = time.perf_counter()
    try:
        lines = import_module(f"benchmarks.{name}").measure(quick)
    except Skipped as reason:
        print(f"## {name}\n\nSkipped: {reason}\n", flush=True)
        return
    print(f"## {name} ({time.perf_counter() - began:.0f} s)\n")
    print("| work | frpexp | peer or limit | outcome |\n|---|---|---|---|")
    for line in lines:
        print(f"| {line.work} | {line.ours} | {line.peer} | {line.outcome} |")
    print(flush=True)


if __name__ == "__main__":
    sys.exit(main())
