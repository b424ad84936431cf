"""Giving each worker physical cores of its own.

Two solves on the hyperthreads of one core each run far slower than alone, and a solve that the kernel moves
about loses its caches. So, as BenchExec does (Beyer, Löwe and Wendler, "Reliable benchmarking: requirements
and solutions", 2019), a worker takes whole physical cores and confines its solves to them.

The invariant is that no two workers on a machine hold the same core, whichever sweep or user they belong to:
a core is held by reserving its name with the kernel. A worker that finds no core free runs unpinned, and
keeps asking. One whose core is used by a program that knows nothing of this moves, if a free core is idle.
"""

import os
import socket
import time

from frpexp.core import system
from frpexp.runners.work import machine, processes

_FIRST_SAMPLE = 0.05
"""Seconds over which idleness is measured for the first choice: five of the kernel's ticks."""
_REVIEW_INTERVAL = 1.0
_DISTURBED = 0.25
"""The share of a core that other programs must take before a move is worth a cold cache."""
_RESERVATION = "frpexp-core-{}"


class CoreReservation:
    """`count` physical cores among those that this process may use, for as long as it lives."""

    def __init__(self, count: int) -> None:
        self._count = count
        self._cores = machine.cpus_by_core()
        self._held: dict[str, socket.socket] = {}
        self._take_readings()
        time.sleep(_FIRST_SAMPLE)
        self._review()

    @property
    def is_held(self) -> bool:
        return bool(self._held)

    def cpus(self, threads: int) -> list[int]:
        """Where a solve should run: one hyperthread of each of its cores, or anywhere while none is held."""
        own = [self._cores[core][0] for core in self._held][:threads]
        return own or [cpu for cpus in self._cores.values() for cpu in cpus]

    def review_if_due(self) -> bool:
        """Take free cores if none are held, or quieter ones if these are disturbed. True on a change."""
        return time.monotonic() > self._read_at + _REVIEW_INTERVAL and self._review()

    def release(self) -> None:
        """Close this process's hold. A forked child calls it, so that its copy keeps no core."""
        for holder in self._held.values():
            holder.close()
        self._held = {}

    def _review(self) -> bool:
        read_at, idle, own_cpu = self._read_at, self._idle, self._own_cpu
        self._take_readings()
        seconds = self._read_at - read_at
        # The share of the time that each core worked, summed over its hyperthreads.
        load = {
            core: sum(1 - (self._idle.get(cpu, 0) - idle.get(cpu, 0)) / seconds for cpu in cpus)
            for core, cpus in self._cores.items()
        }
        candidates = sorted(self._cores.keys() - self._held.keys(), key=load.__getitem__)
        if self._held:
            by_others = sum(load[core] for core in self._held) - (self._own_cpu - own_cpu) / seconds
            candidates = [core for core in candidates if load[core] < _DISTURBED < by_others]
        return self._reserve(candidates)

    def _reserve(self, candidates: list[str]) -> bool:
        """Exchange what is held for the first free candidates, if there are enough of them."""
        taken: dict[str, socket.socket] = {}
        for core in candidates:
            if len(taken) < self._count and (holder := system.reserve_name(_RESERVATION.format(core))):
                taken[core] = holder
        if is_enough := len(taken) == self._count:
            self._held, taken = taken, self._held
        for holder in taken.values():
            holder.close()
        return is_enough

    def _take_readings(self) -> None:
        self._read_at, self._idle = time.monotonic(), system.idle_seconds()
        self._own_cpu = processes.cpu_seconds(os.getpid())
