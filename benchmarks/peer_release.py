"""Asking another checkout of frpexp for the same work, in a process that stays warm."""

import json
import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import frpexp
from benchmarks.common import Skipped

THIS_CHECKOUT = str(Path(__file__).parents[1])

# The problem travels as data, since version 0.1 cannot read every file that we can.
_SERVER = """
import json, sys, time, frpexp
for line in sys.stdin:
    function, problem, arguments = json.loads(line)
    problem, began = frpexp.Problem.from_dict(problem), time.process_time()
    found = getattr(frpexp, function)(problem, **arguments)
    seconds = getattr(found, "cpu_time", time.process_time() - began)
    answer = {name: getattr(found, name, None) for name in ("status", "objective", "notes")}
    x = getattr(found, "x", None)
    print(json.dumps(answer | {"seconds": seconds, "x": None if x is None else x.tolist()}), flush=True)
"""

Ask = Callable[..., dict[str, Any]]


def release_folder() -> str:
    if not (folder := os.environ.get("FRPEXP_RELEASE")):
        raise Skipped("set FRPEXP_RELEASE to a checkout of frpexp 0.1")
    return folder


@contextmanager
def answering(folder: str) -> Iterator[Ask]:
    """`ask("solve", problem, method="ga")` calls that checkout's function, and gives its CPU `seconds`."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    environment = os.environ | {"PYTHONPATH": folder}
    with subprocess.Popen([sys.executable, "-c", _SERVER], cwd=folder, env=environment, **pipes) as process:

        def ask(function: str, problem: frpexp.Problem, **arguments: Any) -> dict[str, Any]:
            print(json.dumps([function, problem.to_dict(), arguments]), file=process.stdin, flush=True)
            return json.loads(process.stdout.readline())

        yield ask
