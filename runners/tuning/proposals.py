"""Where the next candidates come from.

The first are a Sobol sequence. After that, Optuna's tree-structured Parzen estimator (TPE; Bergstra et al.,
"Algorithms for hyper-parameter optimization", 2011) proposes them. It is told every candidate with the
surrogate's estimate of its cost, a dropped one too, so it has no pruned trials to rank last.

Two things are added, each for a weakness of TPE under noise:

- It only samples near the good candidates. So every other proposal is moved downhill on the surrogate.
- It can stay with a wrong category for good. So some proposals are made for another value of a categorical
  parameter, from that value's own candidates, since its best numbers may lie elsewhere.
"""

import math
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
import optuna
from optuna.distributions import BaseDistribution, CategoricalDistribution, FloatDistribution
from scipy.stats import qmc

from frpexp.runners.plan.space import Setting, Space
from frpexp.runners.tuning.surrogate import Observation, Surrogate

_FIRST_POINTS = 16
"""Points of the Sobol sequence before any model is asked. The models also need `_FEWEST_RESULTS`."""
_FEWEST_RESULTS = 6
_OTHER_CATEGORY = ((20, 100), (0.2, 0.5))
"""Numbers of candidates, and the share of the proposals that then try another value of a categorical
parameter. It rises in between, since refining the leading category gains less and less."""
_GOOD_SHARE, _MOST_GOOD = 0.15, 15
"""TPE samples near this share of the candidates, and near so many at most."""
_MOST_MODELLED, _MOST_TRIALS = 200, 60
"""The candidates that the surrogate and TPE are given: the best, and a sample of the others. So the time
for a proposal does not grow with the budget."""
_STEPS, _NEIGHBOURS = (0.3, 0.12, 0.05), 30
"""A descent tries so many normal steps of each of these sizes, which are shares of a range."""
_OPTIMISM = 1.5
"""A descent follows the mean less up to this many standard deviations, so some go to unexplored parts."""
_REFINED = 0.5
"""The share of TPE's proposals that are descended."""


