"""A method that was written against version 0.1."""


def sample(program, run, *, tries: int = 1):
    run.offer(program.lower)
    for _ in range(tries):
        run.offer(run.rng.integers(0, 2, program.n))
    run.note(evaluations=tries)
