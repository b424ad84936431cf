"""`frpexp compile`."""

import argparse
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import psutil

from frpexp.methods.exact import compilation
from frpexp.pareto.fronts import RANKING

KERNELS = (compilation.MEMETIC, compilation.TREE, compilation.PERSPECTIVE, compilation.GA, RANKING)
"""The slowest to compile first. The last brings the dynamic programs with it."""


def configure(parser: argparse.ArgumentParser) -> None:
    """There are no options."""


def main(arguments: argparse.Namespace) -> int:
    workers = min(psutil.cpu_count(logical=False) or 1, len(KERNELS))
    with ProcessPoolExecutor(workers, mp_context=get_context("spawn")) as pool:
        for line in pool.map(_compiled, KERNELS):
            print(line, flush=True)
    return 0


def _compiled(kernels: compilation.Kernels) -> str:
    began = time.perf_counter()
    if kernels.is_ready():
        return f"{kernels.name}: ready"
    kernels.compile()
    return f"{kernels.name}: compiled in {time.perf_counter() - began:.0f} s"
