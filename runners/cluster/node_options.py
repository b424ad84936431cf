"""What the two ways of starting a Ray node have in common."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

OBJECT_STORE_BYTES = 256 << 20
"""Ray would reserve 30% of the memory. Only assets pass through the store, and larger ones spill to disk."""


class NodeOptions(NamedTuple):
    """A node at `address`. It joins the `head` of that host:port, or is the head if that is None."""

    scratch: Path
    cores: int
    address: str
    head: str | None
    name: str | None


class StartedNode(NamedTuple):
    """The host:port of the cluster's head, and a way to ask whether a part of this node has died."""

    head: str
    has_failed: Callable[[], bool]
