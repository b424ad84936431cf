"""`origin.json`: where the experiment of a result folder lies, so that its instances can be built again."""

import json
import os
from pathlib import Path
from typing import Any, NamedTuple

from frpexp.core.errors import InputError
from frpexp.core.redaction import without_secrets
from frpexp.runners.config.experiment import Experiment, Typed
from frpexp.runners.store.folder import replacing

ORIGIN = "origin.json"


class Origin(NamedTuple):
    """What the paths of a config start from.

    Attributes:
        folder: The folder of the experiment file, which holds the user's modules.
        directory: The working directory of the run.
        typed: Which values came from the command line, and so start from `directory`.
        file: The name of the experiment file, if there was one.
    """

    folder: Path
    directory: Path
    typed: Typed
    file: str | None = None


def write_origin(output: Path, experiment: Experiment) -> None:
    """Record each place both ways: a project is moved as a whole, and a result folder is moved alone."""
    here = output.resolve()
    places = {"folder": experiment.folder.resolve(), "directory": Path.cwd()}
    file = Path(experiment.source).name
    content: dict[str, Any] = {name: [_relative(place, here), str(place)] for name, place in places.items()}
    content["file"] = file if (experiment.folder / file).is_file() else None
    content["typed"] = without_secrets([[key, texts] for key, texts in experiment.typed.items() if texts])
    with replacing(output / ORIGIN) as draft:
        draft.write_text(json.dumps(content, indent=2))


def read_origin(output: Path) -> Origin:
    """The origin of a result folder. Where none is recorded or found, it is the working directory."""
    here, path = Path.cwd(), output / ORIGIN
    if not path.is_file():
        return Origin(here, here, {})
    try:
        content = json.loads(path.read_bytes())
        typed = {tuple(key): tuple(texts) for key, texts in content["typed"]}
        pairs = zip(content["folder"], content["directory"], strict=True)
        candidates = [[(output.resolve() / place).resolve() for place in pair] for pair in pairs]
        file = content["file"]
    except (OSError, ValueError, TypeError, KeyError) as error:
        raise InputError(f"{path} is damaged ({error}); `frpexp run` writes it") from None
    # The experiment file tells the right place. If it is gone, the modules beside it may still be there.
    found = [pair for pair in candidates if file and (pair[0] / file).is_file()]
    found = found or [pair for pair in candidates[::-1] if pair[0].is_dir()] or [[here, here]]
    folder, directory = found[0]
    return Origin(folder, directory if directory.is_dir() else folder, typed, file)


def _relative(place: Path, start: Path) -> str:
    # Windows has no relative path from one drive to another.
    return os.path.relpath(place, start) if place.drive == start.drive else str(place)
