"""The versions and the git commit that a study rests on, and the README of its archive."""

import ast
import subprocess
from collections.abc import Iterable, Mapping
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import Any

_GIT_SECONDS = 30


def pinned_versions(journalled: Mapping[str, str], modules: Iterable[Path]) -> dict[str, str]:
    """The versions that the workers had, and those installed here of all else that the study imports."""
    owners = metadata.packages_distributions()
    wanted = {name for module in modules for top in _imported(module) for name in owners.get(top, ())}
    with suppress(metadata.PackageNotFoundError):
        ours = [line for line in metadata.requires("frpexp") or () if "extra ==" not in line]
        wanted |= {line.translate(str.maketrans("<>=~![;", " " * 7)).split()[0] for line in ours}
    versions = {}
    for name in wanted:
        with suppress(metadata.PackageNotFoundError):
            versions[name.lower()] = metadata.version(name)
    return dict(sorted((versions | dict(journalled)).items()))


def requirements(versions: Mapping[str, str]) -> str:
    """A requirements.txt. Where runs had several versions of a package, it pins the last and names all."""
    lines = []
    for name, found in versions.items():
        pin = f"{name}=={found.rpartition(', ')[2]}" + (f"  # the runs had {found}" if ", " in found else "")
        lines.append(f"# Python {found}" if name == "python" else pin)
    return "\n".join(sorted(lines)) + "\n"


def git_state(folder: Path, inputs: Iterable[Path]) -> dict[str, Any] | None:
    """The commit of the repository that holds `folder`, if one does.

    It is `dirty` if a tracked file differs from the commit, or if an input under `folder` is not in it.
    """
    try:
        commit = _git(folder, "rev-parse", "HEAD").strip()
        changed = _git(folder, "status", "--porcelain", "--untracked-files=no")
        tracked = {folder / name for name in _git(folder, "ls-files", "-z").split("\0")}
    except (OSError, subprocess.SubprocessError):
        return None
    untracked = any(path.is_relative_to(folder) and path not in tracked for path in inputs)
    return {"commit": commit, "dirty": bool(changed) or untracked}


def readme(about: Mapping[str, Any]) -> str:
    """How to check and to repeat the study that `about`, the content of archive.json, describes."""
    git = about["git"]
    source = "The study was not in a git repository."
    if git:
        mark = " (dirty: the working tree differed from it, and the files here are the ones that count)"
        source = f"The study is from git commit {git['commit']}{mark if git['dirty'] else ''}."
    return f"""\
# {about["name"]}

A computational study of {about["runs"]:,} runs, packed by frpexp {about["frpexp"]}. {source}

| path | holds |
|---|---|
| `study/` | The experiment, `{about["experiment"]}`, with its code and its input files. |
| `results/report.html` | The report. Its tables and figures lie beside it. |
| `results/results.csv`, `results/solutions.csv` | A row for each run, and its solution. |
| `results/journal/` | The record of every run, from which the tables are made. |
| `requirements.txt` | The versions of Python and of the libraries. |

The commands below run the Python code in `study/`, so read it first.

```sh
pip install -r requirements.txt
frpexp verify .        # check every stored solution against its instance
cd study
frpexp {about["command"]} {about["experiment"]}  # repeat all runs, into study/results/
```

`frpexp show results KEY --rerun` repeats one run; its key is in results.csv. Runs with a budget of
evaluations alone give the same solutions again. Runs with a time limit depend on the machine's speed.
"""


def _git(folder: Path, *words: str) -> str:
    command = ["git", "--no-optional-locks", "-C", str(folder), *words]
    return subprocess.run(
        command, capture_output=True, encoding="utf-8", errors="replace", check=True, timeout=_GIT_SECONDS
    ).stdout


def _imported(module: Path) -> set[str]:
    try:
        nodes = list(ast.walk(ast.parse(module.read_bytes())))
    except (SyntaxError, ValueError):
        return set()
    names = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    names += [node.module or "" for node in nodes if isinstance(node, ast.ImportFrom) and not node.level]
    return {name.partition(".")[0] for name in names}
