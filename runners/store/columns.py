"""The columns of the results table."""

from typing import Any

from frpexp.runners.plan.grid import Grid

COLUMNS: dict[str, Any] = {
    "instance": object,
    "method": object,
    "seed": "int64",
    "status": object,
    **dict.fromkeys(("objective", "bound", "gap", "best_known", "gap_to_best", "runtime", "cpu_time"), float),
    **dict.fromkeys(("message", "key", "instance_key", "family", "base_instance", "method_entry"), object),
    "sense": object,
    "model": object,
    "variables": "Int64",
    "constraints": "Int64",
    "time_limit": float,
    "cpu_model": object,
    "host": object,
    "finished": float,
}
"""Those of every experiment, with their types. The runs' notes and the axes follow."""


def axis_columns(grid: Grid) -> dict[str, dict[str, str]]:
    """For `method` and `instance`, each axis with its column: its name, prefixed where that is taken."""
    axes = {
        "method": dict.fromkeys(axis for method in grid.methods for axis in method.axes),
        "instance": dict.fromkeys(axis for instance in grid.instances for axis in instance.axes),
    }
    taken = COLUMNS.keys() | (axes["method"].keys() & axes["instance"].keys())
    return {
        kind: {axis: f"{kind}.{axis}" if axis in taken else axis for axis in names}
        for kind, names in axes.items()
    }
