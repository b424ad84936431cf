"""Taking passwords and this machine's paths out of what goes into an archive."""

import re
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from frpexp.core.errors import InputError, InputWarning
from frpexp.core.redaction import without_secrets

# Two parts at least, so that a unit such as "/s" is left alone. The slashes of a URL do not start one.
_ABSOLUTE = re.compile(
    r"""(?:(?<![\w.:/…)\]}*])|(?<=://)|(?<=[^/]:))(?:/[^\s/"':,;()\[\]<>]+){2,}/?|\b[A-Za-z]:\\[^\s"',;]+"""
)
_LIBRARY = re.compile(r"""(?:[A-Za-z]:)?[/\\][^"'\n:]*?[/\\](?:site|dist)-packages[/\\]""")
_PASSWORD_IN_CODE = re.compile(
    r"""(?i)://[^/:@\s]*:[^\s"'{}$%*@]+@|(?:password|passwd|api_?key)["']?\s*[=:]\s*["'][^"'\s]{4,}["']"""
)


class Scrubber:
    """`renamed` gives the archive's spelling of paths, and `home` is the experiment's folder."""

    def __init__(self, home: Path, renamed: Mapping[str, str]) -> None:
        self._home = home
        folders = {f"{folder}/": "" for folder in (home, home.resolve()) if folder.parent != folder}
        self._new = folders | dict(renamed)
        known = "|".join(map(re.escape, sorted(self._new, key=len, reverse=True)))
        self._known = re.compile(rf"(?<![\w./-])(?:{known})" if known else "(?!)")

    def clean(self, data: Any) -> Any:
        """A copy of nested lists and mappings, with no password and no absolute path in any text."""
        return self._relative(without_secrets(data))

    def check_code(self, file: Path) -> None:
        """Code cannot be changed without changing its runs' keys, so what is in it the user must remove."""
        for number, line in enumerate(file.read_text("utf-8", "replace").splitlines(), 1):
            if _PASSWORD_IN_CODE.search(line):
                raise InputError(
                    f"{file}, line {number}: this looks like a password; read it from the environment"
                )
            if re.search(r"""["'](?:/(?!dev/|proc/)[\w.-]+/|[A-Za-z]:\\)""", line):
                message = f"{file}, line {number}: this absolute path goes into the archive with the code"
                warnings.warn(message, InputWarning, stacklevel=2)

    def _relative(self, data: Any) -> Any:
        if isinstance(data, Mapping):
            return {key: self._relative(value) for key, value in data.items()}
        if isinstance(data, list | tuple):
            return [self._relative(item) for item in data]
        if not isinstance(data, str):
            return data
        text = _LIBRARY.sub("…/", self._known.sub(lambda match: self._new[match[0]], data))
        return _ABSOLUTE.sub(lambda match: "…/" + re.split(r"[/\\]", match[0].rstrip("/"))[-1], text)
