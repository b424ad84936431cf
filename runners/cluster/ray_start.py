"""Starting a Ray node by Ray's own command, `ray start`, which works on every supported version.

Run as a module, this is that command with one difference. `ray start --address` refuses to run under the
setting that keeps Ray from looking for the route to a public address, and without the setting it makes that
look-up even when it is given its own address. Here the command alone sees the setting lifted, and is
answered with the address that it was given.
"""

import os
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, suppress
from importlib import import_module, metadata

from frpexp.runners.cluster.environment import FINDS_OWN_ADDRESS
from frpexp.runners.cluster.node_options import OBJECT_STORE_BYTES, NodeOptions, StartedNode
from frpexp.runners.work.processes import module_command

MODULE = "frpexp.runners.cluster.ray_start"
_ADDRESS = "--node-ip-address="
# Left to choose these, Ray takes a fixed one or tries them on every interface.
_AGENT_PORTS = ("dashboard-agent-listen", "dashboard-agent-grpc", "runtime-env-agent", "metrics-export")


def start(options: NodeOptions) -> StartedNode:
    """Returns once the node is up. Raises ChildProcessError, with Ray's output, if it does not come up."""
    head_port, *agent_ports = _free_ports(options.address, 1 + len(_AGENT_PORTS))
    words = [
        *("--block", "--disable-usage-stats", _ADDRESS + options.address, f"--temp-dir={options.scratch}"),
        *(f"--num-cpus={options.cores}", "--num-gpus=0", f"--object-store-memory={OBJECT_STORE_BYTES}"),
        # Free ports in place of Ray's fixed ones, which two nodes on one machine would both want.
        *("--min-worker-port=0", "--max-worker-port=0"),
        *(f"--{name}-port={port}" for name, port in zip(_AGENT_PORTS, agent_ports, strict=True)),
        *([f"--node-name={options.name}"] if options.name else []),
    ]
    head = options.head or f"{options.address}:{head_port}"
    if options.head:
        words += [f"--address={head}"]
    else:
        words += ["--head", f"--port={head_port}", "--include-dashboard=false", "--no-monitor"]
    log = options.scratch / "ray-start.log"
    with log.open("wb") as file:
        # Its input is not ours, on which the driver's end is awaited.
        process = subprocess.Popen(
            module_command(MODULE, *words), stdin=subprocess.DEVNULL, stdout=file, stderr=file
        )
    # The command writes this file, for `ray.init("auto")`, as its last step.
    while not (options.scratch / "ray_current_cluster").exists():
        if process.poll() is not None:
            raise ChildProcessError(f"ray start failed:\n{log.read_text(errors='replace')}")
        time.sleep(0.05)
    return StartedNode(head, lambda: process.poll() is not None)


def _free_ports(address: str, count: int) -> list[int]:
    with ExitStack() as stack:
        return [
            stack.enter_context(socket.create_server((address, 0))).getsockname()[1] for _ in range(count)
        ]


def main(words: list[str]) -> None:
    address = next(word.removeprefix(_ADDRESS) for word in words if word.startswith(_ADDRESS))
    if "--head" not in words:
        # Ray reads the setting on import, and the node's other processes inherit it as it is afterwards.
        os.environ[FINDS_OWN_ADDRESS] = "1"
        import_module("ray")
        os.environ[FINDS_OWN_ADDRESS] = "0"
        with suppress(ImportError):
            vars(import_module("ray._private.services"))["get_node_ip_address"] = lambda *_, **__: address
    sys.argv = ["ray", "start", *words]
    metadata.distribution("ray").entry_points["ray"].load()()


if __name__ == "__main__":
    main(sys.argv[1:])
