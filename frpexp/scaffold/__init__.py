"""A small working study to start from. Its files are in study/."""

import os
from pathlib import Path

from frpexp.core.errors import InputError

_HERE = Path(__file__).parent
_STUDY = ("study.yaml", "my_methods.py", "my_generators.py", "problem.yaml")
_SCHEMAS = ("experiment.json", "problem.json")


def new_study(folder: str | Path) -> list[Path]:
    """Write the study into `folder`, and return its files. Nothing is written if one of them exists."""
    copies = {Path(folder, name): _HERE / "study" / name for name in _STUDY}
    copies |= {Path(folder, "schemas", name): _HERE.parent / "schemas" / name for name in _SCHEMAS}
    for copy in filter(os.path.lexists, copies):
        raise InputError(f"{copy} exists, and is not overwritten; choose another folder")
    try:
        for copy, original in copies.items():
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.write_bytes(original.read_bytes())
    except OSError as error:
        raise InputError(f"{folder}: cannot write the study there: {error.strerror}") from None
    return list(copies)
