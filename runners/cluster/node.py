"""One node of a Ray cluster of ours, until this process's standard input closes or a part of it dies.

Ray by itself leaves processes behind when whoever started it is killed. This process is the ancestor of all
of them, and the pipe on its input closes however the driver ends, so it can always end them and clear up.
"""

import argparse
import os
import select
import signal
import socket
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

from frpexp.core.system import adopt_orphans
from frpexp.runners.cluster import quick_start, ray_start
from frpexp.runners.cluster.environment import enter_node_environment
from frpexp.runners.cluster.node_options import NodeOptions, StartedNode
from frpexp.runners.work.machine import usable_cores
from frpexp.runners.work.processes import end_descendants

NODE = "frpexp.runners.cluster.node"
LOOPBACK = "127.0.0.1"
# Ray's sockets lie 70 characters below its folder, and the path of a socket ends at about 104.
_LONGEST_SCRATCH = 18


def address_toward(host: str) -> str:
    """This machine's address on the route to `host`. Nothing is sent."""
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        probe.connect((host, 9))
        return str(probe.getsockname()[0])


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--cores", type=int, default=usable_cores())
    parser.add_argument("--address", default=LOOPBACK, help="of the head itself")
    parser.add_argument("--join", help="the head's host:port")
    parser.add_argument("--name", help="by which the driver knows this node")
    given = parser.parse_args()
    address = address_toward(given.join.rpartition(":")[0]) if given.join else given.address
    adopt_orphans()
    for number in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda *_: sys.exit())
    base = tempfile.gettempdir() if len(tempfile.gettempdir()) <= _LONGEST_SCRATCH else "/tmp"
    with (
        tempfile.TemporaryDirectory(prefix="ray-", dir=base, ignore_cleanup_errors=True) as scratch,
        tempfile.TemporaryDirectory(prefix="frpexp-node-", ignore_cleanup_errors=True) as temporary,
    ):
        try:
            os.environ["TMPDIR"] = temporary
            enter_node_environment(Path(scratch))
            node = _start(NodeOptions(Path(scratch), given.cores, address, given.join, given.name))
            print(node.head, flush=True)
            # Ending with a part of Ray tells the driver at once, where Ray would leave it waiting.
            while not (select.select([sys.stdin], [], [], 1)[0] or node.has_failed()):
                pass
        finally:
            for number in (signal.SIGTERM, signal.SIGHUP):
                signal.signal(number, signal.SIG_IGN)
            end_descendants()
    os._exit(0)


def _start(options: NodeOptions) -> StartedNode:
    if quick_start.is_tested():
        return quick_start.start(options)
    try:
        return ray_start.start(options)
    except ChildProcessError:
        # Ray gives up on agents that are slow to load, as from a network disk. Their files are cached now.
        # A second try also mends a free port that another process has taken in between.
        end_descendants()
        return ray_start.start(options)


if __name__ == "__main__":
    with suppress(KeyboardInterrupt, BrokenPipeError):
        main()
