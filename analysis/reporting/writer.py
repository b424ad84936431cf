"""Writing a report: the page, comparison.json, and every figure and table as files."""

import json
import os
import re
from dataclasses import asdict
from pathlib import Path
from typing import Any

import matplotlib.figure
import pandas as pd

from frpexp.analysis.plots.canvas import rendered, report_style
from frpexp.analysis.reading.sources import Sources, only_folder
from frpexp.analysis.rendering.cells import cells_of
from frpexp.analysis.rendering.elements import Figure, Table
from frpexp.analysis.rendering.exports import as_csv, as_markdown
from frpexp.analysis.rendering.latex import as_latex
from frpexp.analysis.rendering.latex_text import paragraph
from frpexp.analysis.rendering.page import Block, Listing, Picture, page, template
from frpexp.analysis.reporting.contents import sections_of
from frpexp.analysis.reporting.sections.cautions import cautions, reading_notes
from frpexp.analysis.reporting.sections.findings import findings
from frpexp.analysis.reporting.sections.setup import setup_paragraph
from frpexp.analysis.statistics.evaluation import Evaluation, evaluate
from frpexp.analysis.tuning.verdict import tuning_verdict
from frpexp.core.collector import collector_paused
from frpexp.core.errors import InputError

_ENDINGS = {"figures": ("png", "pdf"), "tables": ("csv", "md", "tex")}


def report(sources: Sources, output: str | Path | None = None, **options: Any) -> Path:
    """Compare the methods, and write the page, comparison.json, setup.tex, and every figure and table.

    Args:
        sources: A result folder, a CSV or .xlsx file, a DataFrame (long or wide), or a list of these.
        output: The folder to write to. By default the source, if that is one result folder, else `report`.
        **options: The flags of `frpexp report`, such as `metric`, `aggregate` or `label={"old": "new"}`.

    Returns:
        The path of report.html.

    Raises:
        InputError: If a source cannot be read, an option is wrong, or the folder cannot be written.

    Example:
        >>> import tempfile
        >>> costs = pd.DataFrame({"tabu": [754, 1182, 611], "greedy": [898, 1357, 757]})
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     report(costs, folder).name
        'report.html'
    """
    return write_report(evaluate(sources, options), output_folder(sources, output))


def figures(sources: Sources, **options: Any) -> dict[str, matplotlib.figure.Figure]:
    """The report's figures by name, to show or change in a notebook. Nothing is written.

    Args:
        sources: A result folder, a CSV or .xlsx file, a DataFrame (long or wide), or a list of these.
        **options: The flags of `frpexp report`.

    Returns:
        Each Matplotlib figure, under the name of its file in figures/.

    Raises:
        InputError: If a source cannot be read, or an option is unknown or out of range.

    Example:
        >>> costs = pd.DataFrame({"tabu": [754, 1182, 611], "greedy": [898, 1357, 757]})
        >>> figures(costs)["distribution"].axes[0].get_xlabel()
        'value'
    """
    with report_style():
        found = {p.name: p.drawing for p in _elements(sources, options) if isinstance(p, Figure)}
        for drawing in found.values():
            drawing.draw_without_rendering()  # Ticks take their style when they are first drawn.
    return found


def tables(sources: Sources, **options: Any) -> dict[str, pd.DataFrame]:
    """The report's tables by name. Nothing is written.

    Args:
        sources: A result folder, a CSV or .xlsx file, a DataFrame (long or wide), or a list of these.
        **options: The flags of `frpexp report`.

    Returns:
        Each table as a DataFrame with all its digits, under the name of its file in tables/.

    Raises:
        InputError: If a source cannot be read, or an option is unknown or out of range.

    Example:
        >>> costs = pd.DataFrame({"tabu": [754, 1182, 611], "greedy": [898, 1357, 757]})
        >>> tables(costs)["per_instance"]["tabu best"].tolist()
        [754.0, 1182.0, 611.0, 849.0]
    """
    with report_style():
        return {
            element.name: element.frame
            for element in _elements(sources, options)
            if isinstance(element, Table)
        }


def warm_up() -> None:
    """Load what every report needs, so that a caller can spend the time while it waits for something else."""
    import fontTools.subset  # type: ignore[import-untyped]  # noqa: F401
    import matplotlib.backends.backend_pdf  # noqa: F401

    template()


def output_folder(sources: Sources, output: str | Path | None) -> Path:
    """Where the report of `sources` goes."""
    return Path(output) if output is not None else only_folder(sources) or Path("report")


def write_report(evaluation: Evaluation, folder: Path) -> Path:
    """Write the report of `evaluation` into `folder`."""
    try:
        for kind in _ENDINGS:
            (folder / kind).mkdir(parents=True, exist_ok=True)
        earlier = _files_named(folder)
        with report_style(), collector_paused():
            sections = [
                (section.title, [_saved(element, folder) for element in section.elements])
                for section in sections_of(evaluation)
            ]
        verdict = tuning_verdict(evaluation)
        document = evaluation.to_dict() | ({"tuning": asdict(verdict)} if verdict else {})
        _write(folder / "comparison.json", _as_json(document))
        # \sloppy, because names and version numbers leave TeX few places to break a line.
        _write(folder / "setup.tex", f"{{\\sloppy\n{paragraph(setup_paragraph(evaluation))}\\par}}\n")
        html = page(
            evaluation.results.name,
            findings(evaluation),
            cautions(evaluation),
            reading_notes(evaluation),
            sections,
        )
        _write(folder / "report.html", html)
        # A figure left from an earlier report would pass for one of this.
        for path in earlier - _files_named(folder):
            path.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{error.filename or folder}: cannot write the report: {error.strerror}") from error
    return folder / "report.html"


def _as_json(document: dict[str, Any]) -> str:
    """Indented, but with a line for each test on an instance: indenting so many would take seconds."""
    tests = ",\n  ".join(json.dumps(test, allow_nan=False) for test in document["per_instance"])
    text = json.dumps(document | {"per_instance": []}, indent=1, allow_nan=False) + "\n"
    return text.replace('\n "per_instance": []', f'\n "per_instance": [\n  {tests}\n ]', 1) if tests else text


def _elements(sources: Sources, options: dict[str, Any]) -> list[str | Figure | Table]:
    evaluation = evaluate(sources, options)
    return [element for section in sections_of(evaluation) for element in section.elements]


def _saved(element: str | Figure | Table, folder: Path) -> Block:
    """Write the files of `element`, and return it as the page needs it."""
    if isinstance(element, Figure):
        png, pdf = rendered(element.drawing)
        _write(folder / "figures" / f"{element.name}.png", png)
        _write(folder / "figures" / f"{element.name}.pdf", pdf)
        width, height = element.drawing.get_size_inches()
        return Picture(element.name, element.caption, png, (width, height))
    if isinstance(element, Table):
        cells = cells_of(element)
        _write(folder / "tables" / f"{element.name}.csv", as_csv(element.frame))
        _write(folder / "tables" / f"{element.name}.md", as_markdown(cells, element.caption))
        _write(folder / "tables" / f"{element.name}.tex", as_latex(element, cells))
        return Listing(element, cells)
    return element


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
