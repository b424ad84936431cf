"""The solution methods, each a function `(program, run, *, parameters)`."""

from frpexp.core.plugins import BuiltIn, Registry

METHODS = Registry(
    "method",
    ("program", "run"),
    {
        "exact": BuiltIn("frpexp.methods.exact:exact", 1),
        "enumerate": BuiltIn("frpexp.methods.enumeration:enumerate_points", 1),
        "relaxation": BuiltIn("frpexp.methods.relaxation:relaxation", 1),
        "bisection": BuiltIn("frpexp.methods.bisection:bisection", 1),
        "fractional": BuiltIn("frpexp.methods.fractional:fractional", 1),
        "hybrid": BuiltIn("frpexp.methods.hybrid:hybrid", 1),
        "ga": BuiltIn("frpexp.methods.ga.method:ga", 1, randomised=True, counts_evaluations=True),
        "memetic": BuiltIn(
            "frpexp.methods.memetic.method:memetic", 1, randomised=True, counts_evaluations=True
        ),
        "pla": BuiltIn("frpexp.methods.pla.method:pla", 1),
        "minlp": BuiltIn("frpexp.methods.minlp:minlp", 1),
        "command": BuiltIn("frpexp.methods.command:command", 1, randomised=True),
    },
)
