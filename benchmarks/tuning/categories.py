"""Whether 800 runs end in the right category, on made-up methods with three numbers and one category."""

from collections.abc import Callable, Iterator

import numpy as np

from benchmarks.common import Line
from frpexp.runners.plan.space import read_space
from frpexp.runners.tuning.race import Score
from frpexp.runners.tuning.search import Search

_SPACE = {"x": "interval(0, 1)", "y": "interval(0, 1)", "z": "interval(0, 1)", "kind": "choice(0, 1, 2, 3)"}
_BUDGET, _NOISE = 800, 0.05

Shape = Callable[[int, float], float]
"""The mean cost from a category's rank, 0 being the best, and the squared distance to its best numbers."""

SHAPES: dict[str, Shape] = {
    "each category has its best numbers elsewhere": lambda rank, square: 0.05 * rank + square,
    "the best category is the worst at random numbers": lambda rank, square: (
        0.1 + 0.02 * rank + 0.5 * square if rank else 2 * square
    ),
}


def measure(quick: bool) -> Iterator[Line]:
    count = 3 if quick else 20
    for name, shape in SHAPES.items():
        right = sum(ends_right(shape, seed) for seed in range(count))
        yield Line(name, f"right for {right} of {count} seeds", "at least 19 of 20", "")


def ends_right(shape: Shape, seed: int) -> bool:
    rng = np.random.default_rng([seed, 2])
    ranks, centres = rng.permutation(4), rng.uniform(0.1, 0.9, (4, 3))
    defaults = {"x": 0.5, "y": 0.5, "z": 0.5, "kind": int(np.argmax(ranks))}
    search = Search(read_space(_SPACE, None, "categories"), defaults, seed)
    while search.told < _BUDGET:
        setting, block = search.pending[0].candidate.setting, search.pending[0].block
        square = float((([setting[name] for name in "xyz"] - centres[setting["kind"]]) ** 2).sum())
        search.tell(Score(shape(ranks[setting["kind"]], square) + block % 7 + rng.normal(0, _NOISE)))
    return bool(ranks[search.best.setting["kind"]] == 0)
