"""The goals from an instance's payoff table, which are journalled once so that all runs face one problem.

Those of version 0.1 may rest on a false optimum, so they are computed again before any new run.
"""

from typing import Any

from frpexp.core.tolerances import equal
from frpexp.runners.store.folder import Folder

_REVISION = 2

_SAME_GOAL = 1e-4
"""The share of its width by which a goal may move and stay the same. On a curved optimum, version 0.1 had
fewer digits of the other criteria."""


def current_goals(folder: Folder, instance: str) -> dict[str, Any] | None:
    """The goals that some job of this version has fixed for an instance."""
    return folder.goals(f"{instance}.{_REVISION}")


def fix_goals(folder: Folder, instance: str, computed: dict[str, Any]) -> tuple[dict[str, Any], str]:
    """The goals of an instance from now on, and a warning if the stored runs had others.

    Older goals are kept where they were right, so that old and new runs stay comparable to the last digit.
    """
    older, warning = folder.goals(instance), ""
    if (
        older is not None
        and older.keys() == computed.keys()
        and all(_same(older[k], computed[k]) for k in older)
    ):
        computed = older
    elif older is not None:
        warning = (
            "its payoff table of version 0.1 was wrong, and has been replaced; stored runs of your own "
            "methods had the old goals, so repeat them in a new folder"
        )
    return folder.fix_goals(f"{instance}.{_REVISION}", computed), warning


def _same(one: dict[str, float], other: dict[str, float]) -> bool:
    width = abs(other["one"] - other["zero"])
    return all(abs(one[end] - other[end]) <= _SAME_GOAL * width or equal(one[end], other[end]) for end in one)
