"""What caution costs the workshop: draws the figure of docs/uncertainty.md into the file that you name."""

import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import frpexp

WORKSHOP = frpexp.read_problem(Path(__file__).with_name("workshop.yaml"))
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#555555")


def expected_profit(changes):
    """What the best plan under these changes earns on average, so that all treatments have one scale."""
    return frpexp.prepare(WORKSHOP).objective(frpexp.solve(WORKSHOP, changes=changes).x)


def draw_confidences(axes):
    confidences = np.linspace(0.5, 0.97, 25)
    for measure, colour in zip(("quantile", "cvar", "chebyshev"), COLOURS, strict=False):
        fixed = {"model": "mean_chance", "objectives.0.confidence": 0.5}
        fixed["constraints.timber.risk_measure"] = measure
        profits = [expected_profit(fixed | {"constraints.timber.confidence": each}) for each in confidences]
        axes.plot(confidences, profits, color=colour, label=measure)
    axes.set(title="A random row: timber", xlabel="confidence", ylabel="expected profit")


def draw_levels(axes):
    levels = np.linspace(0.002, 1, 51)
    treatments = {name: {"measure": name} for name in ("possibility", "credibility", "necessity")}
    treatments["tolerance of 20 hours"] = {"tolerance": 20}
    for (label, keys), colour in zip(treatments.items(), COLOURS, strict=True):
        fixed = {f"constraints.labour.{key}": value for key, value in keys.items()}
        profits = [expected_profit(fixed | {"constraints.labour.level": each}) for each in levels]
        axes.plot(levels, profits, color=colour, label=label, linestyle="--" if "tolerance" in keys else "-")
    axes.set(title="A fuzzy or flexible row: labour", xlabel="level")


def draw_variances(axes):
    targets = np.linspace(1500, expected_profit({}), 40)
    results = [
        frpexp.solve(WORKSHOP, changes={"model": "variance", "objectives.0.target": f}) for f in targets
    ]
    axes.plot(np.sqrt([result.objective for result in results]), targets, color=COLOURS[0], label="variance")
    axes.set(title="A random objective: profit", xlabel="standard deviation of the profit")
    # Caution grows to the right in all three panels.
    axes.invert_xaxis()


def main(path):
    figure, panels = plt.subplots(1, 3, figsize=(11, 3.6), sharey=True, layout="constrained")
    for axes, draw in zip(panels, (draw_confidences, draw_levels, draw_variances), strict=True):
        axes.axhline(expected_profit({}), color="#999999", linewidth=0.8, linestyle=":", label="mean_value")
        draw(axes)
        axes.spines[["top", "right"]].set_visible(False)
        axes.legend(frameon=False, loc="lower left")
    figure.savefig(path, dpi=110)


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "caution.png")
