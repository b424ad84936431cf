"""How often the report claims a gain when the tuned parameter has no effect."""

from collections.abc import Iterator

import numpy as np

from benchmarks.common import Line
from frpexp.analysis.tuning.verdict import verdict_of
from frpexp.runners.plan.space import read_space
from frpexp.runners.tuning.race import Score
from frpexp.runners.tuning.search import Search

_BUDGET, _TEST_INSTANCES = 30, 12


def measure(quick: bool) -> Iterator[Line]:
    count = 100 if quick else 2000
    tested, trained = np.sum([gains_claimed(seed) for seed in range(count)], axis=0)
    ours = f"{tested} of {count:,}; the chosen setting leads on the training instances in {trained:,}"
    yield Line("gains claimed without an effect", ours, f"at most {120 * count // 2000}", "")


def gains_claimed(seed: int) -> tuple[bool, bool]:
    """Whether the report's verdict on a simulated tuning is a gain, and whether the training showed one."""
    rng = np.random.default_rng([seed, 1])
    search = Search(read_space({"x": "interval(0, 1)"}, None, "claims"), {"x": 0.5}, seed)
    while search.told < _BUDGET:
        search.tell(Score(search.pending[0].block + rng.normal()))
    if search.best.number == 0:
        return False, False
    # Each instance has a scale of its own, and the noise is skewed.
    tuned, defaults = rng.lognormal(size=_TEST_INSTANCES) * rng.exponential(size=(2, _TEST_INSTANCES))
    return verdict_of(defaults - tuned, 0.05).outcome == "gain", True
