"""Where MLflow's data lives, and the settings under which MLflow is loaded."""

import os
import re
import shlex
import warnings
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from frpexp.core.errors import InputWarning
from frpexp.core.redaction import HIDDEN, masked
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
        if uri is None and current and recorded in (None, masked(current)):
            return Store.at(current).or_default()
        # The folder has no password. MLFLOW_TRACKING_PASSWORD or ~/.pgpass may supply it.
        return (
            Store.at(uri) if uri else Store.at(recorded and recorded.replace(f":{HIDDEN}@", "@")).or_default()
        )

    @property
    def is_server(self) -> bool:
        return self.uri.startswith(("http://", "https://"))

    @property
    def is_sql(self) -> bool:
        return re.match(r"(sqlite|postgresql|mysql|mssql)[+:]", self.uri) is not None

    @property
    def refusal(self) -> str | None:
        """What to do, if this is a folder of files such as ./mlruns, which MLflow no longer opens."""
        # A scheme has two letters or more, and a Windows drive one. `databricks` is a store by itself.
        is_folder = self.uri.startswith("file:") or not re.match(r"[\w+.-]{2,}:|databricks", self.uri)
        if not is_folder or os.environ.get("MLFLOW_ALLOW_FILE_STORE", "").lower() in ("true", "1"):
            return None
        folder = re.sub(r"^file:(//)?", "", self.uri)
        return (
            f"tracking_uri (or MLFLOW_TRACKING_URI) is {self.uri}, a file store, which MLflow refuses since"
            " version 3.13. Name a database, as in tracking_uri=sqlite:///mlflow.db; to keep your old runs,"
            f" first copy them with `mlflow migrate-filestore --source {shlex.quote(folder)} --target"
            " sqlite:///mlflow.db`. Or set MLFLOW_ALLOW_FILE_STORE=true to go on with the folder."
        )

    def or_default(self) -> "Store":
        """This store; or, with a warning, the default one if MLflow would refuse this."""
        if self.refusal is None:
            return self
        default = Store.at(None)
        warnings.warn(f"{self.refusal}\nUntil then, {default} is used.", InputWarning, stacklevel=2)
        return default

    def record(self, folder: Path) -> dict[str, str | None]:
        """What a result folder keeps of its store: it stays true when both are moved together."""
        # On Windows there is no relative path from one drive to another.
        with suppress(ValueError):
            if self.database:
                relative = Path(os.path.relpath(self.database, folder.resolve())).as_posix()
                return {"tracking_uri": None, "tracking_database": relative}
        return {"tracking_uri": str(self), "tracking_database": None}

    def __str__(self) -> str:
        return _SQLITE + str(self.database) if self.database else masked(self.uri)


def mlflow_environment() -> dict[str, str]:
    """This process's environment, with MLflow kept from reaching outside and from waiting for minutes."""
    patience = {
        # The client repeats a request this often, each time after the server's Retry-After.
        "MLFLOW_HTTP_REQUEST_MAX_RETRIES": "3",
        # No waits of the client's own, but for some jitter: a server that is down must fail at once. Longer
        # pauses are the writer's, which can be called off.
        "MLFLOW_HTTP_REQUEST_BACKOFF_FACTOR": "0",
        "MLFLOW_HTTP_REQUEST_BACKOFF_JITTER": "0.5",
        "MLFLOW_HTTP_REQUEST_TIMEOUT": "15",
    }
    ours = {
        "MLFLOW_DISABLE_TELEMETRY": "true",
        "DO_NOT_TRACK": "true",
        "MLFLOW_MODEL_CATALOG_URI": "",
        "MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false",
        "MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT": "true",
        "MLFLOW_ENABLE_ARTIFACTS_PROGRESS_BAR": "false",
    }
    return patience | dict(os.environ) | ours
