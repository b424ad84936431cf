"""Reading a result folder."""

import json
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import yaml

from frpexp.analysis.options import Options, published_tables
from frpexp.analysis.reading.notes import Notes
from frpexp.analysis.reading.results import MethodSetup, Results, Setup, read_parquet, with_setup
from frpexp.analysis.reading.table_files import read_runs
from frpexp.core.errors import InputError

FORMAT = 1


def load(folder: str | Path) -> Results:
    """Read the tables of an experiment.

    Args:
        folder: The experiment's output folder.

    Returns:
        Its runs, solutions and traces, as DataFrames.

    Raises:
        InputError: If the folder has no results, is damaged, or was written by a later frpexp.

    Example:
        >>> import tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     _ = Path(folder, "results.csv").write_text("instance,method,objective\\nnorth,tabu,754\\n")
        ...     load(folder).results["objective"].tolist()
        [754.0]
    """
    path = Path(folder)
    if not path.is_dir():
        raise InputError(f"{path}: " + ("it is not a folder" if path.exists() else "there is no such folder"))
    about = _document(path / "folder.json")
    if about.get("format", FORMAT) != FORMAT:
        raise InputError(f"{path}: its format is {about['format']}, and this frpexp reads {FORMAT}; upgrade")
    if (path / "results.parquet").is_file():
        runs = read_parquet(path / "results.parquet")
    elif (path / "results.csv").is_file():
        runs = read_runs(path / "results.csv", Options(), Notes()).drop(columns="line")
    else:
        advice = "run the experiment again to write it" if about else "is this an experiment's output folder?"
        raise InputError(f"{path}: there is no results.csv; {advice}")
    results = Results(
        runs,
        list(path.glob("solutions.parquet")),
        list(path.glob("traces.parquet")),
        name=str(about.get("name") or path.resolve().name),
        axes=about.get("axes"),
        study=about.get("study"),
        environment=_document(path / "environment.json"),
    )
    return with_setup(results, _setup(path, about))


def report_options(folder: Path) -> dict[str, Any]:
    """The `report:` of the experiment whose output is `folder`."""
    return dict(_document(folder / "folder.json").get("report") or {})


def _setup(path: Path, about: dict[str, Any]) -> Setup:
    """The report can do without any of this, so a damaged grid.json or config.yaml does not stop it."""
    methods, settings = {}, {}
    with suppress(ValueError, TypeError):
        for _, label, _, _, function, parameters, seeds, *_ in _document(path / "grid.json").get(
            "methods", ()
        ):
            methods[label] = MethodSetup(function, parameters, seeds == [None])
    with suppress(OSError, ValueError, TypeError, yaml.YAMLError):
        config = dict(yaml.safe_load((path / "config.yaml").read_text("utf-8")))
        settings = {key: config[key] for key in ("memory_limit", "stop_at") if config.get(key) is not None}
    published = [
        replace(table, file=str(path / table.file)) for table in published_tables(about.get("published"))
    ]
    search = _document(path / "tuning" / "search.json") if about.get("tuning") else None
    return Setup(methods, settings, published, search)


def _document(path: Path) -> dict[str, Any]:
    try:
        document = json.loads(path.read_bytes()) if path.is_file() else {}
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read ({error})") from None
    if not isinstance(document, dict):
        raise InputError(f"{path}: expected a JSON object")
    return document
