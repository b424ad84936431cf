"""Generated instances as problem files."""

import re
from collections.abc import Callable, Mapping
from hashlib import blake2b
from pathlib import Path
from typing import Annotated, Any

from frpexp.core import limits
from frpexp.core.errors import InputError
from frpexp.core.keys import keyword, normal_key
from frpexp.core.parameters import Range, check_value
from frpexp.formats import write_problem
from frpexp.generators import GENERATORS
from frpexp.generators.drawing import generate
from frpexp.problem import Problem

_LONGEST_STEM = 120
"""In bytes: well under the 255 that file systems allow a name."""


def write_instances(
    generator: str | Callable[..., Problem],
    parameters: Mapping[str, Any] | None = None,
    *,
    count: int = 1,
    output: str | Path = ".",
    format: str = "yaml",
) -> list[Path]:
    """Write a generator's first `count` instances, as an experiment draws them.

    The names hold the parameters, so that several settings can share a folder.

    Args:
        generator: A name from `frpexp list generators`, a dotted path, or a function.
        parameters: The generator's parameters.
        count: How many instances to write.
        output: The folder, which is made if it is missing.
        format: `yaml` or `json`; or, for one linear objective, `mps` or `lp`.

    Returns:
        The paths of the files, in the order of the instances.

    Raises:
        InputError: If a parameter is wrong, the format cannot hold the problem, or a file cannot be written.

    Example:
        >>> import tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     paths = frpexp.write_instances("binary_knapsack", {"n": 20}, count=2, output=folder)
        >>> [path.name for path in paths]
        ['binary_knapsack-n20-000.yaml', 'binary_knapsack-n20-001.yaml']
    """
    parameters = parameters or {}
    count = check_value(count, Annotated[int, Range(1, limits.RUNS)], "count")
    ending = keyword(format, ("yaml", "json", "mps", "lp"), "format")
    stem = _stem(GENERATORS.find(generator).name, parameters)
    folder, paths = Path(output).expanduser(), []
    for number in range(count):
        problem = generate(generator, number, **parameters)
        if not isinstance(problem, Problem):
            raise InputError(
                f"only a frpexp.Problem has a file format, and this is a {type(problem).__name__}"
            )
        _make(folder)
        paths.append(folder / f"{stem}-{number:0{max(3, len(str(count - 1)))}}.{ending}")
        write_problem(problem, paths[-1])
    return paths


def _stem(generator: str, parameters: Mapping[str, Any]) -> str:
    words = [generator, *sorted(f"{normal_key(key)}{_word(value)}" for key, value in parameters.items())]
    full = "-".join(words)
    safe = re.sub(r"[^\w.\-]+", "_", full)
    if safe == full and len(full.encode()) <= _LONGEST_STEM:
        return full
    # What was cut or replaced may be all that tells two settings apart.
    mark = blake2b(full.encode(errors="replace"), digest_size=4).hexdigest()
    return f"{safe.encode()[:_LONGEST_STEM].decode(errors='ignore')}-{mark}"


def _word(value: Any) -> str:
    if isinstance(value, list | tuple):
        return "_".join(map(_word, value))
    return str(value) if isinstance(value, int | float) else f"_{value}"


def _make(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot make the folder: {error.strerror}") from None
