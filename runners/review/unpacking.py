"""Unpacking an archive that somebody else made, into a scratch folder and nowhere else."""

import shutil
import stat
import zipfile
import zlib
from pathlib import Path, PureWindowsPath

from frpexp.core import limits
from frpexp.core.errors import InputError, located, shown


def unpack_archive(archive: Path, folder: Path) -> None:
    """Unpack a ZIP file. Its sizes and names are checked before anything is written."""
    with located(archive):
        try:
            with zipfile.ZipFile(archive) as packed:
                members = packed.infolist()
                _check(members)
                for member in (member for member in members if not member.is_dir()):
                    target = folder / member.filename
                    target.parent.mkdir(parents=True, exist_ok=True)
                    # A member yields no more than its stated size, so the checked sizes hold.
                    with packed.open(member) as content, target.open("wb") as file:
                        shutil.copyfileobj(content, file)
        except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError) as error:
            if isinstance(error, InputError):
                raise
            raise InputError(f"not a ZIP file that can be read: {error}") from None
        except OSError as error:
            raise InputError(f"cannot be unpacked: {error.strerror or error}") from None


def _check(members: list[zipfile.ZipInfo]) -> None:
    advice = "if you trust it, unpack it yourself and verify the folder"
    if len(members) > limits.ARCHIVE_FILES:
        raise InputError(
            f"it has {len(members):,} files, and the limit is {limits.ARCHIVE_FILES:,}; {advice}"
        )
    if (size := sum(member.file_size for member in members)) > limits.ARCHIVE_BYTES:
        most = limits.ARCHIVE_BYTES
        raise InputError(
            f"it unpacks to {size / 2**20:,.0f} MB, and the limit is {most >> 20:,} MB; {advice}"
        )
    for member in members:
        # Read as a path of Windows, a name is split at both kinds of slash, and a drive shows.
        path = PureWindowsPath(member.filename)
        if path.anchor or ".." in path.parts or stat.S_ISLNK(member.external_attr >> 16):
            raise InputError(f"the member {shown(member.filename)} is a link, or leads out of the archive")
