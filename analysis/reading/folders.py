"""Reading a result folder."""

import json
from pathlib import Path
from typing import Any

from frpexp.analysis.options import Options
from frpexp.analysis.reading.results import Results, read_parquet
from frpexp.analysis.reading.table_files import read_csv
from frpexp.core.errors import InputError

FORMAT = 1


def load(folder: str | Path) -> Results:
    """The tables of the experiment whose output is `folder`."""
    path = Path(folder)
    if not path.is_dir():
        raise InputError(f"{path}: " + ("it is not a folder" if path.exists() else "there is no such folder"))
    about = _document(path / "folder.json")
    if about.get("format", FORMAT) != FORMAT:
        raise InputError(f"{path}: its format is {about['format']}, and this frpexp reads {FORMAT}; upgrade")
    if (path / "results.parquet").is_file():
        runs = read_parquet(path / "results.parquet")
    elif (path / "results.csv").is_file():
        runs = read_csv(path / "results.csv", Options()).drop(columns="line")
    else:
        advice = "run the experiment again to write it" if about else "is this an experiment's output folder?"
        raise InputError(f"{path}: there is no results.csv; {advice}")
    return Results(
        runs,
        list(path.glob("solutions.parquet")),
        list(path.glob("traces.parquet")),
        name=str(about.get("name") or path.resolve().name),
        axes=about.get("axes"),
        study=about.get("study"),
        environment=_document(path / "environment.json"),
    )


def _document(path: Path) -> dict[str, Any]:
    try:
        document = json.loads(path.read_bytes()) if path.is_file() else {}
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read ({error})") from None
    if not isinstance(document, dict):
        raise InputError(f"{path}: expected a JSON object")
    return document
