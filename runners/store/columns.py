"""The columns that an experiment's axes get in the results table."""

from frpexp.core.columns import RESULT_COLUMNS
from frpexp.runners.plan.grid import Grid


def axis_columns(grid: Grid) -> dict[str, dict[str, str]]:
    """For `method` and `instance`, each axis with its column: its name, prefixed where that is taken."""
    axes = {
        "method": dict.fromkeys(axis for method in grid.methods for axis in method.axes),
        "instance": dict.fromkeys(axis for instance in grid.instances for axis in instance.axes),
    }
    taken = RESULT_COLUMNS.keys() | (axes["method"].keys() & axes["instance"].keys())
    return {
        kind: {axis: f"{kind}.{axis}" if axis in taken else axis for axis in names}
        for kind, names in axes.items()
    }
