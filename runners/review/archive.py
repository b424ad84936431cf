"""A study as one ZIP file that a reviewer can check and repeat.

The archive is made in a scratch folder: the inputs are copied, the config and the journal are written
again without passwords and absolute paths, and the tables and the report are made anew from that journal.
Before it is packed, one instance of each entry is checked from the copy, to show that nothing is missing.
"""

import json
import shutil
import warnings
import zipfile
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import yaml

from frpexp import __version__
from frpexp.core import limits
from frpexp.core.errors import InputError, InputWarning
from frpexp.runners.plan.grid import Grid
from frpexp.runners.review import provenance
from frpexp.runners.review.inputs import Inputs
from frpexp.runners.review.reopening import ReopenedStudy, reopened
from frpexp.runners.review.scrubbing import Scrubber
from frpexp.runners.review.training_runs import training_instances
from frpexp.runners.review.unpacking import unpack_archive
from frpexp.runners.review.verification import Verification, verify_folder
from frpexp.runners.scratch import scratch_folder
from frpexp.runners.store.folder import Folder, replacing
from frpexp.runners.store.journal import bodies, encode, records
from frpexp.runners.store.origin import ORIGIN, read_origin
from frpexp.runners.store.search import BEST, RUNS, SEARCH, SUMMARY
from frpexp.runners.store.tables import update_tables

_ABOUT = "archive.json"
_FORMAT = 1


def write_archive(
    path: Path, output: Path, report: Callable[[Path], object], extra: Iterable[Path] = ()
) -> None:
    """Pack the result folder `path`. `report` writes a folder's report, and `extra` are further inputs."""
    output, extra = output.absolute(), [each.absolute() for each in extra]
    if output.is_dir() or (output.exists() and not zipfile.is_zipfile(output)):
        raise InputError(f"--output: {output} exists and is no ZIP file, so it is not overwritten")
    with scratch_folder() as root:
        file = read_origin(path).file
        with reopened(path) as study:
            grid = study.folder.grid()
            whole = Grid([*grid.instances, *training_instances(study.folder)], grid.methods)
            _require_unchanged(study, whole)
            inputs = Inputs(study, whole, extra)
        home = study.experiment.folder
        scrubber = Scrubber(home, {str(file): name for name, file in inputs.files.items()} | inputs.renamed)
        name = _write_study(root / "study", inputs, scrubber)
        results = _write_results(study.folder, root / "results", grid, inputs, scrubber, name)
        found = verify_folder(results.path, sample=True)
        if found.failures:
            raise InputError(
                f"the copy of the study does not verify: {found.failures[0]}\n"
                "If your code opens a file by itself, name that file with --include."
            )
        if not found.runs:
            raise InputError(f"{path}: no run has finished, so there is nothing to archive")
        report(results.path)
        journalled = json.loads((results.path / "environment.json").read_bytes())["versions"]
        modules = [each for each in inputs.files.values() if each.suffix == ".py"]
        versions = provenance.pinned_versions(journalled, modules)
        about = {
            "format": _FORMAT,
            "name": study.experiment.name,
            "experiment": name,
            "command": "tune" if results.about().get("tuning") else "run",
            "runs": found.runs,
            "frpexp": __version__,
            "git": provenance.git_state(home, [*inputs.files.values(), *([home / file] if file else [])]),
            "versions": versions,
        }
        texts = {
            _ABOUT: json.dumps(about, indent=2),
            "README.md": provenance.readme(about),
            "requirements.txt": provenance.requirements(versions),
        }
        for title, text in texts.items():
            (root / title).write_text(text, "utf-8")
        _pack(root, output)


def verify(path: Path) -> Verification:
    """Check a result folder, an archive, or an unpacked archive. This runs the study's own code."""
    if path.is_dir():
        return verify_folder(path / "results" if (path / _ABOUT).is_file() else path)
    if not path.exists():
        raise InputError(f"{path}: there is no such file or folder")
    with scratch_folder() as root:
        unpack_archive(path, root)
        # Packing an unpacked archive again often puts one more folder around it.
        about = next((each for pattern in (_ABOUT, f"*/{_ABOUT}") for each in root.glob(pattern)), None)
        if about is None:
            raise InputError(f"{path}: not an archive of frpexp: it has no {_ABOUT}")
        # The archive alone must do, wherever its own record says that the study lies.
        _write_origin(about.parent / "results", None)
        found = verify_folder(about.parent / "results")
        found.failures = [failure.replace(f"{about.parent}/", "") for failure in found.failures]
        return found


