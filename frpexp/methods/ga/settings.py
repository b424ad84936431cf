"""The parameters as the kernel takes them."""

from typing import NamedTuple


class Settings(NamedTuple):
    """See `ga`. `trust` is 0 where there is no relaxation to trust."""

    population: int
    min_generations: int
    generations: int
    reference_period: int
    crossover: float
    generation_gap: float
    mutation: float
    inversion: float
    reproduction: float
    scaling: float
    reference_distance: float
    penalty: float
    convergence: float
    trust: float
    spread: float
