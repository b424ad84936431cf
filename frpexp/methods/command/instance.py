"""The file that an outside solver reads."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from frpexp.formats.export import LinearModel
from frpexp.formats.writing import json_text
from frpexp.program import Program


class Written(NamedTuple):
    """How a file names the variables. Our objective is `scale` times the file's, plus `shift`."""

    names: Sequence[str]
    scale: float = 1.0
    shift: float = 0.0


def write_instance(program: Program, path: Path) -> Written:
    """Write `program` in the format of the path's ending."""
    if path.suffix == ".json":
        path.write_text(json_text(_document(program)), encoding="utf-8")
        return Written(program.names)
    model = LinearModel.of(program)
    portable = model.portable()
    path.write_text(portable.mps() if path.suffix == ".mps" else portable.lp(), encoding="utf-8")
    return Written(portable.names, -1.0 if model.sense == "max" else 1.0, model.constant)


def _document(program: Program) -> dict[str, Any]:
    """The linear part in one fixed shape, so that a solver needs no parser of problem files."""
    document: dict[str, Any] = {
        "format": 1,
        "name": program.problem.name,
        "names": program.names,
        "lower": program.lower.tolist(),
        "upper": program.upper.tolist(),
        "integer": program.integer.tolist(),
        "sense": program.sense,
        "linear": program.is_linear,
    }
    if not program.is_linear:
        problem = program.problem.to_dict()
        problem.pop("best_known", None)
        return document | {"problem": problem}
    model = LinearModel.of(program)
    rows = []
    for row, (sense, rhs) in enumerate(zip(model.row_senses, model.rhs.tolist(), strict=True)):
        part = slice(*model.matrix.indptr[row : row + 2])
        columns, values = model.matrix.indices[part].tolist(), model.matrix.data[part].tolist()
        rows.append(
            {"columns": columns, "values": values, "sense": "==" if sense == "=" else sense, "rhs": rhs}
        )
    return document | {"coefficients": model.costs.tolist(), "constant": model.constant, "rows": rows}
