"""The suite over every built-in method, and over methods that each have one fault."""

import os
import shutil
import time

import numpy as np
import pytest

from frpexp.conformance import check_method, trials
from frpexp.core.errors import Unsupported
from frpexp.methods import METHODS

GLPSOL = ["glpsol", "--lp", "{instance}", "--write", "{solution}", "--tmlim", "{whole_seconds}"]
PARAMETERS = {"command": {"argv": GLPSOL, "format": "lp"}}
# The suite forks, which Python warns of once other tests have left a thread behind.
pytestmark = pytest.mark.filterwarnings("ignore:.*use of fork:DeprecationWarning")


@pytest.mark.parametrize("name", METHODS.built_in)
def test_a_built_in_method_conforms(name):
    if name == "command" and not shutil.which("glpsol"):
        pytest.skip("glpsol is not installed")
    # glpsol takes its limit in whole seconds.
    outcome = check_method(name, PARAMETERS.get(name), time_limit=1 if name == "command" else 0.2)
    assert {check: found for check, found in outcome.failures.items() if found} == {}


def sample(program, run, rng=None):
    points = (rng or run.rng).integers(program.lower, program.upper, (200, program.n), endpoint=True)
    for x in points[program.feasible(points)][:5]:
        run.offer(x)


def raises(program, run):
    sample(program, run)
    raise KeyError("oops")


def crashes(program, run):
    if program.n == 14:
        os._exit(7)
    sample(program, run)


def breaks_constraints(program, run):
    run.offer(program.upper)


def does_nothing(program, run):
    pass


def takes_nothing(program, run):
    raise Unsupported("not today")


def overruns(program, run):
    sample(program, run)
    time.sleep(0.7 if program.n == 14 else 0)


def never_ends(program, run):
    time.sleep(600)


def ignores_the_seed(program, run):
    sample(program, run, np.random.default_rng())


KEPT = np.random.default_rng(0)


def keeps_state(program, run):
    sample(program, run, KEPT)


def boasts(program, run):
    sample(program, run)
    if run.x is not None:
        run.bound(program.objective(run.x))


def gives_up(program, run):
    run.infeasible()


@pytest.mark.parametrize(
    ("method", "check", "cause"),
    [
        (raises, "runs without an error", 'raise KeyError("oops")'),
        (crashes, "runs without an error", "exit status 7"),
        (breaks_constraints, "offers valid points", "is missed by"),
        (does_nothing, "offers valid points", "no point at all"),
        (takes_nothing, "offers valid points", "not today"),
        (overruns, "keeps the time limit", "of a limit of 0.05 s"),
        (never_ends, "keeps the time limit", "killed"),
        (ignores_the_seed, "repeats itself under a seed", "run.rng"),
        (keeps_state, "repeats itself under a seed", "no state"),
        (boasts, "its bounds hold", "enumeration finds"),
        (gives_up, "its bounds hold", "it has valid points"),
    ],
)
def test_a_fault_fails_its_own_check_and_no_other(method, check, cause, monkeypatch):
    if method is never_ends:
        monkeypatch.setattr(trials, "PATIENCE", 0.3)
    outcome = check_method(method, time_limit=0.05)
    assert not outcome.passed
    assert [name for name, found in outcome.failures.items() if found] == [check]
    assert cause in next(iter(outcome.failures[check].values()))


def test_a_search_that_is_steered_by_the_clock_still_repeats():
    def cooling(program, run):
        while (left := run.remaining) > 0:
            sample(program, run, np.random.default_rng(int(left * 1e9)))

    assert check_method(cooling, time_limit=0.02).passed
