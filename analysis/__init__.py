"""From a table of results to statistics, plots and the report."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from frpexp.analysis.by_method import summary
    from frpexp.analysis.comparison import Comparison
    from frpexp.analysis.evaluation import compare
    from frpexp.analysis.folders import load
    from frpexp.analysis.reporting import figures, report, tables
    from frpexp.analysis.reporting import warm_up as warm_up
    from frpexp.analysis.results import Results

__all__ = ["Comparison", "Results", "compare", "figures", "load", "report", "summary", "tables"]

# Loaded on first use: reading a table should not wait for Matplotlib.
_MODULES = {
    "Comparison": "comparison",
    "Results": "results",
    "compare": "evaluation",
    "figures": "reporting",
    "load": "folders",
    "report": "reporting",
    "summary": "by_method",
    "tables": "reporting",
    "warm_up": "reporting",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
