import pytest

import frpexp
from frpexp.methods.heuristics.preparation import integer_box, relaxed_point


@pytest.mark.parametrize("number", range(6, 10))
@pytest.mark.parametrize("delta", [None, 0.7])
def test_the_guiding_point_of_a_convex_problem_is_no_worse_than_the_integer_optimum(number, delta):
    """On several of these, the interior point method stalls short of the accuracy that we first ask for."""
    problem = frpexp.generate("two_level", number, model="possibility_fractile", correlation=0.3)
    program = frpexp.prepare(problem, {"decision.min_satisfaction": delta})
    guide = relaxed_point(program, frpexp.Run(program), integer_box(program), 1.0)
    assert program.aim.score(guide) >= frpexp.solve(program.problem).objective - 1e-6
