"""A small working study to start from. Its files are in study/ and own_problem/."""

import os
from pathlib import Path

from frpexp.core.errors import InputError

_HERE = Path(__file__).parent
_STUDY = ("study.yaml", "my_methods.py", "my_generators.py", "problem.yaml")
_OWN_PROBLEM = ("study.yaml", "my_methods.py", "my_problem.py", "jobs.txt")
_SCHEMAS = ("experiment.json", "problem.json")


def new_study(folder: str | Path, *, own_problem: bool = False) -> list[Path]:
    """Write a small working study to start from.

    Args:
        folder: Where to write it. The folder is made if need be.
        own_problem: Write a study of a problem class of your own, a scheduling problem, in place of one
            that uses frpexp's models.

    Returns:
        The files written.

    Raises:
        InputError: If one of the files exists, in which case nothing is written, or cannot be written.

    Example:
        >>> frpexp.new_study("my_study")[0].name
        'study.yaml'
    """
    source, names = ("own_problem", _OWN_PROBLEM) if own_problem else ("study", _STUDY)
    copies = {Path(folder, name): _HERE / source / name for name in names}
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
