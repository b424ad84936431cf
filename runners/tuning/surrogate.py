"""A Gaussian-process model of a setting's cost, which lets neighbouring candidates share their runs.

Most candidates have one or two noisy runs, and the model averages over them. The kernel is Matérn 5/2 with a
length scale for each parameter, and a candidate's noise falls with its number of runs. The scales and the two
variances maximise the marginal likelihood times a prior (Rasmussen and Williams, "Gaussian Processes for
Machine Learning", 2006, chapters 2, 4 and 5).
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.linalg import cho_solve, solve_triangular
from scipy.optimize import minimize

from frpexp.runners.plan.space import Setting, Space
from frpexp.runners.tuning.race import Floats

_INACTIVE = 0.5
"""Where a parameter lies while its condition does not hold."""
_CATEGORY_DISTANCE = 0.5
"""Two values of a categorical parameter are as far apart as half the range of a numeric one."""
_PRIOR_SPREAD = 1.5
"""The standard deviation of the normal prior on the logarithm of each hyperparameter."""
_JITTER = 1e-4
"""The least noise. It keeps the kernel matrix well conditioned when a method is deterministic."""
_REFIT_GROWTH = 1.3
"""The hyperparameters are fitted again when the candidates have grown by this factor."""
_FITTING_STEPS = 15


class Observation(NamedTuple):
    """A setting with its estimated cost, and the number of runs behind that."""

    setting: Setting
    cost: float
    runs: int


class Surrogate:
    """Predictions are on a scale of its own, on which `cost_of` puts them back. `fit` must come first.

    That scale is the costs' own among the better candidates and logarithmic beyond, so that failures and
    hopeless settings do not drown the small differences that decide the race.
    """

    def __init__(self, space: Space) -> None:
        self._space = space
        self.is_categorical = np.array([name in space.categorical for name in space.domains])
        # The hyperparameters are logarithms: of each inverse squared length scale, the signal and the noise.
        # At first the kernel reaches across about half the cube, and a fifth of the variance is noise.
        count = len(space.domains)
        self._prior: Floats = np.log([*[4 / count] * count, 1.0, 0.2])
        self._hyperparameters, self._fitted_at = self._prior, 0

    def fit(self, observations: Sequence[Observation], total: int) -> None:
        """Condition on the observations, which are chosen from `total` candidates."""
        self._points = self.points_of([each.setting for each in observations])
        self._runs = np.array([each.runs for each in observations])
        costs = np.array([each.cost for each in observations])
        good, median = np.quantile(costs, [0.1, 0.5])
        self._origin, self._unit = good, (median - good) or np.ptp(costs) or 1.0
        warped = np.arcsinh((costs - self._origin) / self._unit)
        self._mean, self._spread = warped.mean(), warped.std() or 1.0
        self._values = (warped - self._mean) / self._spread
        distances = self._squared_distances(self._points)
        if total > _REFIT_GROWTH * self._fitted_at:
            self._fitted_at = total
            self._hyperparameters = minimize(
                self._negative_log_posterior,
                self._hyperparameters,
                (distances,),
                jac=True,
                method="L-BFGS-B",
                bounds=[(-8, 6)] * len(self._prior),
                options={"maxiter": _FITTING_STEPS},
            ).x
        kernel = _matern(distances, self._hyperparameters)[0]
        self._factor = np.linalg.cholesky(kernel + np.diag(self._noise(self._hyperparameters) + _JITTER))
        self._weights = cho_solve((self._factor, True), self._values)

    def points_of(self, settings: Sequence[Setting]) -> Floats:
        """The settings in the unit cube."""
        domains = self._space.domains.items()
        return np.array(
            [
                [domain.share_of(each[name]) if name in each else _INACTIVE for name, domain in domains]
                for each in settings
            ]
        )

    def predict(self, points: Floats) -> tuple[Floats, Floats]:
        """The mean and the standard deviation of the model at each point."""
        kernel = _matern(self._squared_distances(points), self._hyperparameters)[0]
        known = (solve_triangular(self._factor, kernel.T, lower=True, check_finite=False) ** 2).sum(axis=0)
        return kernel @ self._weights, np.sqrt(np.maximum(np.exp(self._hyperparameters[-2]) - known, 0))

    def cost_of(self, predictions: Floats) -> Floats:
        return np.asarray(self._origin + self._unit * np.sinh(predictions * self._spread + self._mean))

    def explained(self) -> float:
        """The share of the variance that is predicted for each observation from all the others."""
        residuals = self._weights / np.diag(cho_solve((self._factor, True), np.eye(len(self._values))))
        return float(1 - (residuals**2).mean()) if self._values.any() else 0.0

    def _squared_distances(self, points: Floats) -> Floats:
        """From each point to each observation, along each parameter."""
        squares = (points[:, None] - self._points) ** 2
        squares[..., self.is_categorical] = (squares[..., self.is_categorical] > 0) * _CATEGORY_DISTANCE**2
        return squares

    def _noise(self, hyperparameters: Floats) -> Floats:
        return np.asarray(np.exp(hyperparameters[-1]) / self._runs)

    def _negative_log_posterior(self, hyperparameters: Floats, distances: Floats) -> tuple[float, Floats]:
        """Its value, up to a constant, and its gradient: equations 5.8 and 5.9 of the book, and the prior."""
        (kernel, slopes), noise = _matern(distances, hyperparameters), self._noise(hyperparameters)
        factor = np.linalg.cholesky(kernel + np.diag(noise + _JITTER))
        inverse = cho_solve((factor, True), np.eye(len(noise)))
        weights = inverse @ self._values
        inner = inverse - np.outer(weights, weights)
        of_scales = np.tensordot(inner * slopes, distances, 2) * np.exp(hyperparameters[:-2])
        gradient = np.array([*of_scales, (inner * kernel).sum(), np.diag(inner) @ noise]) / 2
        offsets = (hyperparameters - self._prior) / _PRIOR_SPREAD
        value = self._values @ weights / 2 + np.log(np.diag(factor)).sum() + offsets @ offsets / 2
        return float(value), gradient + offsets / _PRIOR_SPREAD


def _matern(squared_distances: Floats, hyperparameters: Floats) -> tuple[Floats, Floats]:
    """The kernel, and its derivative by the scaled squared distance."""
    radius = np.sqrt(5 * (squared_distances @ np.exp(hyperparameters[:-2])))
    decay = np.exp(hyperparameters[-2] - radius)
    return (1 + radius + radius**2 / 3) * decay, -5 / 6 * (1 + radius) * decay
