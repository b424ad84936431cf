"""Where MLflow's data lives, and the settings under which MLflow is loaded."""

import os
import re
from pathlib import Path
from typing import Any, NamedTuple

from frpexp.runners.config.experiment import RESULTS

DATABASE = "mlflow.db"
ARTIFACTS = "mlflow-artifacts"
_SQLITE = "sqlite:///"


class Store(NamedTuple):
    """`database` is the file of an SQLite store. Such a store is opened from its own folder, by `uri`."""

    uri: str
    database: Path | None

    @staticmethod
    def at(uri: str | None) -> "Store":
        """The store of a tracking URI; by default the one in results/."""
        if uri is not None and (not uri.startswith(_SQLITE) or "?" in uri):
            return Store(uri, None)
        database = Path(os.path.abspath(uri.removeprefix(_SQLITE) if uri else RESULTS / DATABASE))
        return Store(_SQLITE + database.name, database)

    @staticmethod
    def of_folder(folder: Path, about: dict[str, Any], uri: str | None) -> "Store":
        """The store of `uri`, else the one that a result folder was last run with."""
        recorded, current = about.get("tracking_uri"), os.environ.get("MLFLOW_TRACKING_URI") or None
        if uri is None and about.get("tracking_database"):
            return Store.at(_SQLITE + str(folder.resolve() / about["tracking_database"]))
        # The folder has no password, which the environment may have.
        same = current and recorded in (None, without_password(current))
        return Store.at(uri or (current if same else recorded))

    def record(self, folder: Path) -> dict[str, str | None]:
        """What a result folder keeps of its store: it stays true when both are moved together."""
        if self.database:
            return {
                "tracking_uri": None,
                "tracking_database": os.path.relpath(self.database, folder.resolve()),
            }
        return {"tracking_uri": str(self), "tracking_database": None}

    def __str__(self) -> str:
        return _SQLITE + str(self.database) if self.database else without_password(self.uri)


def without_password(text: str) -> str:
    return re.sub(r"(://[^/:@\s]*):[^/\s]*@", r"\1:***@", text)


def mlflow_environment() -> dict[str, str]:
    """This process's environment, with MLflow kept from reaching outside and from waiting for minutes."""
    patience = {"MLFLOW_HTTP_REQUEST_MAX_RETRIES": "0", "MLFLOW_HTTP_REQUEST_TIMEOUT": "15"}
    ours = {
        "MLFLOW_DISABLE_TELEMETRY": "true",
        "DO_NOT_TRACK": "true",
        "MLFLOW_MODEL_CATALOG_URI": "",
        "MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false",
        "MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT": "true",
        "MLFLOW_ENABLE_ARTIFACTS_PROGRESS_BAR": "false",
    }
    return patience | dict(os.environ) | ours
