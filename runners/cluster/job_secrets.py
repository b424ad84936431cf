"""Passing passwords and tokens to a job by its environment."""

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
        name = next((name for name, value in self.variables.items() if value == text), None)
        self.variables[name := name or f"{HIDDEN_VARIABLE}{len(self.variables) + 1}"] = text
        return name
