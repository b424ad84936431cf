"""An experiment's settings, composed and checked."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from frpexp.core import limits
from frpexp.core.errors import InputError, located, shown, suggestion
from frpexp.core.keys import checked_keys, keyword, normal_key
from frpexp.core.parameters import Count, Range, check_value
from frpexp.core.redaction import without_secrets
from frpexp.runners.config.batch import Batch, read_batch
from frpexp.runners.config.compose import compose, find_experiment, is_group, resolve, with_normal_keys
from frpexp.runners.config.overrides import SECTIONS, Override, apply_override, merge, parse_override
from frpexp.runners.config.report import ReportSettings, read_report
from frpexp.text.budgets import DEFAULT_TIME_LIMIT, read_limits
from frpexp.text.documents import read_document
from frpexp.text.units import byte_count, seconds

RESULTS = Path("results")
KEYS: dict[str, Any] = {
    "name": None,
    "description": None,
    "instances": None,
    "methods": None,
    "seeds": 1,
    "time_limit": None,
    "evaluations": None,
    "stop_at": None,
    "memory_limit": None,
    "payoff_time_limit": 60,
    "workers": None,
    "threads": None,
    "pin": True,
    "output": None,
    "tracking": "auto",
    "tracking_uri": None,
    "ray_address": None,
    "cluster": None,
    "study": None,
    "tune": None,
    "report": None,
    "published": None,
    "size": None,
    "sizes": None,
    "vars": None,
}
Typed = dict[tuple[str, ...], tuple[str, ...]]
_Natural = Annotated[int, Range(0)]


@dataclass(frozen=True)
class Experiment:
    """`source` names the file in messages, `folder` holds it, and `config` is its resolved content.

    `limits` has those of `time_limit`, `evaluations` and `stop_at` that are set.
    """

    source: str
    folder: Path
    config: dict[str, Any]
    typed: Typed
    name: str
    seeds: Sequence[int]
    limits: dict[str, Any]
    memory_limit: int | None
    payoff_time_limit: float
    workers: int | None
    threads: int | None
    pin: bool
    output: Path
    tracking: str
    tracking_uri: str | None
    ray_address: str | None
    batch: Batch | None
    study: str | None
    report: ReportSettings

    def path(self, value: str | Path, section: str, label: str, key: str) -> Path:
        """Where the value of an entry's key points."""
        return self.base(value, section, label, key) / Path(value).expanduser()

    def base(self, value: str | Path, section: str, label: str, key: str) -> Path:
        """The file's folder, or the working directory for a value that begins on the command line."""
        beginnings = self.typed.get((section, normal_key(label), normal_key(key)), ())
        return Path.cwd() if str(value).startswith(beginnings) else self.folder


def read_experiment(wanted: str | Path | Mapping[str, Any], overrides: Sequence[str] = ()) -> Experiment:
    """The experiment of a name, a file or a mapping, with the command line's overrides."""
    path = None if isinstance(wanted, Mapping) else find_experiment(wanted)
    source, folder = (str(path), path.absolute().parent) if path else ("the experiment", Path.cwd())
    parsed = [parse_override(text) for text in overrides]
    groups = [override for override in parsed if is_group(override, folder)]
    values = [override for override in parsed if override not in groups]
    with located(source):
        config = compose(with_normal_keys(read_document(path) if path else _plain(wanted)), folder, groups)
        config = KEYS | checked_keys(config, KEYS)
        config["name"] = config["name"] or (path.stem if path else "experiment")
        _apply_size(config, values)
        for override in values:
            with located(without_secrets(override.text)):
                checked_keys({override.path[0]: None}, KEYS)
                apply_override(config, override)
        typed = _typed_texts(config, values)
        return _checked(source, folder, KEYS | _resolved(config), typed)


def stored_experiment(source: str, folder: Path, config: object, typed: Typed) -> Experiment:
    """The experiment of the config.yaml in a result folder, which is composed and resolved already."""
    return _checked(source, folder, KEYS | checked_keys(config, KEYS), typed)


def _resolved(config: dict[str, Any]) -> dict[str, Any]:
    """The resolved config, with the default time limit unless `evaluations` may take its place."""
    if config.get("time_limit") is not None:
        return resolve(config)
    resolved = resolve(config | {"time_limit": int(DEFAULT_TIME_LIMIT)})
    return resolved | {"time_limit": None} if mentions(resolved, "evaluations") else resolved


