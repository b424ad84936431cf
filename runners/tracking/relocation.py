"""Keeping the artifacts of an SQLite store in reach when its folder has been moved or copied.

MLflow stores the place of each run's artifacts as an absolute URI, and has no call to change it. Ours always
lie in `mlflow-artifacts` beside the database, so the rows that say otherwise are corrected in the database
itself. Only experiments that frpexp has logged to are touched, and the schema is not.
"""

import sqlite3
from contextlib import closing
from pathlib import Path

from frpexp.runners.tracking.stores import ARTIFACTS

FOLDER_TAG = "frpexp.folder"
"""The tag that holds the id of a run's result folder."""

_MOVED = """
    SELECT experiment_id, artifact_location FROM experiments
    WHERE artifact_location LIKE 'file:%/' || :name AND artifact_location != :here AND experiment_id IN
        (SELECT experiment_id FROM runs JOIN tags USING (run_uuid) WHERE key = :tag)
"""
_MOVE_RUNS = """
    UPDATE runs SET artifact_uri = :here || substr(artifact_uri, length(:old) + 1)
    WHERE experiment_id = :id AND substr(artifact_uri, 1, length(:old) + 1) = :old || '/'
"""


def relocate_artifacts(database: Path) -> None:
    """Point the store's experiments and runs at the artifacts beside it. Raises sqlite3.Error."""
    here = database.with_name(ARTIFACTS).as_uri()
    with closing(sqlite3.connect(database, timeout=30)) as connection, connection:
        if not connection.execute("SELECT 1 FROM sqlite_master WHERE name = 'tags'").fetchone():
            return
        moved = connection.execute(_MOVED, {"name": ARTIFACTS, "here": here, "tag": FOLDER_TAG}).fetchall()
        for experiment, old in moved:
            names = {"id": experiment, "old": old, "here": here}
            connection.execute(_MOVE_RUNS, names)
            connection.execute(
                "UPDATE experiments SET artifact_location = :here WHERE experiment_id = :id", names
            )
