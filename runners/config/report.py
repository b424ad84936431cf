"""An experiment's `report:` and `published:`, checked before any run and kept in its result folder."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from hashlib import blake2b
from pathlib import Path
from typing import Any

from frpexp.analysis.options import Options, PublishedTable, checked_options, published_tables
from frpexp.core.errors import InputError, located, suggestion
from frpexp.core.keys import normal_key
from frpexp.core.parameters import check_value
from frpexp.text.units import seconds

FOLDER = "published"
"""Where a result folder keeps its copies of the published tables."""


@dataclass(frozen=True)
class ReportSettings:
    """The options of `frpexp report` that the experiment sets, and the tables that it quotes."""

    options: dict[str, Any] = field(default_factory=dict)
    published: Sequence[PublishedTable] = ()

    def check(self, methods: Sequence[str], instances: Sequence[str]) -> None:
        """Refuse now what would stop the report after the last run.

        The arguments are all the grid's names.
        """
        quoted = self._quoted_methods() if self.published else []
        labels = {str(old): str(new) for old, new in (self.options.get("label") or {}).items()}
        names = [*methods, *quoted, *(name.rpartition(" (")[0] for name in quoted)]
        control = self.options.get("control")
        if control is not None and control not in (*methods, *quoted, *labels.values()):
            raise InputError(
                f"report.control: '{control}' is no method; {suggestion(control, [*methods, *quoted])}"
            )
        known = {*names, *(name.partition("[")[0] for name in names), *instances}
        # The names of classes, such as `knapsack n=50`, are known only from the runs.
        if unknown := [
            old for old in labels if old not in known and "=" not in old and not self.options.get("by")
        ]:
            raise InputError(
                f"report.label: nothing is called '{unknown[0]}'; {suggestion(unknown[0], sorted(known))}"
            )

    def stored(self) -> tuple[dict[str, Any], dict[str, bytes]]:
        """What folder.json says of these settings, and the files that it names, by their paths in the folder.

        A copy lies in a folder named by its content, so that a changed table makes the report stale.
        """
        entries, files = [], {}
        for table in self.published:
            content = Path(table.file).read_bytes()
            copy = f"{FOLDER}/{blake2b(content, digest_size=4).hexdigest()}/{Path(table.file).name}"
            files[copy] = content
            entries.append(asdict(replace(table, file=copy)))
        return {"report": self.options or None, "published": entries or None}, files

    def _quoted_methods(self) -> list[str]:
        # Imported here, because it needs pandas and most experiments quote nothing.
        from frpexp.analysis.reading.notes import Notes
        from frpexp.analysis.reading.quoted import read_published

        with located("published"):
            tables = [read_published(table, Options(), Notes()) for table in self.published]
        return [name for table in tables for name in table["method"].unique()]


def read_report(report: Any, published: Any, folder: Path) -> ReportSettings:
    """The settings from the two keys. The paths of the published tables are relative to `folder`."""
    given: Mapping[str, Any] = check_value(report or {}, dict[str, Any], "report")
    options = {normal_key(name): value for name, value in given.items() if value is not None}
    if "time_limit" in options:
        options["time_limit"] = seconds(options["time_limit"], "report.time_limit")
    checked_options(options, "report")
    tables = [*published_tables(published), *published_tables(options.pop("published", None))]
    return ReportSettings(options, [replace(t, file=str(folder / Path(t.file).expanduser())) for t in tables])
