"""What each parameter does, as the surrogate model of a finished search has it."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.stats import qmc

from frpexp.runners.plan.space import Setting, Space
from frpexp.runners.tuning.surrogate import Observation, Surrogate

_FEWEST_OBSERVATIONS, _MOST_OBSERVATIONS = 10, 400
_LEAST_EXPLAINED = 0.1
"""A model that predicts less than this share of the variance has fitted noise, and is not reported."""
_SAMPLES, _CURVE_POINTS = 256, 41


def effects_of(space: Space, observations: Sequence[Observation], best: Setting) -> dict[str, Any] | None:
    """Each parameter's `importance`, and its curve through the best setting; None if nothing shows."""
    inside = [each for each in observations if each.setting in space]
    if len(inside) < _FEWEST_OBSERVATIONS:
        return None
    inside = [inside[int(at)] for at in np.linspace(0, len(inside) - 1, min(len(inside), _MOST_OBSERVATIONS))]
    model = Surrogate(space)
    model.fit(inside, len(inside))
    if (explained := model.explained()) < _LEAST_EXPLAINED:
        return None
    # The best setting may be the defaults, which need not lie in the space.
    centre = best if best in space else min(inside, key=lambda each: each.cost).setting
    curves = {name: _curve(space, model, centre, name) for name in centre}
    return {"explained": round(explained, 3), "importance": _total_indices(space, model), "curves": curves}


def _total_indices(space: Space, model: Surrogate) -> dict[str, float]:
    """Sobol's total indices, by Jansen's estimator: half the mean squared change as one is redrawn."""
    count = len(space.domains)
    first, second = np.hsplit(qmc.Sobol(2 * count, rng=0).random(_SAMPLES), 2)

    def predicted(points: np.ndarray) -> np.ndarray:
        return model.predict(model.points_of([space.at(point) for point in points]))[0]

    base = predicted(first)
    changes = (predicted(np.where(np.arange(count) == at, second, first)) - base for at in range(count))
    shares = (float((change**2).mean() / 2 / (base.var() or 1.0)) for change in changes)
    return {name: round(min(share, 1.0), 3) for name, share in zip(space.domains, shares, strict=True)}


def _curve(space: Space, model: Surrogate, centre: Setting, name: str) -> dict[str, list[Any]]:
    """The cost along one parameter, less that at the centre. A parameter that this activates is mid-range."""
    domain = space.domains[name]
    spread = (
        dict.fromkeys(map(domain.at, np.linspace(0, 1, _CURVE_POINTS)))
        if name not in space.categorical
        else None
    )
    values = list(spread or space.categorical[name].values)
    full = {other: own.at(0.5) for other, own in space.domains.items()} | centre
    settings = [centre, *(space.active(full | {name: value}) for value in values)]
    costs = model.cost_of(model.predict(model.points_of(settings))[0])
    return {"value": values, "estimate": [float(f"{cost - costs[0]:.4g}") for cost in costs[1:]]}
