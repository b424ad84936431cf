"""The solution methods, each a function `(program, run, *, parameters)`."""

from frpexp.core.plugins import BuiltIn, Registry

METHODS = Registry(
    "method",
    ("program", "run"),
    {
        "exact": BuiltIn("frpexp.methods.exact.method:exact", 2),
        "enumerate": BuiltIn("frpexp.methods.enumeration:enumerate_points", 2),
        "relaxation": BuiltIn("frpexp.methods.relaxation:relaxation", 2),
        "bisection": BuiltIn("frpexp.methods.bisection:bisection", 2),
        "fractional": BuiltIn("frpexp.methods.fractional:fractional", 2),
        "hybrid": BuiltIn("frpexp.methods.hybrid:hybrid", 2),
        "ga": BuiltIn("frpexp.methods.ga.method:ga", 2, randomised=True, counts_evaluations=True),
        "memetic": BuiltIn(
            "frpexp.methods.memetic.method:memetic", 2, randomised=True, counts_evaluations=True
        ),
        "pla": BuiltIn("frpexp.methods.pla.method:pla", 2),
        "minlp": BuiltIn("frpexp.methods.minlp:minlp", 2),
        "command": BuiltIn("frpexp.methods.command:command", 1, randomised=True),
    },
)
