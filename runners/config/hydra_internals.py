"""The one place that uses `hydra._internal`.

Hydra's public `initialize` and `compose` work through one global instance, which a calling Hydra application
already occupies, and they import every installed Hydra plug-in, which may add to the search path and so
change an experiment. The config loader beneath them does neither, but Hydra does not export it.
pyproject.toml pins Hydra's minor version for this file's sake.
"""

from collections.abc import Iterable
from pathlib import Path

from hydra._internal.config_loader_impl import ConfigLoaderImpl
from hydra._internal.config_search_path_impl import ConfigSearchPathImpl

# Hydra's own defaults list names these two, which enter the config store on import.
from hydra._internal.core_plugins import basic_launcher, basic_sweeper  # noqa: F401
from hydra._internal.core_plugins.file_config_source import FileConfigSource
from hydra._internal.core_plugins.importlib_resources_config_source import ImportlibResourcesConfigSource
from hydra._internal.core_plugins.structured_config_source import StructuredConfigSource
from hydra._internal.sources_registry import SourcesRegistry
from hydra.core.config_loader import ConfigLoader
from hydra.core.utils import setup_globals
from hydra.plugins.config_source import ConfigSource

__all__ = ["FileConfigSource", "config_loader"]


def config_loader(source: type[ConfigSource], folders: Iterable[Path]) -> ConfigLoader:
    """A loader that looks in Hydra's own configs, then in `folders` through `source`, then in the store."""
    registry = SourcesRegistry.instance()
    if source.scheme() not in registry.types:
        for kind in (source, FileConfigSource, ImportlibResourcesConfigSource, StructuredConfigSource):
            registry.register(kind)
        setup_globals()
    search_path = ConfigSearchPathImpl()
    search_path.append("hydra", "pkg://hydra.conf")
    for folder in folders:
        search_path.append("frpexp", f"{source.scheme()}://{folder}")
    search_path.append("schema", "structured://")
    return ConfigLoaderImpl(search_path)
