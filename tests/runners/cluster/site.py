"""A Ray cluster on loopback that stands for a user's own, whose nodes can be killed and added."""

import os
import subprocess
from contextlib import suppress

import psutil

from frpexp.runners.cluster.environment import private_ray
from frpexp.runners.cluster.node import NODE
from frpexp.runners.work.processes import module_command
from tests.runners.lab import wait_for

# Ray takes 13 s to give up on a node.
IMPATIENT = {"RAY_health_check_initial_delay_ms": "0", "RAY_health_check_period_ms": "500"}


class Site:
    """A head without cores. With a `hidden` folder, the other nodes see an empty one in its place."""

    def __init__(self, folder, hidden=None):
        self.environment = os.environ | private_ray() | IMPATIENT
        self.nodes = []
        self._folder, self._hidden = folder, hidden
        folder.mkdir()
        self._started = []
        self.address = self._start("--cores", 0).stdout.readline().decode().strip()

    def add(self, cores=1, prefix=(), **environment):
        hide = ["unshare", "-rm", "sh", "-c", 'mount -t tmpfs tmpfs "$0" && exec "$@"', self._hidden]
        prefix = hide if self._hidden else prefix
        self.nodes.append(self._start("--cores", cores, "--join", self.address, prefix=prefix, **environment))
        return self.nodes[-1]

    def kill(self, node):
        """As a power cut would. Only the process that started the node is spared, to clear its files."""
        self.nodes.remove(node)
        for process in psutil.Process(node.pid).children(recursive=True):
            with suppress(psutil.Error):
                process.kill()
        node.stdin.close()

    def below(self, wanted):
        """The nodes' processes that are `wanted`."""
        found = []
        for node in self.nodes:
            for process in psutil.Process(node.pid).children(recursive=True):
                with suppress(psutil.Error):
                    if process.status() != psutil.STATUS_ZOMBIE and wanted(process):
                        found.append(process)
        return found

    def close(self):
        for node in self._started:
            node.terminate()
        wait_for(lambda: all(node.poll() is not None for node in self._started), "the nodes to end")
        for node in self._started:
            node.stdin.close()
            node.stdout.close()

    def _start(self, *words, prefix=(), **environment):
        pipe = subprocess.PIPE
        command = [*prefix, *module_command(NODE, *words)]
        self._started.append(
            subprocess.Popen(
                command, cwd=self._folder, env=self.environment | environment, stdin=pipe, stdout=pipe
            )
        )
        return self._started[-1]