def mentions(mapping: object, name: str) -> bool:
    """Whether a config sets a key of this name at any depth."""
    return isinstance(mapping, dict) and any(
        (normal_key(key) == name and value is not None) or mentions(value, name)
        for key, value in mapping.items()
    )


def _apply_size(config: dict[str, Any], overrides: Sequence[Override]) -> None:
    size = [config["size"], *(override.value for override in overrides if override.path == ("size",))][-1]
    sizes = check_value(config.pop("sizes") or {}, dict[str, Any], "sizes")
    if size is not None:
        if not isinstance(size, str) or size not in sizes:
            raise InputError(f"size: `sizes` has no {shown(size)}; {suggestion(size, sizes)}")
        merge(config, checked_keys(sizes[size] or {}, KEYS, f"sizes.{size}"))


def _typed_texts(config: dict[str, Any], overrides: Sequence[Override]) -> Typed:
    """For each key of an entry, the beginnings that show a value of it to come from the command line."""
    leaves = dict(leaf for override in overrides for leaf in override.leaves())
    typed: Typed = {}
    for section in SECTIONS:
        entries = config.get(section)
        for label, entry in entries.items() if isinstance(entries, dict) else ():
            for key, value in entry.items() if isinstance(entry, dict) else ():
                items = [str(item) for item in (value if isinstance(value, list) else [value])]
                opening = {match[1] for item in items if (match := re.match(r"\$\{([^}]*)\}", item))}
                texts = tuple(str(text) for path, text in leaves.items() if ".".join(path) in opening)
                typed[section, normal_key(label), normal_key(key)] = texts
    return typed | {tuple(normal_key(part) for part in path if part != "grid"): ("",) for path in leaves}


def _checked(source: str, folder: Path, config: dict[str, Any], typed: Typed) -> Experiment:
    for section in SECTIONS:
        if not config[section] or not isinstance(config[section], dict):
            found = shown(config[section]) if config[section] else "none"
            raise InputError(f"{section}: expected a mapping of labels to entries, got {found}")
    name = str(check_value(config["name"], str | int, "name"))
    output = check_value(config["output"], str | int | None, "output")
    memory = config["memory_limit"]
    tracking = {"False": "off", "True": "auto"}.get(str(config["tracking"]), config["tracking"])
    del config["sizes"], config["size"]
    return Experiment(
        source,
        folder,
        config,
        typed,
        name,
        seeds=_seeds(config["seeds"]),
        limits=read_limits(config),
        memory_limit=None if memory is None else byte_count(memory, "memory_limit"),
        payoff_time_limit=seconds(config["payoff_time_limit"], "payoff_time_limit"),
        workers=check_value(config["workers"], _Natural | None, "workers"),
        threads=check_value(config["threads"], Count | None, "threads"),
        pin=check_value(config["pin"], bool, "pin"),
        output=Path(str(output)).expanduser() if output else RESULTS / re.sub(r"[/\\\0]|^\.", "_", name),
        tracking=keyword(tracking, ("auto", "runs", "summary", "off"), "tracking"),
        tracking_uri=_text(config, "tracking_uri") or os.environ.get("MLFLOW_TRACKING_URI") or None,
        ray_address=_text(config, "ray_address") or os.environ.get("RAY_ADDRESS") or None,
        batch=None if config["cluster"] is None else read_batch(config["cluster"]),
        study=_text(config, "study"),
        report=read_report(
            config["report"], config["published"], Path.cwd() if ("published",) in typed else folder
        ),
    )


def _seeds(value: Any) -> Sequence[int]:
    if isinstance(value, list):
        seeds: list[int] = check_value(value, list[_Natural], "seeds")
        if not seeds or len(set(seeds)) < len(seeds) or max(seeds) >= 2**63:
            raise InputError(f"seeds: expected a count, or a list of different seeds, got {shown(value)}")
        return seeds
    if (count := check_value(value, Count, "seeds")) > limits.RUNS:
        raise InputError(f"seeds: {count:,} is over the limit of {limits.RUNS:,} runs")
    return range(count)


def _text(config: dict[str, Any], key: str) -> str | None:
    text: str | None = check_value(config[key], str | None, key)
    return text


def _plain(value: Any) -> Any:
    """What a caller wrote in Python, as a file would have it."""
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [_plain(item) for item in value]
    if hasattr(value, "tolist"):
        return value.tolist()
    if callable(value):
        if value.__module__ == "__main__":
            raise InputError(f"workers cannot import '{value.__name__}'; put it in a module of its own")
        return f"{value.__module__}.{value.__name__}"
    return str(value) if isinstance(value, Path) else value
