"""The sections of a report, in order."""

import re
from collections.abc import Iterator
from copy import copy
from dataclasses import replace
from itertools import count

from frpexp.analysis import studies
from frpexp.analysis.plots.palette import share_palette
from frpexp.analysis.reading.columns import QUOTED
from frpexp.analysis.reading.quoted import MARK
from frpexp.analysis.rendering.elements import Figure, Section, Table
from frpexp.analysis.reporting.sections import (
    evaluations,
    grid,
    growth,
    instances,
    overview,
    paper_tables,
    quality,
    record,
    setup,
    shared,
    timing,
)
from frpexp.analysis.statistics.evaluation import Evaluation
from frpexp.analysis.tuning.sections import tuning_sections

_LONGEST_NAME = 20
"""The letters of a method's name that fit over its columns in a table."""


def sections_of(evaluation: Evaluation) -> Iterator[Section]:
    """The sections that have data, each made when it is asked for. Their elements' names are file names."""
    taken: set[tuple[type, str]] = set()
    short_names = _short_names(evaluation.methods)
    for section in _all_sections(evaluation):
        if section.elements:
            elements = [
                element if isinstance(element, str) else _named(element, taken)
                for element in section.elements
            ]
            labelled = [replace(e, short_names=short_names) if isinstance(e, Table) else e for e in elements]
            yield Section(section.title, labelled)


def _short_names(methods: list[str]) -> dict[str, str]:
    """A label such as `ga-2` for each long name. The variants of a grid get one if any of them needs it."""
    stems = {
        name: re.split(r"[\[(]", name)[0].strip()[: _LONGEST_NAME // 2].strip() or "M" for name in methods
    }
    long = {stems[name] for name in methods if len(name.removesuffix(MARK)) > _LONGEST_NAME}
    short: dict[str, str] = {}
    for name, stem in stems.items():
        if len(name.removesuffix(MARK)) > _LONGEST_NAME or (stem in long and "[" in name):
            labels = (f"{stem}-{number}{MARK * name.endswith(MARK)}" for number in count(1))
            short[name] = next(
                label for label in labels if label not in stems and label not in short.values()
            )
    return short


def _all_sections(evaluation: Evaluation) -> Iterator[Section]:
    shared.palette(evaluation)  # Chosen by rank before a study asks for it.
    yield from tuning_sections(evaluation)
    # A study's own tables need all of its runs.
    if evaluation.results.study and not evaluation.options.where:
        own = copy(evaluation.results)
        own.results = own.results[~own.results[QUOTED]]
        share_palette(evaluation.results, own)
        yield from studies.sections(evaluation.results.study, own)
    yield overview.summary_section(evaluation)
    yield overview.status_section(evaluation)
    yield quality.distribution_section(evaluation)
    yield quality.tests_section(evaluation)
    yield paper_tables.paper_section(evaluation)
    yield timing.proof_section(evaluation)
    yield timing.target_section(evaluation)
    yield growth.convergence_section(evaluation)
    yield evaluations.evaluations_section(evaluation)
    yield growth.runtime_section(evaluation)
    yield from grid.parameter_sections(evaluation)
    yield grid.instance_parameter_section(evaluation)
    yield instances.instance_section(evaluation)
    yield record.failure_section(evaluation)
    yield record.resource_section(evaluation)
    yield setup.setup_section(evaluation)
    yield record.environment_section(evaluation)


def _named(element: Figure | Table, taken: set[tuple[type, str]]) -> Figure | Table:
    """`element` under a name that is safe for a file and not yet in use: it may hold a user's label."""
    stem = name = re.sub(r"[^a-z0-9]+", "_", element.name.lower()).strip("_")[:80] or "unnamed"
    number = 1
    while (type(element), name) in taken:
        number += 1
        name = f"{stem}_{number}"
    taken.add((type(element), name))
    return replace(element, name=name)
