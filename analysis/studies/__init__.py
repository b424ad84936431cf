"""The shipped studies' own sections of a report, each named by an experiment's `study`."""

from importlib import import_module

from frpexp.analysis.reading.results import Results
from frpexp.analysis.rendering.elements import Section
from frpexp.core.errors import suggestion

STUDIES = ("relaxation_study", "necessity", "multiobjective", "two_level", "pla", "ga_grid")


def sections(study: str, results: Results) -> list[Section]:
    """What the study finds in these runs. Users change a study's grid, so any part of it may be absent."""
    if study not in STUDIES:
        return [Section("The study", [f"There is no study '{study}'; {suggestion(study, STUDIES)}"])]
    section: Section = import_module(f"frpexp.analysis.studies.{study}").section(results)
    return [section]
