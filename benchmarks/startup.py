"""How long the command takes to answer, against the limits that we hold it to."""

import subprocess
import sys
import time
from pathlib import Path

from benchmarks.common import Line

EXAMPLES = Path(__file__).parents[1] / "examples"
COMMANDS = (
    (["--help"], 0.5),
    (["solve", "sakawa.yaml"], 2.0),
    (["solve", "nematian.yaml"], 2.0),
    (["solve", "sakawa.yaml", "--param", "backend=tree"], 2.0),
    (["solve", "sakawa.yaml", "--method", "ga"], 2.0),
)


def measure(quick: bool) -> list[Line]:
    lines = []
    for words, limit in COMMANDS:
        # The first call may compile, which happens once for an installation.
        times = sorted(_seconds(words) for _ in range(3 if quick else 5))
        median = times[len(times) // 2]
        outcome = "met" if median < limit else "missed"
        lines.append(Line(f"`frpexp {' '.join(words)}`", f"{median:.2f} s", f"{limit:g} s", outcome))
    return lines


def _seconds(words: list[str]) -> float:
    began = time.perf_counter()
    subprocess.run([sys.executable, "-m", "frpexp", *words], cwd=EXAMPLES, check=True, capture_output=True)
    return time.perf_counter() - began
