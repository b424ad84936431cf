import math

import pytest

from frpexp.runners.plan.grid import Instance
from frpexp.runners.tuning.scoring import RunRecord, Scorer

INSTANCE = Instance("key", "label", "family", "label", {}, None)


def scored(scorer, objective=None, trace=(), instance=INSTANCE, cap=None, revised=None, **more):
    header = {"status": "feasible", "sense": "max", "runtime": 1.0, "time_limit": cap or 10.0} | more
    header |= {} if objective is None else {"objective": objective}
    return scorer.score(
        instance, RunRecord(header, lambda: trace), cap, ([] if revised is None else revised).append
    )


@pytest.mark.parametrize("first", [200, -200])
def test_the_reference_is_fixed_once_and_a_record_is_negative(first):
    scorer = Scorer("deviation", 0)
    costs = [scored(scorer, first + lead).cost for lead in (0, 2, -4, 0)]
    assert costs == pytest.approx([0, -0.01, 0.02, 0], rel=1e-3)


def test_a_published_value_is_the_reference():
    published = INSTANCE._replace(published=100)
    assert scored(Scorer("deviation", 0), 99, instance=published).cost == pytest.approx(0.01, rel=1e-3)


@pytest.mark.parametrize("status", ["error", "invalid", "timeout", "out_of_memory", "unsupported", "relaxed"])
def test_a_failure_is_one_whatever_point_it_had(status):
    assert scored(Scorer("deviation", 0), 5, status=status).failed


def test_a_late_point_does_not_count():
    scorer = Scorer("deviation", 0)
    scored(scorer, 100)
    assert scored(scorer, 500, [[1, 100, None], [11.5, 500, None]], runtime=11.5).cost == 0


def test_a_proof_that_a_point_refutes_is_a_failure_whichever_came_first():
    scorer, revised = Scorer("time_to_proof", 0), []
    assert scored(scorer, 90, status="optimal", runtime=0.5, revised=revised) == (math.log(0.5), False, False)
    assert not scored(scorer, 100, status="optimal").failed
    assert revised == [(math.log(20), True, False)] == [scored(scorer, 90, status="optimal")]


def test_the_time_to_a_target_is_read_from_the_trace_and_a_capped_run_is_marked():
    scorer = Scorer("time_to_target", 0.01)
    assert scored(scorer, 100, [[1, 50, None], [2, 99.5, None], [3, 100, None]]).cost == math.log(2)
    assert scored(scorer, 98, [[1, 98, None]], cap=4.0, runtime=4.0) == (math.log(8), True, True)
    assert scored(scorer, cap=4.0, status="error") == (math.log(20), True, False)


def test_the_primal_integral_is_signed():
    scorer = Scorer("primal_integral", 0)
    assert scored(scorer, 100, [[1, 50, None], [3, 100, None]]).cost == pytest.approx((1 + 2 * 0.5) / 10)
    assert scored(scorer, 200, [[1, 200, None]]).cost == pytest.approx((1 - 9 * 0.5) / 10)
