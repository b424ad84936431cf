"""One colour for each method, throughout a report."""

from collections.abc import Mapping, Sequence
from typing import Any
from weakref import WeakKeyDictionary

from frpexp.analysis.reading.results import Results

# Okabe and Ito's colours for readers with colour blindness; Tol's wine replaces their faint yellow.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#882255")
GREY = "#a6a6a6"

_MARKERS = ("o", "s", "^", "D", "v", "P", "X", "*")
_DASHES = ("-", (0, (4, 1.5)), (0, (5, 1.3, 1, 1.3)), (0, (1.2, 1.2)))

_CHOSEN: "WeakKeyDictionary[Results, Palette]" = WeakKeyDictionary()


class Palette:
    """Colours, with dashes and markers for print in grey. No reader tells more than eight lines apart,
    so only the `featured` methods get one, and the others are grey."""

    def __init__(self, featured: Sequence[str]) -> None:
        self.featured = list(featured)

    def colour(self, method: str) -> str:
        """The method's colour."""
        return COLOURS[self.featured.index(method)] if method in self.featured else GREY

    def line(self, method: str, **changes: Any) -> dict[str, Any]:
        """The keywords of `Axes.plot` for the method's line, with any `changes`."""
        if method not in self.featured:
            return {"label": method, "color": GREY, "linewidth": 0.5, "marker": "", "zorder": 1.8} | changes
        index = self.featured.index(method)
        return {
            "label": method,
            "color": COLOURS[index],
            "linestyle": _DASHES[index % len(_DASHES)],
            "marker": _MARKERS[index],
        } | changes


def palette_of(results: Results, best_first: Sequence[str] = ()) -> Palette:
    """The palette of these results. The first call chooses it, and later ones get the same."""
    if results not in _CHOSEN:
        runs = results.results.drop_duplicates("method")
        entries = dict(zip(runs["method"], runs.get("method_entry", runs["method"]), strict=True))
        featured = _featured(best_first or list(entries), entries)
        _CHOSEN[results] = Palette([method for method in entries if method in featured])
    return _CHOSEN[results]


def share_palette(results: Results, part: Results) -> None:
    """Give `part`, which holds some of the runs of `results`, the same colours."""
    _CHOSEN[part] = palette_of(results)


def _featured(best_first: Sequence[str], entries: Mapping[str, str]) -> list[str]:
    """The best variant of each entry, then the best of the rest."""
    leaders = {entries[method]: method for method in reversed(best_first)}
    return sorted(best_first, key=lambda method: leaders[entries[method]] != method)[: len(COLOURS)]
