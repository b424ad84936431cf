"""`python -m benchmarks.tuning PART [--quick]` measures one part."""

import argparse

from benchmarks.tuning import PARTS, measure_part

parser = argparse.ArgumentParser(prog="python -m benchmarks.tuning", description=__doc__)
parser.add_argument("part", choices=PARTS)
parser.add_argument("--quick", action="store_true", help="a small share, to try it out")
arguments = parser.parse_args()
for line in measure_part(arguments.part, arguments.quick):
    print(f"| {line.work} | {line.ours} | {line.peer} | {line.outcome} |", flush=True)
