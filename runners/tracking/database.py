"""Opening a store. Only the processes that are started with `mlflow_environment` import this."""

import os
import sqlite3
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

import psutil
from mlflow import MlflowClient
from sqlalchemy import Engine, event

from frpexp.core.errors import InputError
from frpexp.runners.store.folder import link_if_absent, temporary_sibling
from frpexp.runners.tracking.relocation import relocate_artifacts
from frpexp.runners.tracking.schema import schema_mismatch
from frpexp.runners.tracking.stores import Store

_LOCAL_DISKS = ("ext2", "ext3", "ext4", "xfs", "btrfs", "zfs", "f2fs", "tmpfs", "overlay", "apfs", "hfs")


def open_store(store: Store) -> MlflowClient:
    """A client. For SQLite, this process moves to the store's folder, whose path need not fit in a URI."""
    if mismatch := schema_mismatch(store):
        raise InputError(mismatch)
    if store.database:
        store.database.parent.mkdir(parents=True, exist_ok=True)
        os.chdir(store.database.parent)
        if not store.database.exists():
            _create(store.database)
        relocate_artifacts(store.database)
        if not event.contains(Engine, "connect", _sync_less):
            event.listen(Engine, "connect", _sync_less)
    return MlflowClient(store.uri)


def checkpoint(store: Store) -> None:
    """Move SQLite's write-ahead log into its file, which is all that people copy."""
    if store.database:
        with suppress(sqlite3.Error), closing(sqlite3.connect(store.database)) as connection:
            connection.execute("PRAGMA wal_checkpoint(TRUNCATE)")


def _create(database: Path) -> None:
    """MLflow builds its schema in many steps, and cannot mend one that a kill has left half built."""
    with temporary_sibling(database) as draft:
        event.listen(Engine, "connect", _never_sync)
        try:
            MlflowClient(f"sqlite:///{draft.name}").search_experiments(max_results=1)
        finally:
            event.remove(Engine, "connect", _never_sync)
        with temporary_sibling(database) as copy:
            # MLflow keeps its connections to the draft open, so the store is a copy.
            with closing(sqlite3.connect(draft)) as source, closing(sqlite3.connect(copy)) as target:
                source.backup(target)
                if _is_local(database):
                    target.execute("PRAGMA journal_mode=WAL")
            link_if_absent(copy, database)


def _is_local(path: Path) -> bool:
    """Write-ahead logging doubles the rate, but needs memory that all readers share."""
    mounts = [
        mount for mount in psutil.disk_partitions(all=True) if path.resolve().is_relative_to(mount.mountpoint)
    ]
    return (
        bool(mounts) and max(reversed(mounts), key=lambda mount: len(mount.mountpoint)).fstype in _LOCAL_DISKS
    )


def _never_sync(connection: Any, _: object) -> None:
    connection.executescript("PRAGMA synchronous=OFF; PRAGMA journal_mode=MEMORY")


def _sync_less(connection: Any, _: object) -> None:
    with suppress(sqlite3.Error):
        connection.execute("PRAGMA synchronous=NORMAL")