def _require_unchanged(study: ReopenedStudy, grid: Grid) -> None:
    changed = [
        f"instances.{each.family}" for each in grid.instances if study.instance_now(each)[0].key != each.key
    ]
    keys = {method.key for method, _ in study.methods}
    # The config holds *** for a secret, so the key of a method that was given one cannot be made again.
    changed += [
        f"methods.{each.entry}"
        for each in grid.methods
        if each.key not in keys and "***" not in repr(each.parameters)
    ]
    if changed:
        raise InputError(
            f"the code or the files of {', '.join(dict.fromkeys(changed))} have changed since the runs; "
            "run the experiment again, or undo the change"
        )


def _write_study(folder: Path, inputs: Inputs, scrubber: Scrubber) -> str:
    """Copy the inputs and write the experiment file, whose name is returned."""
    folder.mkdir()
    for name, original in inputs.files.items():
        if original.suffix == ".py":
            scrubber.check_code(original)
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(original, folder / name)
    name = "study.yaml"
    while name in inputs.files:
        name = f"archived_{name}"
    # The config is resolved, so what still looks like an interpolation is the user's text.
    (folder / name).write_text(_yaml(scrubber.clean(inputs.config)).replace("${", "\\${"), "utf-8")
    return name


def _write_results(
    original: Folder, path: Path, grid: Grid, inputs: Inputs, scrubber: Scrubber, name: str
) -> Folder:
    folder = Folder(path)
    folder.create()
    about = {
        key: value for key, value in original.about().items() if not key.startswith(("tracking", "store"))
    }
    listing = Grid.from_json(json.dumps(scrubber.clean(json.loads(grid.to_json()))))
    folder.describe(
        listing, scrubber.clean(about) | {"tracking": "off"}, _yaml(scrubber.clean(inputs.config))
    )
    _write_origin(path, name)
    for table in about.get("published") or ():
        (path / table["file"]).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(original.path / table["file"], path / table["file"])
    instances = {instance.key for instance in (*grid.instances, *training_instances(original))}
    for title in (SUMMARY, BEST, SEARCH, RUNS) if about.get("tuning") else ():
        if (file := original.path / title).is_file():
            (path / title).parent.mkdir(exist_ok=True)
            text = file.read_text("utf-8")
            is_json = file.suffix == ".json"
            cleaned = json.dumps(scrubber.clean(json.loads(text))) if is_json else scrubber.clean(text)
            (path / title).write_text(cleaned, "utf-8")
    with (folder.journal / "archived.log").open("wb") as journal:
        for header, line in records(original.journal):
            # A run that has left the grid still counts toward the best known value of its instance.
            if "key" not in header or header["instance_key"] in instances:
                (body,) = bodies([line])
                texts = scrubber.clean({key: body[key] for key in ("texts", "output") if key in body})
                said = scrubber.clean({key: header[key] for key in ("message", "features") if key in header})
                journal.write(encode(header | said, body | texts))
    for key in instances:
        if (goals := original.goals(key)) is not None:
            folder.fix_goals(key, goals)
    update_tables(folder)
    return folder


def _write_origin(results: Path, file: str | None) -> None:
    origin = {"folder": ["../study"], "directory": ["../study"], "file": file, "typed": []}
    if not (results.is_dir() and (results.parent / "study").is_dir()):
        raise InputError("the archive lacks its folder results/ or study/")
    (results / ORIGIN).write_text(json.dumps(origin, indent=2))


def _yaml(config: Any) -> str:
    return yaml.safe_dump(config, sort_keys=False, allow_unicode=True, default_flow_style=None)


def _pack(root: Path, output: Path) -> None:
    kept = [*root.glob("[!.]*"), *(root / "study").rglob("*"), *(root / "results").rglob("*")]
    files = sorted(file for file in kept if file.is_file() and file.parent != root / "results" / ".state")
    try:
        output.parent.mkdir(parents=True, exist_ok=True)
        with replacing(output) as draft, zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED) as packed:
            for file in files:
                packed.write(file, file.relative_to(root).as_posix())
    except OSError as error:
        raise InputError(f"--output: cannot write {output}: {error.strerror}") from None
    if len(files) > limits.ARCHIVE_FILES or sum(file.stat().st_size for file in files) > limits.ARCHIVE_BYTES:
        message = (
            f"{output.name} is past the size that `frpexp verify` unpacks; unpack it and verify the folder"
        )
        warnings.warn(message, InputWarning, stacklevel=2)
