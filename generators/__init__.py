"""Seeded instance generators, a family a file. Each is a function `(rng, *, parameters) -> Problem`."""

from frpexp.plugins import BuiltIn, Registry

GENERATORS = Registry(
    "generator",
    ("rng",),
    {
        "integer_knapsack": BuiltIn("frpexp.generators.integer_knapsack:integer_knapsack", 1),
        "binary_knapsack": BuiltIn("frpexp.generators.binary_knapsack:binary_knapsack", 1),
    },
)
