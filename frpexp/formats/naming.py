"""The name that a problem takes from its file."""

from pathlib import Path

_COMPRESSION = (".gz",)
_FORMATS = (".txt", ".dat", ".in", ".csv", ".mps", ".lp", ".yaml", ".yml", ".json")


def base_name(path: Path) -> str:
    """A file's name without the endings that say only how it is stored."""
    for endings in (_COMPRESSION, _FORMATS):
        if path.suffix.lower() in endings:
            path = Path(path.stem)
    return path.name
