"""The tuner beside random search, plain Optuna and irace; its false claims; its categories; its idle cores.

One part alone is measured by `python -m benchmarks.tuning peers|claims|categories|cores`.
"""

from collections.abc import Iterator
from importlib import import_module

from benchmarks.common import Line

PARTS = ("peers", "claims", "categories", "cores")


def measure(quick: bool) -> list[Line]:
    return [line for part in PARTS for line in measure_part(part, quick)]


def measure_part(part: str, quick: bool) -> Iterator[Line]:
    return import_module(f"benchmarks.tuning.{part}").measure(quick)
