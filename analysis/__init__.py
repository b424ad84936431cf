"""From a table of results to statistics, plots and the report.

Each folder uses only those after it: `reporting` (what the report says), `studies` (the shipped studies'
sections), `plots` and `rendering` (figures, and tables as HTML, LaTeX and text), `statistics`, and `reading`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from frpexp.analysis.reading.folders import load
    from frpexp.analysis.reading.results import Results
    from frpexp.analysis.reporting.summary import summary
    from frpexp.analysis.reporting.writer import figures, report, tables
    from frpexp.analysis.reporting.writer import warm_up as warm_up
    from frpexp.analysis.statistics.comparison import Comparison
    from frpexp.analysis.statistics.evaluation import compare

__all__ = ["Comparison", "Results", "compare", "figures", "load", "report", "summary", "tables"]

# Loaded on first use: reading a table should not wait for Matplotlib.
_MODULES = {
    "Comparison": "statistics.comparison",
    "Results": "reading.results",
    "compare": "statistics.evaluation",
    "figures": "reporting.writer",
    "load": "reading.folders",
    "report": "reporting.writer",
    "summary": "reporting.summary",
    "tables": "reporting.writer",
    "warm_up": "reporting.writer",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
