"""Whether the installed MLflow can open an SQL store as it is.

MLflow migrates a store without asking whenever one of its tables is missing, which is the case for most
that an older MLflow made, and that older MLflow can then no longer open it. So the store's schema revision
is compared with the installed one first, here, without MLflow being loaded.
"""

import re
import shlex
import sqlite3
from contextlib import closing, suppress
from importlib import metadata, util
from pathlib import Path

from frpexp.runners.tracking.stores import Store

_QUERY = "SELECT version_num FROM alembic_version"


def schema_mismatch(store: Store) -> str | None:
    """What is wrong and what to do, if another version of MLflow made the store. It is only read.

    Raises what the database's driver raises, if a database server cannot be reached.
    """
    if (found := _revision(store)) is None:
        return None
    earlier_of = _migrations()
    if found in earlier_of.keys() - earlier_of.values():
        return None
    installed, other = f"MLflow {metadata.version('mlflow')}", "name another store with tracking_uri"
    if found in earlier_of:
        return (
            f"its schema ({found}) is that of an older MLflow than the installed {installed}. frpexp does not"
            " migrate it, as the older one could then no longer open it. Back it up and run"
            f" `mlflow db upgrade {shlex.quote(str(store))}`, or {other}"
        )
    return (
        f"its schema ({found}) is that of a newer MLflow than the installed {installed}, and cannot be taken"
        f" back. Run `pip install --upgrade mlflow`, or {other}"
    )


def _revision(store: Store) -> str | None:
    """None for a store that has no schema yet, and for what is no SQL store."""
    if store.database:
        # Other faults, such as a file that is no database, are MLflow's to report.
        with (
            suppress(sqlite3.Error, StopIteration),
            closing(sqlite3.connect(f"{store.database.as_uri()}?mode=rw", uri=True)) as database,
        ):
            return str(next(database.execute(_QUERY))[0])
    elif store.is_sql:
        import sqlalchemy

        with sqlalchemy.create_engine(store.uri, poolclass=sqlalchemy.NullPool).connect() as connection:
            if sqlalchemy.inspect(connection).has_table("alembic_version"):
                revision: str | None = connection.scalar(sqlalchemy.text(_QUERY))
                return revision
    return None


def _migrations() -> dict[str, str | None]:
    """Each revision that the installed MLflow knows, with the one before it, from its Alembic scripts."""
    spec = util.find_spec("mlflow")
    scripts = Path((spec and spec.origin) or "").parent.glob("store/db_migrations/versions/*.py")
    found = [
        dict(re.findall(r"""(?m)^(revision|down_revision)\b.*= ["'](\w+)["']""", script.read_text("utf-8")))
        for script in scripts
    ]
    return {names["revision"]: names.get("down_revision") for names in found if "revision" in names}
