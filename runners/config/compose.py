"""Composing an experiment file with its defaults list, by Hydra."""

import copy
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, cast

from hydra.core.config_store import ConfigStore
from hydra.errors import HydraException, MissingConfigException
from hydra.plugins.config_source import ConfigResult
from hydra.types import RunMode
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

import frpexp.conf
from frpexp.core.errors import InputError, located, shown, suggestion
from frpexp.core.keys import normal_key
from frpexp.runners.config.hydra_internals import FileConfigSource, config_loader
from frpexp.runners.config.overrides import SECTIONS, Override, Sweep
from frpexp.text.decoding import read_text
from frpexp.text.documents import parse_document

CONF = Path(frpexp.conf.__file__).parent
# OmegaConf needs a tenth of a millisecond and a kilobyte for each.
MOST_VALUES = 100_000
_PRIMARY = "frpexp_experiment"


class TextSource(FileConfigSource):
    """A folder of configs, read as every other file of a user's is."""

    @staticmethod
    def scheme() -> str:
        return "frpexp"

    def load_config(self, config_path: str) -> ConfigResult:
        path = Path(self.path, self._normalize_file_name(config_path))
        with located(path):
            text = read_text(path)
            header = self._get_header_dict(text)
            document = parse_document(text)
            if config_path.startswith("experiment/"):
                header["package"] = header["package"] or "_global_"
            if header["package"] == "_global_" or "/" not in config_path:
                document = with_normal_keys(document)
            return ConfigResult(self.provider, self.path, OmegaConf.create(document), header)


def shipped_experiments() -> dict[str, Path]:
    """The experiments that run by name."""
    return {path.stem: path for path in sorted((CONF / "experiment").glob("*.yaml"))}


def find_experiment(wanted: str | Path) -> Path:
    """The file for a shipped experiment's name, or for a path with or without `.yaml`."""
    path, shipped = Path(wanted).expanduser(), shipped_experiments()
    for candidate in (path, shipped.get(normal_key(wanted)), Path(f"{path}.yaml")):
        if candidate and candidate.is_file():
            return candidate
    if path.is_dir():
        raise InputError(f"{wanted}: this is a folder; expected an experiment file")
    if path.suffix or len(path.parts) > 1:
        raise InputError(f"{wanted}: no such file")
    raise InputError(f"'{wanted}' is no file and no shipped experiment; {suggestion(wanted, shipped)}")


def with_normal_keys(document: Any) -> dict[str, Any]:
    """An experiment's content with its top keys in one spelling, so that configs merge."""
    if not isinstance(document, Mapping):
        found = "nothing" if document is None else shown(document)
        raise InputError(f"expected a mapping with `instances` and `methods`, got {found}")
    _check_size(document)
    tidy: dict[str, Any] = {}
    for key, value in document.items():
        if (name := normal_key(key)) in tidy:
            raise InputError(f"{name}: the key is given twice, once as '{key}'")
        if name in SECTIONS and isinstance(value, list) and all(isinstance(item, str) for item in value):
            value = {label: {} for label in value}
        tidy[name] = value
    return tidy


def is_group(override: Override, folder: Path) -> bool:
    """Whether an override chooses from a config group, as `cluster=slurm` does."""
    if len(override.path) > 1 and "@" not in override.path[0]:
        return False
    group = override.path[0].partition("@")[0]
    chooses = isinstance(override.value, str | list) and group not in (
        *SECTIONS,
        "output",
        "name",
        "study",
        "published",
    )
    return chooses and any((root / group).is_dir() for root in _search_path(folder))


def compose(document: dict[str, Any], folder: Path, groups: Sequence[Override]) -> dict[str, Any]:
    """`document` merged with its defaults list and the chosen groups. Interpolations are left open."""
    choices = {override.text.partition("=")[0].lstrip("+~"): override for override in groups}
    for key, override in choices.items():
        if isinstance(override.value, Sweep):
            raise InputError(f"{override.text}: a group cannot be swept; {key}=[a,b] takes several")
    try:
        try:
            return _compose(document, folder, [override.text.lstrip("+") for override in groups])
        except HydraException:
            listed = document.get("defaults")
            listed = list(listed) if isinstance(listed, list) else []
            named = {key.split()[-1].lstrip("/") for item in listed if isinstance(item, dict) for key in item}
            if not (new := [{key: item.value} for key, item in choices.items() if key not in named]):
                raise
            # A group that the file does not list goes in first, so that the file's own values stand.
            others = [item.text.lstrip("+") for key, item in choices.items() if key in named]
            return _compose(document | {"defaults": [*new, *listed]}, folder, others)
    except MissingConfigException as error:
        missing = error.missing_cfg_file or ""
        nearest = suggestion(missing.rpartition("/")[2], error.options or [])
        raise InputError(f"defaults: there is no config '{missing}'; {nearest}") from None
    except InputError:
        raise
    except OmegaConfBaseException as error:
        raise _explained(error) from None
    except (HydraException, ValueError) as error:
        raise InputError(f"defaults: {str(error).strip().splitlines()[0]}") from None


def resolve(config: dict[str, Any]) -> dict[str, Any]:
    """`config` with its interpolations filled in."""
    try:
        filled = OmegaConf.to_container(OmegaConf.create(config), resolve=True, throw_on_missing=True)
    except OmegaConfBaseException as error:
        raise _explained(error) from None
    return cast(dict[str, Any], filled)


def _compose(document: dict[str, Any], folder: Path, overrides: list[str]) -> dict[str, Any]:
    document = copy.deepcopy(document)
    if isinstance(listed := document.get("defaults"), list) and "_self_" not in listed:
        listed.append("_self_")
    ConfigStore.instance().store(_PRIMARY, document)
    loader = config_loader(TextSource, _search_path(folder))
    composed = loader.load_configuration(_PRIMARY, overrides, RunMode.RUN, from_shell=False)
    config = cast(dict[str, Any], OmegaConf.to_container(composed))
    del config["hydra"]
    return config


def _search_path(folder: Path) -> list[Path]:
    return [root for root in (folder, folder / "conf", CONF) if root.is_dir()]


def _explained(error: OmegaConfBaseException) -> InputError:
    cause = str(error).splitlines()[0]
    return InputError(f"{error.full_key}: {cause}" if error.full_key else cause)


def _check_size(document: Mapping[str, Any]) -> None:
    level: list[Any] = [document]
    count = 0
    while level := [item for item in level if isinstance(item, Mapping | list)]:
        if (count := count + sum(map(len, level))) > MOST_VALUES:
            raise InputError(f"more than {MOST_VALUES:,} values; an axis can be written as range(…)")
        level = [each for item in level for each in (item if isinstance(item, list) else item.values())]
