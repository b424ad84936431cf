"""Your methods. Each is one function; its keyword parameters can be set and swept in study.yaml."""

import numpy as np

import frpexp


def climb(program: frpexp.Program, run: frpexp.Run, *, neighbours: int = 50, changes: float = 4) -> None:
    """Move to the best of a few random neighbours, again and again."""
    lower, upper = program.box()
    if not program.integer.all() or np.isinf(upper - lower).any():
        raise frpexp.Unsupported("it needs bounded integer variables")
    x, shape = lower, (neighbours, program.n)
    while not run.done:
        steps = run.rng.choice([-1, 1], shape) * (run.rng.random(shape) < changes / program.n)
        near = np.clip(x + steps, lower, upper)
        # Less violation comes first, and then the better score.
        x = near[np.lexsort((-program.score(near), program.violation(near)))[0]]
        if program.feasible(x):
            run.offer(x)