class Proposer:
    """All its randomness is drawn from `rng`, so the same observations give the same proposals."""

    def __init__(self, space: Space, rng: np.random.Generator) -> None:
        self._space, self._rng, self._categorical = space, rng, space.categorical
        self._sobol = qmc.Sobol(len(space.domains), rng=self._seed())
        self._surrogate = Surrogate(space)
        # Optuna sees a category by its index, and any other value by its share of the range.
        self._distributions: dict[str, BaseDistribution] = {
            name: CategoricalDistribution(range(len(self._categorical[name].values)))
            if name in self._categorical
            else FloatDistribution(0, 1)
            for name in space.domains
        }

    def propose(self, observations: Sequence[Observation], count: int) -> list[Setting]:
        """`count` settings, of which some may have been proposed before."""
        known = sorted(
            (each for each in observations if each.setting in self._space), key=lambda each: each.cost
        )
        with _quiet():
            if self._sobol.num_generated < _FIRST_POINTS or len(known) < _FEWEST_RESULTS:
                return [self._space.at(point) for point in self._sobol.random(count)]
            ranked = self._smoothed(known)
            study = self._study(ranked)
            return [self._next(study, ranked) for _ in range(count)]

    def random_setting(self) -> Setting:
        return self._space.at(self._rng.random(len(self._space.domains)))

    def _next(self, study: optuna.Study, ranked: list[Observation]) -> Setting:
        if self._categorical and self._rng.random() < np.interp(len(ranked), *_OTHER_CATEGORY):
            return self._in_other_category(ranked)
        trial = study.ask(self._distributions)
        values = {
            name: self._categorical[name].values[value]
            if name in self._categorical
            else self._space.domains[name].at(value)
            for name, value in trial.params.items()
        }
        if self._rng.random() < _REFINED:
            return self._descended(values, _OPTIMISM * self._rng.random())
        return self._space.active(values)

    def _in_other_category(self, ranked: list[Observation]) -> Setting:
        """The best setting known with another value, or the very best with that value put in, descended."""
        name = list(self._categorical)[self._rng.integers(len(self._categorical))]
        domain, best = self._categorical[name], ranked[0].setting
        others = [
            at for at in range(len(domain.values)) if name not in best or at != domain.index(best[name])
        ]
        index = int(self._rng.choice(others or [0]))
        own = (
            each.setting
            for each in ranked
            if name in each.setting and domain.index(each.setting[name]) == index
        )
        start = next(own, best) if self._rng.random() < 0.5 else best
        fresh = {other: each.at(self._rng.random()) for other, each in self._space.domains.items()}
        return self._descended(fresh | start | {name: domain.values[index]}, _OPTIMISM)

    def _descended(self, values: dict[str, Any], optimism: float) -> Setting:
        """A setting near `values`, in the same categories, that the surrogate thinks more promising."""
        setting, names = self._space.active(values), list(self._space.domains)
        (point,) = self._surrogate.points_of([setting])
        is_free = np.array([name in setting for name in names]) & ~self._surrogate.is_categorical
        for size in _STEPS:
            steps = self._rng.normal(0, size, (_NEIGHBOURS, len(point))) * is_free
            # Leaving some parameters where they are makes a step likelier to succeed in many dimensions.
            steps *= self._rng.random(steps.shape) < max(0.3, 3 / (len(point) + 1))
            points = np.vstack([point, np.clip(point + steps, 0, 1)])
            means, deviations = self._surrogate.predict(points)
            point = points[np.argmin(means - optimism * deviations)]
        moved = {
            name: self._space.domains[name].at(point[at]) for at, name in enumerate(names) if is_free[at]
        }
        return self._space.active(values | moved)

    def _smoothed(self, known: list[Observation]) -> list[Observation]:
        """The observations that are modelled, with the surrogate's costs, from the best down."""
        chosen = self._thinned(known, _MOST_MODELLED // 2, _MOST_MODELLED)
        self._surrogate.fit(chosen, len(known))
        costs = self._surrogate.predict(self._surrogate.points_of([each.setting for each in chosen]))[0]
        return [chosen[at]._replace(cost=float(costs[at])) for at in np.argsort(costs, kind="stable")]

    def _study(self, ranked: list[Observation]) -> optuna.Study:
        """A new study each time, since Optuna cannot change a result and the estimates do change."""
        good = min(max(2, math.ceil(_GOOD_SHARE * len(ranked))), _MOST_GOOD)
        sampler = optuna.samplers.TPESampler(
            seed=self._seed(),
            multivariate=True,
            group=True,
            n_startup_trials=0,
            constant_liar=False,
            gamma=lambda count: min(good, count),
            weights=np.ones,
        )
        study = optuna.create_study(sampler=sampler)
        for setting, cost, _ in self._thinned(ranked, good, _MOST_TRIALS):
            values = {
                name: self._categorical[name].index(value)
                if name in self._categorical
                else self._space.domains[name].share_of(value)
                for name, value in setting.items()
            }
            distributions = {name: self._distributions[name] for name in values}
            study.add_trial(optuna.trial.create_trial(params=values, distributions=distributions, value=cost))
        return study

    def _thinned(self, ranked: list[Observation], best: int, most: int) -> list[Observation]:
        if len(ranked) <= most:
            return ranked
        others = best + self._rng.choice(len(ranked) - best, most - best, replace=False)
        return ranked[:best] + [ranked[at] for at in others]

    def _seed(self) -> int:
        return int(self._rng.integers(2**32))


@contextmanager
def _quiet() -> Iterator[None]:
    """Without Optuna's line for each study, and the warnings of options that are used here on purpose."""
    verbosity = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    finally:
        optuna.logging.set_verbosity(verbosity)
