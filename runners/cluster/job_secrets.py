"""Passing passwords and tokens to a job by its environment."""

import itertools
import os
from collections.abc import Collection
from dataclasses import dataclass, field

from frpexp.core.redaction import HIDDEN_VARIABLE, without_secrets
from frpexp.runners.config.overrides import FROM_ENVIRONMENT


@dataclass
class JobSecrets:
    """Takes what holds a password or a token out of a script, and puts it in the job's environment.

    Slurm keeps that with the job, through requeues too, and shows it to no other user.
    """

    known: Collection[str]
    variables: dict[str, str] = field(default_factory=dict)

    def override(self, text: str) -> str:
        return FROM_ENVIRONMENT + self._variable(text) if self._is_secret(text) else text

    def shell_line(self, line: str) -> str:
        return f'eval "${{{self._variable(line)}:?}}"' if self._is_secret(line) else line

    def export(self, listed: str) -> str:
        """A value of sbatch's `--export` with no secret in it, which lets these variables through."""
        items = listed.split(",")
        self.variables |= dict(item.split("=", 1) for item in items if "=" in item and self._is_secret(item))
        kept = [item for item in items if item.partition("=")[0] not in self.variables]
        if self.variables and "ALL" not in map(str.upper, kept):
            kept = [*(item for item in kept if item.upper() not in ("NONE", "NIL")), *self.variables]
        return ",".join(kept)

    def _is_secret(self, text: str) -> bool:
        return without_secrets(text, self.known) != text

    def _variable(self, text: str) -> str:
        # A number that this process has inherited stays with the override that names it.
        names = (f"{HIDDEN_VARIABLE}{number}" for number in itertools.count(1))
        name = next(name for name in names if self.variables.get(name, os.environ.get(name, text)) == text)
        self.variables[name] = text
        return name
