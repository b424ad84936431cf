"""Seeded instance generators, a family a file. Each is a function `(rng, *, parameters) -> Problem`."""

from frpexp.core.plugins import BuiltIn, Registry

GENERATORS = Registry(
    "generator",
    ("rng",),
    {
        "integer_knapsack": BuiltIn("frpexp.generators.integer_knapsack:integer_knapsack", 1),
        "binary_knapsack": BuiltIn("frpexp.generators.binary_knapsack:binary_knapsack", 1),
        "fuzzy_knapsack": BuiltIn("frpexp.generators.fuzzy_knapsack:fuzzy_knapsack", 1),
        "multiobjective_knapsack": BuiltIn("frpexp.generators.fuzzy_knapsack:multiobjective_knapsack", 1),
        "two_level": BuiltIn("frpexp.generators.two_level:two_level", 1),
        "production_plan": BuiltIn("frpexp.generators.production_plan:production_plan", 1),
        "uncertain_file": BuiltIn("frpexp.generators.uncertain_file:uncertain_file", 1),
    },
)
