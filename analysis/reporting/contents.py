"""The sections of a report, in order."""

import re
from collections.abc import Iterator
from dataclasses import replace
from importlib import import_module

from frpexp.analysis.rendering.elements import Figure, Section, Table
from frpexp.analysis.reporting.sections import (
    grid,
    growth,
    instances,
    overview,
    quality,
    record,
    shared,
    timing,
)
from frpexp.analysis.statistics.evaluation import Evaluation


def sections_of(evaluation: Evaluation) -> Iterator[Section]:
    """The sections that have data, each made when it is asked for. Their pieces' names are file names."""
    taken: set[tuple[type, str]] = set()
    for section in _all_sections(evaluation):
        if section.pieces:
            pieces = [piece if isinstance(piece, str) else _named(piece, taken) for piece in section.pieces]
            yield Section(section.title, pieces)


def _all_sections(evaluation: Evaluation) -> Iterator[Section]:
    shared.palette(evaluation)  # Chosen by rank before a study asks for it.
    # A study's own tables need all of its runs.
    if evaluation.results.study and not evaluation.options.where:
        yield from import_module("frpexp.analysis.studies").sections(
            evaluation.results.study, evaluation.results
        )
    yield overview.summary_section(evaluation)
    yield overview.status_section(evaluation)
    yield quality.distribution_section(evaluation)
    yield quality.tests_section(evaluation)
    yield timing.proof_section(evaluation)
    yield timing.target_section(evaluation)
    yield growth.convergence_section(evaluation)
    yield growth.runtime_section(evaluation)
    yield from grid.parameter_sections(evaluation)
    yield grid.instance_parameter_section(evaluation)
    yield instances.instance_section(evaluation)
    yield record.failure_section(evaluation)
    yield record.environment_section(evaluation)


def _named(piece: Figure | Table, taken: set[tuple[type, str]]) -> Figure | Table:
    """`piece` under a name that is safe for a file and not yet in use: it may hold a user's label."""
    stem = name = re.sub(r"[^a-z0-9]+", "_", piece.name.lower()).strip("_")[:80] or "unnamed"
    count = 1
    while (type(piece), name) in taken:
        count += 1
        name = f"{stem}_{count}"
    taken.add((type(piece), name))
    return replace(piece, name=name)
