"""Writing a report: the page, comparison.json, and every figure and table as files."""

import gc
import json
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib.figure
import pandas as pd

from frpexp.analysis.options import checked_options
from frpexp.analysis.plots.canvas import rendered, report_style
from frpexp.analysis.reading.sources import Sources, as_list
from frpexp.analysis.rendering.cells import cells_of
from frpexp.analysis.rendering.elements import Figure, Table
from frpexp.analysis.rendering.exports import as_csv, as_markdown
from frpexp.analysis.rendering.latex import as_latex
from frpexp.analysis.rendering.page import Block, Listing, Picture, page, template
from frpexp.analysis.reporting.contents import sections_of
from frpexp.analysis.reporting.sections.findings import cautions, findings
from frpexp.analysis.statistics.evaluation import Evaluation
from frpexp.core.errors import InputError

_ENDINGS = {"figures": ("png", "pdf"), "tables": ("csv", "md", "tex")}


def report(sources: Sources, output: str | Path | None = None, **options: Any) -> Path:
    """Compare the methods in result folders, CSV files or DataFrames, and return the path of report.html.

    `output` is by default the source, if that is one result folder, and else `report`.
    The options are the flags of `frpexp report`.
    """
    return write_report(Evaluation(sources, checked_options(options)), output_folder(sources, output))


def figures(sources: Sources, **options: Any) -> dict[str, matplotlib.figure.Figure]:
    """The report's figures by name, to show or change in a notebook. Nothing is written."""
    with report_style():
        found = {p.name: p.drawing for p in _pieces(sources, options) if isinstance(p, Figure)}
        for drawing in found.values():
            drawing.draw_without_rendering()  # Ticks take their style when they are first drawn.
    return found


def tables(sources: Sources, **options: Any) -> dict[str, pd.DataFrame]:
    """The report's tables by name. Nothing is written."""
    with report_style():
        return {piece.name: piece.frame for piece in _pieces(sources, options) if isinstance(piece, Table)}


def warm_up() -> None:
    """Load all that a report needs, so that a caller can spend the time while it waits for something else."""
    import fontTools.subset  # type: ignore[import-untyped]  # noqa: F401
    import matplotlib.backends.backend_pdf  # noqa: F401

    template()


def output_folder(sources: Sources, output: str | Path | None) -> Path:
    """Where the report of `sources` goes."""
    if output is not None:
        return Path(output)
    first, *others = as_list(sources)
    if not others and isinstance(first, str | os.PathLike) and Path(first).is_dir():
        return Path(first)
    return Path("report")


def write_report(evaluation: Evaluation, folder: Path) -> Path:
    """Write the report of `evaluation` into `folder`."""
    try:
        for kind in _ENDINGS:
            (folder / kind).mkdir(parents=True, exist_ok=True)
        earlier = _files_named(folder)
        with report_style(), _collector_paused():
            sections = [
                (section.title, [_saved(piece, folder) for piece in section.pieces])
                for section in sections_of(evaluation)
            ]
        _write(folder / "comparison.json", json.dumps(evaluation.to_dict(), indent=1, allow_nan=False) + "\n")
        html = page(evaluation.results.name, findings(evaluation), cautions(evaluation), sections)
        _write(folder / "report.html", html)
        # A figure left from an earlier report would pass for one of this.
        for path in earlier - _files_named(folder):
            path.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{error.filename or folder}: cannot write the report: {error.strerror}") from error
    return folder / "report.html"


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Figures are many small objects, for which Python would search the whole heap again and again."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


def _pieces(sources: Sources, options: dict[str, Any]) -> list[str | Figure | Table]:
    evaluation = Evaluation(sources, checked_options(options))
    return [piece for section in sections_of(evaluation) for piece in section.pieces]


def _saved(piece: str | Figure | Table, folder: Path) -> Block:
    """Write the files of `piece`, and return it as the page needs it."""
    if isinstance(piece, Figure):
        png, pdf = rendered(piece.drawing)
        _write(folder / "figures" / f"{piece.name}.png", png)
        _write(folder / "figures" / f"{piece.name}.pdf", pdf)
        width, height = piece.drawing.get_size_inches()
        return Picture(piece.name, piece.caption, png, (width, height))
    if isinstance(piece, Table):
        cells = cells_of(piece)
        _write(folder / "tables" / f"{piece.name}.csv", as_csv(piece.frame))
        _write(folder / "tables" / f"{piece.name}.md", as_markdown(cells, piece.caption))
        _write(folder / "tables" / f"{piece.name}.tex", as_latex(cells, piece.caption))
        return Listing(piece, cells)
    return piece


def _files_named(folder: Path) -> set[Path]:
    """The files of the figures and tables in the page that `folder` holds now."""
    path = folder / "report.html"
    html = path.read_text("utf-8", "replace") if path.is_file() else ""
    named = re.findall(r'<span class="file">(figures|tables)/([a-z0-9_]+)\.', html)
    return {folder / kind / f"{name}.{ending}" for kind, name in named for ending in _ENDINGS[kind]}


def _write(path: Path, content: str | bytes) -> None:
    """Replace a file in one step, so that a reader or a second writer never meets half of it."""
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        draft.write_bytes(content.encode("utf-8", "replace") if isinstance(content, str) else content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
