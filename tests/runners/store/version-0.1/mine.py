"""Part of a result folder that version 0.1 wrote. Nothing in this folder may be edited."""

import frpexp


def sack(rng, *, n: int):
    return frpexp.Problem(
        variables={"count": n, "type": "binary"},
        objectives=[{"sense": "max", "coefficients": rng.integers(1, 100, n)}],
        constraints=[{"coefficients": [1] * n, "rhs": 2}],
    )


def sample(program, run, *, tries: int = 1):
    run.offer(program.lower)
    for _ in range(tries):
        run.offer(run.rng.integers(0, 2, program.n))
    run.note(evaluations=tries)
