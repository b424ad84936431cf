"""Files that runs need on every node: users' modules, their scripts and data, and parsed problems.

Each asset is copied to a folder of its own before the first run, so that an edit during a sweep cannot
change a run that is keyed on the old content.
"""

import os
import shutil
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from hashlib import blake2b, file_digest
from pathlib import Path
from typing import Any, NamedTuple

from frpexp.core.errors import InputError
from frpexp.runners.plan.grid import digest

Packed = dict[str, tuple[bytes, int]]


class Asset(NamedTuple):
    """Files, by their names under `origin`."""

    key: str
    origin: Path
    names: tuple[str, ...]


@dataclass(frozen=True)
class ShippedFile:
    """A parameter's value that names the file `name` of an asset; `content` stands for it in keys."""

    asset: Asset
    name: str
    content: str
    written: str
    as_text: bool


def shipped_files(values: Iterable[Any]) -> Iterator[ShippedFile]:
    """The files that the values of parameters name."""
    for value in values:
        if isinstance(value, ShippedFile):
            yield value
        elif isinstance(value, list | tuple):
            yield from shipped_files(value)
        elif isinstance(value, dict):
            yield from shipped_files(value.values())


def with_paths(value: Any, folder_of: Callable[[Asset], Path]) -> Any:
    """A fresh copy of parameters, with a path for each ShippedFile, whose asset lies in `folder_of`."""
    if isinstance(value, ShippedFile):
        path = folder_of(value.asset) / value.name
        return str(path) if value.as_text else path
    if isinstance(value, list | tuple):
        return type(value)(with_paths(item, folder_of) for item in value)
    if isinstance(value, dict):
        return {key: with_paths(item, folder_of) for key, item in value.items()}
    return value


def content_digest(paths: Iterable[Path]) -> str:
    """A key for the bytes of these files, wherever they are."""
    digests = []
    for path in paths:
        try:
            with path.open("rb") as file:
                digests.append(file_digest(file, blake2b).hexdigest())
        except OSError as error:
            raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    return digest(digests)


def asset_of(paths: Iterable[Path], origin: Path | None = None) -> Asset:
    """An asset in which `paths` lie as they do here, relative to `origin` or to their common folder."""
    files = sorted({os.path.abspath(path) for path in paths})
    origin = origin or Path(os.path.commonpath([os.path.dirname(file) for file in files]))
    names = tuple(os.path.relpath(file, origin) for file in files)
    return Asset(digest(str(origin), names), origin, names)


def stage(asset: Asset, root: Path) -> None:
    """Copy an asset to its folder under `root`."""
    for name in asset.names:
        copy = root / asset.key / name
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(asset.origin / name, copy)
    _link_neighbours(asset.origin, root / asset.key)


def pack(asset: Asset, root: Path) -> Packed:
    """The content and the mode of each staged file."""
    copies = {name: root / asset.key / name for name in asset.names}
    return {name: (copy.read_bytes(), copy.stat().st_mode) for name, copy in copies.items()}


def unpack(asset: Asset, packed: Packed, root: Path) -> None:
    """Stage an asset on another node, whose workers may all be trying to."""
    draft = root / f"{asset.key}.{os.getpid()}"
    draft.mkdir(parents=True)
    for name, (content, mode) in packed.items():
        (draft / name).parent.mkdir(parents=True, exist_ok=True)
        (draft / name).write_bytes(content)
        (draft / name).chmod(mode)
    _link_neighbours(asset.origin, draft)
    try:
        draft.rename(root / asset.key)
    except OSError:
        shutil.rmtree(draft)


def _link_neighbours(origin: Path, copy: Path) -> None:
    """Where the originals' disk is at hand, let code find what lies beside them."""
    if not (origin.is_absolute() and os.access(origin, os.R_OK | os.X_OK)):
        return
    copy.mkdir(parents=True, exist_ok=True)
    for original in origin.iterdir():
        place = copy / original.name
        if place.is_dir():
            _link_neighbours(original, place)
        elif not place.exists() and original.name != "__pycache__":
            # Windows keeps links for privileged users. There, with `workers=0`, modules run in place anyway.
            with suppress(OSError):
                place.symlink_to(original)
