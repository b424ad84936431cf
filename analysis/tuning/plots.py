"""Figures of a search. All results in them are relative to that of the chosen setting."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from frpexp.analysis.plots.canvas import add_legend, log_axis, new_figure, new_panels, row_figure, shortened
from frpexp.analysis.reading.naming import value_label

_INK, _CANDIDATE, _CHOSEN = "#2f2f2f", "#7fa6c9", "#d55e00"
_SHOWN_SHARE = 0.9
"""The axis reaches as far as this share of the candidates. The worst few would flatten all the others."""


def progress(candidates: pd.DataFrame, leaders: pd.DataFrame, runs: int, label: str) -> Figure:
    """Each candidate at its first run, and as a line the leader of the race."""
    figure, axes = new_figure(2.8)
    top = _top(candidates, leaders["shown"].iloc[0])
    dots = _dots(axes, candidates["first_run"], candidates, top)
    steps = [*leaders["run"], runs], np.minimum([*leaders["shown"], leaders["shown"].iloc[-1]], top)
    (line,) = axes.step(*steps, where="post", color=_INK, label="Best so far")
    defaults = axes.axhline(leaders["shown"].iloc[0], color=_CHOSEN, linestyle=":", label="Defaults")
    axes.set(xlabel="Runs spent", ylabel=label, xlim=(-0.01 * runs, 1.01 * runs))
    add_legend(figure, [dots, line, defaults])
    return figure


def importance(shares: Mapping[str, float]) -> Figure:
    """A bar for each parameter, in the order given."""
    figure, axes = row_figure(list(shares))
    axes.barh(range(len(shares)), [100 * share for share in shares.values()], 0.6, color=_CANDIDATE)
    axes.set(xlabel="Share of the variation between settings (%)", xlim=(0, 100))
    return figure


def responses(
    search: Mapping[str, Any], candidates: pd.DataFrame, curves: Mapping[str, pd.DataFrame], label: str
) -> Figure:
    """A panel a parameter: the candidates, the model's curve if there is one, and the chosen value."""
    columns = 2 if len(search["space"]) in (2, 4) else 3
    figure, panels = new_panels(len(search["space"]), columns, 2.1, sharey=True)
    top, handles = _top(candidates, 0.0), {}
    for axes, (name, domain) in zip(panels, search["space"].items(), strict=True):
        is_listed = domain["values"] is not None
        values = [setting.get(name, "") for setting in candidates["setting"]]
        places = _places(values, domain)
        if is_listed:
            # Spread out by the golden ratio, so that the dots of one value do not hide each other.
            places += 0.5 * (np.arange(len(places)) * 0.618 % 1 - 0.5)
        handles["dots"] = _dots(axes, places, candidates, top)
        if (curve := curves.get(name)) is not None:
            style = {"linestyle": "", "marker": "_", "ms": 18, "mew": 1.6} if is_listed else {}
            points = (
                _places(search["effects"]["curves"][name]["value"], domain),
                curve["shown"].where(curve["shown"] <= top),
            )
            (handles["curve"],) = axes.plot(*points, color=_INK, label="Model", **style)  # type: ignore[arg-type]
        if np.isfinite(chosen := _places([search["best"].get(name, "")], domain)[0]):
            handles["chosen"] = axes.axvline(chosen, color=_CHOSEN, linestyle="--", lw=1, label="Chosen")
        if is_listed:
            names = [shortened(value_label(value), 12) for value in domain["values"]]
            axes.set_xticks(range(len(names)), names, rotation=45 * (len("".join(names)) > 18))
            axes.set_xlim(-0.5, len(names) - 0.5)
            axes.grid(False, axis="x")
        elif domain["log"]:
            log_axis(axes.xaxis)
            axes.locator_params(
                "x", numticks=4, subs=(1.0,) if np.ptp(np.log10(axes.get_xlim())) > 1.3 else None
            )
        axes.set_xlabel(shortened(name, 72 // columns))
    figure.supylabel(label, size="medium")
    add_legend(figure, list(handles.values()))
    return figure


def _places(values: list[Any], domain: Mapping[str, Any]) -> np.ndarray:
    """Where values lie on a parameter's axis; NaN for one that has no place, as where it is inactive."""
    if domain["values"] is None:
        return np.array([value if type(value) in (int, float) else np.nan for value in values], dtype=float)
    places = {repr(value): at for at, value in enumerate(domain["values"])}
    return np.array([places.get(repr(value), np.nan) for value in values], dtype=float)


def _top(candidates: pd.DataFrame, least: float) -> float:
    return float(max(candidates["shown"].quantile(_SHOWN_SHARE), least))


def _dots(axes: Axes, places: Any, candidates: pd.DataFrame, top: float) -> Any:
    """The candidates, larger for more runs. Those beyond `top` are triangles at the edge."""
    places, beyond = np.asarray(places), (candidates["shown"] > top).to_numpy()
    sizes = 5 + 45 * (candidates["runs"] / candidates["runs"].max()).to_numpy()
    style: dict[str, Any] = {
        "color": _CANDIDATE,
        "linewidths": 0,
        "alpha": 0.75,
        "rasterized": len(sizes) > 2000,
    }
    axes.scatter(places[beyond], np.full(beyond.sum(), top), 14, marker="^", **style)
    return axes.scatter(
        places[~beyond], candidates["shown"][~beyond], sizes[~beyond], label="Candidate", **style
    )
