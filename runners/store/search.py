"""Where a result folder keeps a tuning. All of it is made from the journal, by `frpexp tune`."""

import json
from typing import Any

from frpexp.core.errors import InputError
from frpexp.runners.plan.axes import value_text
from frpexp.runners.progress import format_duration
from frpexp.runners.store.folder import Folder

SUMMARY, BEST, SEARCH, RUNS = "tuning.json", "best.yaml", "tuning/search.json", "tuning/runs.csv"


def setting_text(setting: dict[str, Any]) -> str:
    """`population=50, guidance=true`."""
    return ", ".join(f"{name}={value_text(value)}" for name, value in setting.items())


def spent_text(runs: int, seconds: float, amount: float, in_seconds: bool) -> str:
    """How much of a budget of `amount` is spent."""
    if in_seconds:
        return f"{format_duration(seconds)} of {format_duration(amount)} in {runs:,} runs"
    return f"{runs:,} of {amount:,} runs"


def stored_search(folder: Folder) -> dict[str, Any] | None:
    """The state of the search, if the folder's grid is that of a tuning."""
    path = folder.path / SEARCH
    if not (folder.about().get("tuning") and path.is_file()):
        return None
    try:
        return dict(json.loads(path.read_bytes()))
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"{path} is damaged ({error}); `frpexp tune` writes it") from None
