"""The files of a result folder. Many processes may share one, also over NFS."""

import errno
import json
import os
import secrets
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from frpexp import __version__
from frpexp.core.errors import InputError
from frpexp.core.system import try_lock
from frpexp.runners.plan.grid import Grid, digest

FORMAT = 1
TABLES = tuple(
    f"{name}.{kind}" for name in ("results", "solutions", "traces", "notes") for kind in ("csv", "parquet")
)


class Folder:
    """`folder.json` says what it is and `grid.json` what it should hold; `journal/` is the truth."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.journal = path / "journal"
        self._state = path / ".state"

    @staticmethod
    def open(path: str | Path) -> "Folder":
        """A folder that an experiment has been started in."""
        folder = Folder(Path(path))
        if not folder.path.is_dir():
            raise InputError(f"{path}: there is no such folder")
        if not (folder.about() and (folder.path / "grid.json").is_file()):
            raise InputError(f"{path}: not the output folder of an experiment: it has no grid.json")
        return folder

    def about(self) -> dict[str, Any]:
        """The content of folder.json; empty before the first run."""
        file = self.path / "folder.json"
        try:
            about = dict(json.loads(file.read_bytes()))
        except (FileNotFoundError, NotADirectoryError):
            return {}
        except (OSError, ValueError, TypeError) as error:
            raise InputError(f"{file}: cannot be read ({error})") from None
        if about.get("format") != FORMAT:
            raise InputError(
                f"{self.path}: its format is {about.get('format')}, and frpexp {__version__} reads {FORMAT};"
                " upgrade frpexp"
            )
        return about

    def create(self) -> None:
        """Make the folder ours, unless that would overwrite somebody's files."""
        clashes = [name for name in (*TABLES, "config.yaml", "report.html") if (self.path / name).exists()]
        if clashes and not self.about():
            raise InputError(f"output: {self.path} holds a {clashes[0]} of its own; choose another folder")
        try:
            for folder in (self.journal / "goals", self._state):
                folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            if error.errno in (errno.ENOSPC, errno.EDQUOT):
                raise
            raise InputError(f"output: cannot make the folder {self.path}: {error.strerror}") from None
        write_once(self.path / "folder.json", json.dumps({"format": FORMAT, "id": secrets.token_hex(16)}))

    def describe(self, grid: Grid, about: dict[str, Any], config: str) -> None:
        """Record what the folder should hold from now on."""
        listing = grid.to_json()
        about = self.about() | about | {"grid": digest(listing)}
        contents = {"grid.json": listing, "config.yaml": config, "folder.json": json.dumps(about, indent=2)}
        for name, text in contents.items():
            file = self.path / name
            if not file.is_file() or file.read_bytes() != text.encode():
                with replacing(file) as draft:
                    draft.write_bytes(text.encode())

    def keep(self, files: Mapping[str, bytes]) -> None:
        """Store copies of input files, by their paths in the folder, so that it can be moved whole."""
        for name, content in files.items():
            if not (file := self.path / name).is_file():
                file.parent.mkdir(parents=True, exist_ok=True)
                with replacing(file) as draft:
                    draft.write_bytes(content)

    def grid(self) -> Grid:
        try:
            return Grid.from_json((self.path / "grid.json").read_text("utf-8"))
        except (OSError, ValueError, TypeError, KeyError) as error:
            raise InputError(f"{self.path}: grid.json is damaged ({error}); `frpexp run` writes it") from None

    def goals(self, instance: str) -> dict[str, Any] | None:
        """The payoff goals that some job has fixed for an instance."""
        try:
            return dict(json.loads((self.journal / "goals" / f"{instance}.json").read_bytes()))
        except FileNotFoundError:
            return None

    def fix_goals(self, instance: str, goals: dict[str, Any]) -> dict[str, Any]:
        """The goals of an instance from now on: these, unless another job was first."""
        return dict(json.loads(write_once(self.journal / "goals" / f"{instance}.json", json.dumps(goals))))

    def journal_sizes(self) -> list[tuple[str, int]]:
        return sorted((file.name, file.stat().st_size) for file in self.journal.glob("*.log"))

    def is_busy(self) -> bool:
        """Whether some `frpexp run` is at work here, as far as locks reach."""
        for name in (file.stem for file in self._state.glob("run*.lock")):
            with suppress(OSError), self.lock(name) as free:
                if not free:
                    return True
        return False

    def version(self) -> str:
        """Changes whenever what is made from the journal would."""
        return digest(self.about(), self.journal_sizes(), __version__)

    def is_current(self, product: str, version: str) -> bool:
        stamp = self._state / product
        return stamp.is_file() and stamp.read_text() == version

    def is_stale(self, product: str) -> bool:
        """Whether it is known that the journal has grown since the product was made from it."""
        made = self._state / product
        logs = self.journal.glob("*.log")
        is_older = made.is_file() and any(log.stat().st_mtime > made.stat().st_mtime for log in logs)
        return is_older and not self.is_current(product, self.version())

    def mark_current(self, product: str, version: str) -> None:
        self._state.mkdir(exist_ok=True)
        (self._state / product).write_text(version)

    @contextmanager
    def lock(self, name: str) -> Iterator[bool]:
        """Try for a lock, and say whether it was free. It only saves work: nothing breaks without one."""
        self._state.mkdir(exist_ok=True)
        with (self._state / f"{name}.lock").open("ab") as file:
            yield try_lock(file)


@contextmanager
def temporary_sibling(path: Path) -> Iterator[Path]:
    """A name beside `path` that no other writer has, and that is gone afterwards."""
    draft = path.with_name(f".{path.name}.{secrets.token_hex(4)}")
    try:
        yield draft
    finally:
        # Windows cannot remove a file that a library still has open.
        with suppress(FileNotFoundError, PermissionError):
            draft.unlink()


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A draft to write, which then takes the place of `path`: readers never see half a file."""
    with temporary_sibling(path) as draft:
        yield draft
        draft.replace(path)


def write_once(path: Path, text: str) -> str:
    """Write `path` unless it is there, and return what it holds."""
    if not path.exists():
        with temporary_sibling(path) as draft:
            with draft.open("w", encoding="utf-8") as file:
                file.write(text)
                file.flush()
                os.fsync(file.fileno())
            link_if_absent(draft, path)
    return path.read_text("utf-8")


def link_if_absent(draft: Path, path: Path) -> None:
    """Make `draft` the file `path`, unless another process was first. A link is atomic on NFS too."""
    try:
        with suppress(FileExistsError):
            os.link(draft, path)
    except OSError:
        # A file system without links, such as exFAT, is not one that a cluster shares.
        if not path.exists():
            draft.replace(path)
