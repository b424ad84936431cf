"""The `cluster` section of an experiment: what to ask a batch scheduler for."""

import re
from dataclasses import dataclass, fields, replace
from typing import Annotated, Any

from frpexp.core.errors import InputError, shown
from frpexp.core.keys import checked_keys, keyword
from frpexp.core.parameters import Count, Range, check_value
from frpexp.text.units import byte_count, seconds

NODE_PATIENCE = 120.0
"""Seconds. Loading Ray from a busy network disk can take a minute."""


@dataclass(frozen=True)
class Batch:
    """conf/cluster/slurm.yaml explains each field. Times are in seconds and `memory` is in bytes."""

    mode: str
    partition: str | None
    account: str | None
    nodes: int
    cores: int
    memory: int | None
    wall_time: float
    margin: float
    requeues: int
    setup: list[str]
    options: dict[str, Any]
    node_patience: float = NODE_PATIENCE


def read_batch(section: object) -> Batch:
    """The checked settings of a `cluster` section."""
    given = checked_keys(section, [field.name for field in fields(Batch)], "cluster")

    def value(key: str, kind: Any, default: Any = None) -> Any:
        return default if given.get(key) is None else check_value(given[key], kind, f"cluster.{key}")

    setup, memory = value("setup", list[str] | str, []), given.get("memory")
    batch = Batch(
        mode=keyword(value("mode", str, "allocation"), ("allocation", "array"), "cluster.mode"),
        partition=str(value("partition", str | int, "")) or None,
        account=str(value("account", str | int, "")) or None,
        nodes=value("nodes", Count, 1),
        cores=value("cores", Count, 1),
        memory=None if memory is None else byte_count(memory, "cluster.memory"),
        wall_time=_wall_time(value("wall_time", Any, "1h")),
        margin=seconds(value("margin", Any, 90), "cluster.margin"),
        requeues=value("requeues", Annotated[int, Range(0)], 100),
        setup=[setup] if isinstance(setup, str) else setup,
        options=value("options", dict[str, str | int | bool], {}),
        node_patience=seconds(value("node_patience", Any, NODE_PATIENCE), "cluster.node_patience"),
    )
    if stated := _slurm_time(batch.options.get("time")):
        batch = replace(batch, wall_time=stated)
    if batch.wall_time < 2 * batch.margin:
        raise InputError(
            f"cluster.wall_time: {batch.wall_time:g} s is less than twice the margin of {batch.margin:g} s;"
            " a bare number is in seconds, so write 30min or 12h"
        )
    for name in batch.options:
        if not re.fullmatch(r"[a-z][a-z\-_]*", name):
            raise InputError(f"cluster.options: {shown(name)} is not the name of an option of sbatch")
    return batch


def _slurm_time(value: object) -> float | None:
    """The seconds of sbatch's own `--time`, which stands above `wall_time`. None if it is not a time."""
    if not (match := re.fullmatch(r"(?:(\d+)-)?(\d+(?::\d+){0,2})", str(value))):
        return None
    parts = [int(part) for part in match[2].split(":")]
    # After days, or with three parts, it begins with hours; otherwise with minutes.
    units = (3600, 60, 1) if match[1] or len(parts) == 3 else (60, 1)
    return 86400 * int(match[1] or 0) + sum(part * unit for part, unit in zip(parts, units, strict=False))


def _wall_time(value: object) -> float:
    if days := re.fullmatch(r"(\d{1,4})-(\d\d?):(\d\d):(\d\d)", str(value)):
        value = "{}d {}h {}m {}s".format(*days.groups())
    return seconds(value, "cluster.wall_time")
