"""OR-Tools' CP-SAT as a `command`: python cpsat.py INSTANCE SOLUTION SECONDS SEED.

It needs only `ortools`, which may live in an environment of its own.
"""

import json
import os
import sys
import time
from fractions import Fraction
from math import lcm

from ortools.sat.python import cp_model

FINEST = 10**6


def report(**answer):
    """Append one line of JSON, which frpexp reads at once."""
    with open(sys.argv[2], "a") as solution:
        print(json.dumps(answer), file=solution)


def refuse(reason):
    report(status="unsupported", message=f"CP-SAT needs {reason}")
    sys.exit()


def whole(numbers):
    """`numbers` times the smallest factor that makes them whole, and that factor."""
    exact = [Fraction(str(number)) for number in numbers]
    factor = lcm(*(number.denominator for number in exact))
    if factor > FINEST:
        refuse("coefficients with six decimals at most")
    return [int(number * factor) for number in exact], factor


class Reporter(cp_model.CpSolverSolutionCallback):
    def __init__(self, x):
        super().__init__()
        self.x = x

    def on_solution_callback(self):
        report(x=[self.value(variable) for variable in self.x])


def main():
    with open(sys.argv[1], encoding="utf-8") as file:
        instance = json.load(file)
    if (
        not instance["linear"]
        or not all(instance["integer"])
        or None in instance["lower"] + instance["upper"]
    ):
        refuse("a linear problem in bounded integers")
    model = cp_model.CpModel()
    bounds = zip(instance["lower"], instance["upper"], instance["names"], strict=True)
    x = [model.new_int_var(int(lower), int(upper), name) for lower, upper, name in bounds]
    for row in instance["rows"]:
        (*values, rhs), _ = whole([*row["values"], row["rhs"]])
        total = cp_model.LinearExpr.weighted_sum([x[column] for column in row["columns"]], values)
        model.add({"<=": total <= rhs, ">=": total >= rhs, "==": total == rhs}[row["sense"]])
    costs, factor = whole(instance["coefficients"])
    optimise = model.maximize if instance["sense"] == "max" else model.minimize
    optimise(cp_model.LinearExpr.weighted_sum(x, costs))

    solver = cp_model.CpSolver()
    # The clock has run since the instance was written, through the slow import of OR-Tools too.
    spent = time.time() - os.path.getmtime(sys.argv[1])
    solver.parameters.max_time_in_seconds = max(0.0, float(sys.argv[3]) - spent)
    solver.parameters.random_seed = int(sys.argv[4])
    solver.parameters.num_workers = 1
    status = solver.solve(model, Reporter(x))
    print(solver.response_stats())
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        report(bound=solver.best_objective_bound / factor + instance["constant"])
    elif status == cp_model.INFEASIBLE:
        report(status="infeasible")
    elif status == cp_model.MODEL_INVALID:
        sys.exit(model.validate())


if __name__ == "__main__":
    main()
